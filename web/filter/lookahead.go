package filter

import (
	"errors"
	"io"
	"net/http"
)

// maxLookAhead bounds what is held for a request that nobody has yet routed or
// authenticated.
const maxLookAhead = 1 << 20

var errTooFar = errors.New("filter: too far into the body")

// lookAhead returns a reader of the start of r's body, and gives r a body that
// repeats whatever that reader met: its bytes, and its error too.
func lookAhead(r *http.Request) io.Reader {
	body := &replayed{ReadCloser: r.Body}
	r.Body = body
	return scout{body}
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

type scout struct{ body *replayed }

func (s scout) Read(p []byte) (n int, err error) {
	b := s.body
	if b.err != nil {
		return 0, b.err
	}
	// One byte more shows whether the body ends just at the bound.
	room := maxLookAhead + 1 - len(b.seen)
	if room == 0 {
		return 0, errTooFar
	}
	n, b.err = b.ReadCloser.Read(p[:min(len(p), room)])
	b.seen = append(b.seen, p[:n]...)
	return n, b.err
}
