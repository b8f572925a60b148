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

// lookAhead returns a reader of the start of r's body, and gives r a body that
// repeats whatever that reader met: its bytes, and its error too.
func lookAhead(r *http.Request, limit int64) io.Reader {
	body := &replayed{ReadCloser: r.Body}
	r.Body = body
	return scout{body, limit}
}

type replayed struct {
	io.ReadCloser
	seen []byte
	err  error
}

func (b *replayed) Read(p []byte) (int, error) {
	if len(b.seen) > 0 {
		n := copy(p, b.seen)
		if b.seen = b.seen[n:]; len(b.seen) == 0 {
			b.seen = nil
		}
		return n, nil
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.ReadCloser.Read(p)
}

type scout struct {
	body  *replayed
	limit int64
}

func (s scout) Read(p []byte) (n int, err error) {
	b := s.body
	if b.err != nil {
		return 0, b.err
	}
	left := s.limit - int64(len(b.seen))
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
