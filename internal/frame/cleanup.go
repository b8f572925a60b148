package frame

import (
	"cmp"
	"io"
	"mime/multipart"
	"reflect"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// CloseLater has body closed when the request ends, once, if it is an
// io.ReadCloser or a web.File whose content is one.
func (f *Frame) CloseLater(body any) {
	if file := FileIn(body); file != nil {
		body = file.Content
	}
	closer, ok := body.(io.ReadCloser)
	if !ok || reflectx.IsNil(body) {
		return
	}
	lazy := f.Lazy()
	for _, known := range lazy.closers {
		if same(known, closer) {
			return
		}
	}
	lazy.closers = append(lazy.closers, closer)
}

// same is ==, except that values which cannot be compared count as equal to
// any other of their type.
func same(a, b io.Closer) bool {
	if reflect.TypeOf(a) != reflect.TypeOf(b) {
		return false
	}
	return !reflect.ValueOf(a).Comparable() || !reflect.ValueOf(b).Comparable() || a == b
}

// FileIn returns the file that a result's body is, or nil.
func FileIn(body any) *web.File {
	switch file := body.(type) {
	case *web.File:
		return file
	case web.File:
		return new(file)
	default:
		return nil
	}
}

// cleanUp ends a request that has lazy state: it closes the readers, removes the
// uploads, saves the session, closes the units of work and cancels the contexts, in that order.
// The later ones are deferred, since user code in an earlier one may call runtime.Goexit.
func cleanUp(f *Frame, lazy *Lazy) {
	defer finish(f, lazy)
	defer closeUnits(f, lazy)
	defer saveLateChanges(f, lazy)
	defer removeUploads(f, lazy)
	f.Work().FillRecordings()
	if len(lazy.closers) > 0 {
		closeEach(f, lazy.closers)
	}
}

func closeEach(f *Frame, closers []io.Closer) {
	if len(closers) > 1 {
		defer closeEach(f, closers[1:])
	}
	err := f.Run(func(*Frame) error {
		_ = closers[0].Close() // it was only read, and may have been closed already
		return nil
	})
	if err != nil {
		f.LogFailure("closing a result failed", err)
	}
}

// removeUploads removes the request's temporary files.
func removeUploads(f *Frame, lazy *Lazy) {
	if lazy.Uploads != nil && lazy.Uploads.Remove != nil {
		logRemoval(f, lazy.Uploads.Remove())
	}
	removeParsedFiles(f, lazy.forwardedForms)
}

// removeParsedFiles removes the files of the forms that user code has parsed, in
// forwards too, since the server sees only its own copy of the request.
func removeParsedFiles(f *Frame, forwarded []*multipart.Form) {
	body := f.PeekBody()
	if body == nil {
		return
	}
	f.Guard.Lock()
	userHadBody, inherited := body.Limited != nil, body.Inherited
	userRequest := cmp.Or(f.UserRequest, f.R)
	f.Guard.Unlock()
	if !userHadBody {
		return
	}
	for _, form := range append([]*multipart.Form{f.R.MultipartForm, f.Original().MultipartForm, userRequest.MultipartForm}, forwarded...) {
		if form != nil && form != inherited {
			logRemoval(f, form.RemoveAll())
		}
	}
}

func logRemoval(f *Frame, err error) {
	if err != nil {
		f.LogFailure("removing temporary files failed", err)
	}
}

// saveLateChanges saves what has changed in the session since the header was sent.
func saveLateChanges(f *Frame, lazy *Lazy) {
	if !lazy.savesSession.Load() {
		return
	}
	err := f.Run(func(f *Frame) error { return f.App.Sessions.Save(f, 0) })
	if err != nil {
		f.LogFailure("saving the session failed", err)
	}
}

// finish marks the request as over, and then cancels its contexts, so that a goroutine
// which waits for one finds it so. It also gives back the body's memory. lazy may be nil.
func finish(f *Frame, lazy *Lazy) {
	if f.Guard.shared {
		f.writer.close(f)
	}
	if lazy != nil && lazy.cancel != nil {
		lazy.cancel(nil)
	}
	f.copied.cancelTimeouts()
	if body := f.PeekBody(); body != nil {
		body.InFlight.Load().Close()
	}
}
