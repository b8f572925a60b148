package plan

import (
	"io"
	"reflect"

	"github.com/mvc/mvc/web"
)

// CloseLater has body closed when the request ends, once, if it is a reader
// that can be closed or a file with one.
func (f *Frame) CloseLater(body any) {
	if file := FileIn(body); file != nil {
		body = file.Content
	}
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
	defer f.more.endContexts()
	for _, closer := range f.more.closers {
		err := f.Run(func(*Frame) error {
			_ = closer.Close() // it was only read, and may have been closed already
			return nil
		})
		if err != nil {
			f.LogFailure("closing a result failed", err)
		}
	}
	f.removeUploads()
	if f.more.stateful {
		f.saveLate()
	}
}

// FileIn returns the file that a result's body is, or nil.
func FileIn(body any) *web.File {
	switch file := body.(type) {
	case *web.File:
		return file
	case web.File:
		copied := file
		return &copied
	default:
		return nil
	}
}
