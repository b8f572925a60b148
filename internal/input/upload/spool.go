package upload

import (
	"bytes"
	"io"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/inflight"
)

const chunkSize = 16 << 10

type chunk = [chunkSize]byte

// chunks never reach user code: what is kept of a part is a copy.
var chunks = sync.Pool{New: func() any { return new(chunk) }}

// spool buffers one part until its size is known. Its chunks are reused for each
// part and by later requests, so parsing a body allocates what is kept. A growing
// slice would allocate several times that.
type spool struct {
	chunks []*chunk
	size   int64
	// meter counts the content, together with the headers and the earlier parts that are kept in memory.
	meter inflight.Meter
	kept  int64
}

// fill replaces the spool's content by r's, and reports whether all of it fits
// in limit. If not, the spool has the first bytes and r the rest.
func (s *spool) fill(r io.Reader, limit int64) (fits bool, err error) {
	for s.size = 0; s.size <= max(limit, 0); {
		i := int(s.size / chunkSize)
		if i == len(s.chunks) {
			s.chunks = append(s.chunks, chunks.Get().(*chunk))
		}
		n, err := r.Read(s.chunks[i][s.size%chunkSize:])
		s.size += int64(n)
		if err := s.meter.Reach(s.kept + s.size); err != nil {
			return false, err
		}
		if err == io.EOF {
			return s.size <= max(limit, 0), nil
		}
		if err != nil {
			return false, err
		}
	}
	return false, nil
}

// pieces yields the content in order.
func (s *spool) pieces(yield func([]byte) bool) {
	for i, left := 0, s.size; left > 0; i, left = i+1, left-chunkSize {
		if !yield(s.chunks[i][:min(left, chunkSize)]) {
			return
		}
	}
}

// bytes returns a copy of the content, which is never nil.
func (s *spool) bytes() []byte {
	pieces := make([][]byte, 0, s.size/chunkSize+1)
	for piece := range s.pieces {
		pieces = append(pieces, piece)
	}
	return bytes.Join(pieces, nil) // unlike make, it does not clear the memory first
}

// release gives the chunks to other requests.
func (s *spool) release() {
	for _, c := range s.chunks {
		chunks.Put(c)
	}
	s.chunks = nil
}

func (s *spool) text() string {
	var b strings.Builder
	b.Grow(int(s.size))
	for piece := range s.pieces {
		b.Write(piece)
	}
	return b.String()
}

// drainTo writes the content and then the rest of r, after a fill that did not fit.
func (s *spool) drainTo(w io.Writer, r io.Reader) (int64, error) {
	for piece := range s.pieces {
		if _, err := w.Write(piece); err != nil {
			return 0, err
		}
	}
	// Hiding a file's ReadFrom keeps it from allocating a buffer of its own.
	n, err := io.CopyBuffer(struct{ io.Writer }{w}, r, s.chunks[0][:])
	return s.size + n, err
}
