package frame

import (
	"io"
	"reflect"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// CloseLater has body closed when the request ends, once, if it is a reader
// that can be closed or a file with one.
func (f *Frame) CloseLater(body any) {
	if file := FileIn(body); file != nil {
		body = file.Content
	}
	closer, ok := body.(io.ReadCloser)
	if !ok || reflectx.IsNil(body) {
		return
	}
	m := f.Lazy()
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

// closeAll defers each of its steps, since user code may end the goroutine in any.
func (f *Frame) closeAll() {
	m := f.more
	defer m.endContexts()
	defer func() {
		if m.stateful {
			f.saveLate()
		}
	}()
	defer f.removeUploads()
	if len(m.closers) > 0 {
		f.closeEach(m.closers)
	}
}

func (f *Frame) closeEach(closers []io.Closer) {
	if len(closers) > 1 {
		defer f.closeEach(closers[1:])
	}
	err := f.Run(func(*Frame) error {
		_ = closers[0].Close() // it was only read, and may have been closed already
		return nil
	})
	if err != nil {
		f.LogFailure("closing a result failed", err)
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

// removeUploads removes the temporary files of the request, also those of a
// form that user code parsed: the server sees only its own copy of the request.
func (f *Frame) removeUploads() {
	m := f.more
	check := func(err error) {
		if err != nil {
			f.LogFailure("removing temporary files failed", err)
		}
	}
	if m.Uploads != nil && m.Uploads.Remove != nil {
		check(m.Uploads.Remove())
	}
	if m.Body.Limited == nil {
		return
	}
	for _, form := range append(m.forms, f.R.MultipartForm, f.Original().MultipartForm) {
		if form != nil && form != m.Body.Inherited {
			check(form.RemoveAll())
		}
	}
}

func (m *Lazy) endContexts() {
	if m.cancel != nil {
		m.cancel(nil)
	}
	for _, cancel := range m.timers {
		cancel()
	}
}
