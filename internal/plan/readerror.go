package plan

import (
	"errors"
	"io"
	"net/http"
	"sync/atomic"
)

// watchedBody keeps the error of a body that user code reads. Each protocol has
// errors of its own for a client that leaves or stalls, most of them unexported,
// and a database may give the same ones.
type watchedBody struct {
	io.ReadCloser
	failure atomic.Pointer[error] // a proxy reads on a goroutine of its own
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if err != nil && err != io.EOF && !errors.Is(err, http.ErrBodyReadAfterClose) {
		failure := err
		b.failure.CompareAndSwap(nil, &failure)
	}
	return n, err
}

// ReadError returns the first error that user code got from the request's body.
func (f *Frame) ReadError() error {
	if f.more == nil || f.more.body.watched == nil {
		return nil
	}
	if failure := f.more.body.watched.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}
