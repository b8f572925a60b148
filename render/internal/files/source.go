package files

import (
	"io"
	"sync"
	"sync/atomic"

	"github.com/mvc/mvc/internal/frame"
)

// source stands between a File's content and http.ServeContent, which drops
// the errors of reading. For several ranges it also reads on a goroutine that
// it does not wait for, where a panic would end the process, and
// runtime.Goexit would leave the request waiting for ever.
type source struct {
	content  io.ReadSeeker
	isolated bool        // each call runs on a goroutine of its own, so that a Goexit ends only that
	hasRead  atomic.Bool // a byte has been read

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
		s.hasRead.Store(true)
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
func (s *source) use(call func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.detached || s.err != nil {
		return io.ErrClosedPipe
	}
	if !s.isolated {
		s.run(call)
		return s.err
	}
	var running sync.WaitGroup
	running.Go(func() { s.run(call) })
	running.Wait()
	return s.err
}

func (s *source) run(call func() error) {
	returned := false
	defer func() {
		if !returned {
			s.err = frame.Recovered(recover())
		}
	}()
	s.err = call()
	returned = true
}

// detach waits for a call in progress, refuses later ones, and returns the
// content's first failure.
func (s *source) detach() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.detached = true
	return s.err
}
