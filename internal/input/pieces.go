package input

import (
	"bytes"
	"io"
	"sync"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/inflight"
)

// piece is a buffer for a part of a body. It is only read into and copied from, and an
// io.Reader may not keep it, so it is pooled. That reader may be a filter's, so a piece is
// cleared before it goes back.
type piece struct {
	data  []byte
	class int
}

// piecePools has a pool for each size, which doubles from firstRead to inflight.Small.
var piecePools [5]sync.Pool

// newPiece returns an empty piece for a body of which count pieces are full.
func newPiece(count int) *piece {
	class := min(count, len(piecePools)-1)
	if p, ok := piecePools[class].Get().(*piece); ok {
		return p
	}
	return &piece{make([]byte, 0, firstRead<<class), class}
}

// readPieces is readAll for a body that has filled its first buffer. It reads the rest into
// pieces and joins them at the end, since a slice that doubles would be copied again and
// again, and hold up to twice what has arrived.
func readPieces(f *frame.Frame, r io.Reader, first []byte, limit int64) ([]byte, error) {
	var meter inflight.Meter
	pieces := append(make([]*piece, 0, 8), newPiece(0))
	size := int64(len(first))
	for ended := false; !ended; {
		p := pieces[len(pieces)-1]
		if len(p.data) == cap(p.data) {
			p = newPiece(len(pieces))
			pieces = append(pieces, p)
		}
		n, err := r.Read(roomIn(p.data, limit-size))
		p.data = p.data[:len(p.data)+n]
		size += int64(n)
		ended = err == io.EOF || size > limit
		if err != nil && !ended {
			return nil, readFailure(err) // the pieces are dropped, as a read that was cut short may go on
		}
		if size > inflight.Small && meter.Share == nil && size <= limit {
			meter.Share = shareOf(f, nil)
		}
		if err := meter.Reach(size); err != nil {
			return nil, err
		}
	}
	return join(first, pieces, size, meter.Share)
}

// join returns the body as one slice, and the pieces to their pools. While it copies them,
// the body is in memory twice. share is nil for a small body.
func join(first []byte, pieces []*piece, size int64, share *inflight.Share) ([]byte, error) {
	if share != nil {
		if err := share.Take(size); err != nil {
			return nil, err
		}
		defer share.Release(size)
	}
	parts := append(make([][]byte, 0, 8), first)
	for _, p := range pieces {
		parts = append(parts, p.data)
	}
	data := bytes.Join(parts, nil)
	for _, p := range pieces {
		clear(p.data)
		p.data = p.data[:0]
		piecePools[p.class].Put(p)
	}
	return data, nil
}

// roomIn returns the unused end of buffer, up to one byte more than is allowed.
func roomIn(buffer []byte, allowed int64) []byte {
	room := buffer[len(buffer):cap(buffer)]
	if allowed < int64(len(room)) {
		return room[:allowed+1]
	}
	return room
}
