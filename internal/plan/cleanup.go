package plan

import (
	"io"
	"reflect"
)

// CloseLater has body closed when the request ends, once, if it is a reader
// that can be closed.
func (f *Frame) CloseLater(body any) {
	closer, ok := body.(io.ReadCloser)
	if !ok || IsNil(body) {
		return
	}
	m := f.extra()
	for _, known := range m.closers {
		if same(known, closer) {
			return
		}
	}
	m.closers = append(m.closers, closer)
}

// same is ==, except that values which cannot be compared count as equal to
// any other of their type.
func same(a, b io.Closer) bool {
	if reflect.TypeOf(a) != reflect.TypeOf(b) {
		return false
	}
	return !reflect.ValueOf(a).Comparable() || !reflect.ValueOf(b).Comparable() || a == b
}

func (f *Frame) closeAll() {
	for _, closer := range f.more.closers {
		err := f.Run(func(*Frame) error {
			_ = closer.Close() // it was only read, and may have been closed already
			return nil
		})
		if err != nil {
			f.LogFailure("closing a result failed", err)
		}
	}
	// The server removes only the files of the request that it made itself.
	if f.more.original != nil && f.R.MultipartForm != nil && f.R.MultipartForm != f.more.original.MultipartForm {
		if err := f.R.MultipartForm.RemoveAll(); err != nil {
			f.LogFailure("removing temporary files failed", err)
		}
	}
}
