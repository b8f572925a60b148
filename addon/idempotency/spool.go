package idempotency

import (
	"errors"
	"io"
	"net/http"
	"os"
)

// errConsumed is for a body that mvc.PeekBody found too large by its Content-Length, and so did not read.
var errConsumed = errors.New("idempotency: a filter or an interceptor has read the request's body and not put it back, so it cannot be compared")

// spool is the temporary file of a large body. Its zero value has none.
type spool struct {
	file *os.File
	// body is what file holds, once it is whole.
	body *io.SectionReader
	// named is set where a file cannot be removed while it is open.
	named bool
}

// fill moves the body of r to a file in dir, and has r read it from there.
func (s *spool) fill(r *http.Request, dir string) (*io.SectionReader, error) {
	file, err := os.CreateTemp(dir, "mvc-body-")
	if err != nil {
		return nil, err
	}
	s.file = file
	s.named = os.Remove(file.Name()) != nil // without a name, it is not left behind by a crash
	size, err := io.Copy(file, r.Body)
	if err != nil {
		return nil, err
	}
	if size == 0 {
		return nil, errConsumed
	}
	s.body = io.NewSectionReader(file, 0, size)
	r.Body = io.NopCloser(fromStart(s.body))
	return s.body, nil
}

func (s *spool) remove() {
	if s.file == nil {
		return
	}
	_ = s.file.Close()
	if s.named {
		_ = os.Remove(s.file.Name())
	}
}
