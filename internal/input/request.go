package input

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// Request returns the request, with its path variables set and its body limited.
func Request(f *frame.Frame) *http.Request {
	if f.Prepared {
		return f.R
	}
	f.Prepared = true
	if AwaitsContinue(f) && f.R == f.Original() {
		f.SetContext(f.R.Context())
	}
	if h := f.Handler; h != nil {
		for name, value := range h.PathValues {
			f.R.SetPathValue(name, value)
		}
		if h.Pattern != nil {
			for _, v := range h.Pattern.Variables() {
				f.R.SetPathValue(v.Name, h.Pattern.Value(&f.Path, v))
			}
		}
	}
	prepareBody(f)
	return f.R
}

// AwaitsContinue reports whether the client sends its body only when asked to.
// net/http would wait for that body before it answers if it found another Body
// on its own request, so only a copy of the request may get one.
func AwaitsContinue(f *frame.Frame) bool { return HasBody(f) && f.R.Header["Expect"] != nil }

// prepareBody gives user code a body that is limited, and whole even if the
// framework has read it. The limit changes when the request is mapped.
func prepareBody(f *frame.Frame) {
	if HasBody(f) {
		limitBody(f, f.Endpoint())
	}
}

func limitBody(f *frame.Frame, h *plan.Endpoint) {
	b := &f.Lazy().Body
	if b.Limited == nil {
		b.Inherited = f.R.MultipartForm
	}
	b.Source = unlimitedBody(f)
	if b.Read && b.Err == nil {
		b.Source = io.NopCloser(bytes.NewReader(b.Data))
	} else {
		b.Source = Recorded(f, b.Source)
	}
	limit := BodyLimit(f, h)
	if t, _ := ContentType(f); mediatype.Multipart.Includes(t) {
		limit = UploadLimit(f, h)
	}
	watched := &watchedBody{ReadCloser: b.Source}
	b.Watched = watched
	b.Limited = http.MaxBytesReader(f.W, watched, limit)
	f.R.Body = b.Limited
}

// unlimitedBody returns the request's body without the limit that prepareBody put on it.
func unlimitedBody(f *frame.Frame) io.ReadCloser {
	if b := &f.Lazy().Body; b.Limited != nil && f.R.Body == b.Limited {
		return b.Source
	}
	return f.R.Body
}

// overrun returns the error that user code met if it read past the limit. What
// it left is the end of a body, and must not be taken for a whole one.
func overrun(f *frame.Frame) error {
	if limited := f.Lazy().Body.Limited; limited != nil {
		_, err := limited.Read(nil) // which repeats the last error
		if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
			return bodyTooLarge(tooLarge.Limit)
		}
	}
	return nil
}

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
func ReadError(f *frame.Frame) error {
	if f.PeekLazy() == nil || f.PeekLazy().Body.Watched == nil {
		return nil
	}
	return f.PeekLazy().Body.Watched.FirstError()
}

func (b *watchedBody) FirstError() error {
	if failure := b.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// recorded is a urlencoded body that keeps what user code reads of it.
// Request.ParseForm drops a pair that has a semicolon or a broken escape, and
// FormValue drops that error, so r.PostForm may not be the form that was sent.
type recorded struct {
	io.ReadCloser
	seen  []byte
	whole bool
}

func (r *recorded) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	r.seen, r.whole = append(r.seen, p[:n]...), err == io.EOF
	return n, err
}

// Recorded returns the body to give to user code in place of source.
func Recorded(f *frame.Frame, source io.ReadCloser) io.ReadCloser {
	if _, already := source.(*recorded); already || !IsForm(f) {
		return source
	}
	return &recorded{ReadCloser: source}
}

// parsedForm returns the text of a form that user code has used up by
// ParseForm. What it then changed in r.PostForm counts, unless pairs were lost.
func parsedForm(f *frame.Frame) (string, bool) {
	if f.R.PostForm == nil || f.Lazy().Body.Read {
		return "", false
	}
	if r, ok := unlimitedBody(f).(*recorded); ok && r.whole {
		if _, err := url.ParseQuery(string(r.seen)); err != nil {
			return string(r.seen), true
		}
	}
	return f.R.PostForm.Encode(), len(f.R.PostForm) > 0
}
