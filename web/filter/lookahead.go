package filter

import (
	"errors"
	"io"
	"net/http"
)

// defaultLookAhead bounds what is held for a request that nobody has yet routed
// or authenticated. It is the default of Config.MaxBodyBytes.
const defaultLookAhead = 10 << 20

var errTooFar = errors.New("filter: too far into the body")

// lookAhead returns a reader of the first limit bytes of r's body. It replaces
// r.Body with one that replays what that reader has read, including its error.
func lookAhead(r *http.Request, limit int64) io.Reader {
	body := &replayed{ReadCloser: r.Body}
	r.Body = body
	return recordingReader{body, limit}
}

// replayed is a request body that first returns the bytes and the error that a
// recordingReader has read from it.
type replayed struct {
	io.ReadCloser
	seen []byte
	err  error
}

func (b *replayed) Read(p []byte) (int, error) {
	if len(b.seen) > 0 {
		n := copy(p, b.seen)
		b.seen = b.seen[n:]
		if len(b.seen) == 0 {
			b.seen = nil
		}
		return n, nil
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.ReadCloser.Read(p)
}

// recordingReader reads up to limit bytes of a body and keeps them for replay.
type recordingReader struct {
	body  *replayed
	limit int64
}

func (r recordingReader) Read(p []byte) (n int, err error) {
	b := r.body
	if b.err != nil {
		return 0, b.err
	}
	left := r.limit - int64(len(b.seen))
	if left < 0 {
		return 0, errTooFar
	}
	if left < int64(len(p)) {
		p = p[:left+1] // one byte more shows whether the body ends just at the bound
	}
	n, b.err = b.ReadCloser.Read(p)
	b.seen = append(b.seen, p[:n]...)
	return n, b.err
}
