package files

import (
	"io"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/mvc/mvc/web"
)

// source stands between a File's content and http.ServeContent, which drops
// the errors of reading. For several ranges it also reads on a goroutine that
// it does not wait for, where a panic would end the process.
type source struct {
	content io.ReadSeeker
	flowing atomic.Bool // a byte has been read

	mu       sync.Mutex
	err      error
	detached bool
}

func (s *source) Read(p []byte) (n int, err error) {
	err = s.use(func() (err error) {
		n, err = s.content.Read(p)
		switch {
		case err != io.EOF:
			return err
		case n == 0: // ServeContent asks only for bytes that the size promised
			return io.ErrUnexpectedEOF
		default:
			return nil
		}
	})
	if n > 0 {
		s.flowing.Store(true)
	}
	return n, err
}

func (s *source) Seek(offset int64, whence int) (at int64, err error) {
	err = s.use(func() (err error) {
		at, err = s.content.Seek(offset, whence)
		return err
	})
	return at, err
}

// use runs one call of the content, and keeps its failure.
func (s *source) use(call func() error) (err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.detached || s.err != nil {
		return io.ErrClosedPipe
	}
	defer func() {
		if value := recover(); value != nil {
			err = &web.PanicError{Value: value, Stack: debug.Stack()}
		}
		s.err = err
	}()
	return call()
}

// detach waits for a call in progress, refuses later ones, and returns the
// content's first failure.
func (s *source) detach() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.detached = true
	return s.err
}
