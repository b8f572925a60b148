package input

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/url"
	"sync/atomic"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

// Request returns the request for user code: its path values are set, and its
// body is limited as the route's is, and whole even if the framework has read it.
// Any goroutine may call it.
func Request(f *frame.Frame) *http.Request {
	f.Guard.Lock()
	r := f.UserRequest
	f.Guard.Unlock()
	if r != nil {
		return r
	}
	if AwaitsContinue(f) && f.Request() == f.Original() {
		f.SetContext(f.Context()) // which makes a copy; a frame with an Exchange has one already
	}

	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if f.UserRequest == nil {
		f.UserRequest = prepare(f)
	}
	return f.UserRequest
}

// prepare sets the path values and limits the body. It does that in place, so that
// the framework sees what user code changes in the request. But once the response
// has begun, net/http and the filters may be reading R, and it prepares a copy.
func prepare(f *frame.Frame) *http.Request {
	r := f.R
	e := new(plan.Endpoint)
	if f.Handler != nil {
		e = f.Handler.Endpoint
	}
	var variables []pattern.Variable
	if e.Pattern != nil {
		variables = e.Pattern.Variables()
	}
	changes := httpx.HasBody(r) || len(variables)+len(e.PathValues) > 0
	if changes && (f.Sending || f.Guard.Over()) {
		r = r.Clone(r.Context())
	}
	for name, value := range e.PathValues {
		r.SetPathValue(name, value)
	}
	for _, v := range variables {
		r.SetPathValue(v.Name, e.Pattern.Value(&f.Path, v))
	}
	if httpx.HasBody(r) {
		limitBody(f, r, e)
	}
	return r
}

// AwaitsContinue is httpx.AwaitsContinue for the frame's request.
func AwaitsContinue(f *frame.Frame) bool {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	return httpx.AwaitsContinue(f.Request())
}

// limitBody replaces the body of r, which is f.R or a copy, by one that ends at the limit of e, and
// that begins at the start even if the framework has read it.
func limitBody(f *frame.Frame, r *http.Request, e *plan.Endpoint) {
	noteConsumed(f)
	b := f.Body()
	if b.Limited == nil {
		b.Inherited = f.R.MultipartForm
	}
	limit := BodyLimit(f, e)
	if hasMultipartType(f.R) {
		limit = uploadLimit(f, e)
	}
	if b.Read && b.Err == nil {
		b.Source = replay(b.Data)
		if int64(len(b.Data)) <= min(limit, inflight.Small) { // no read of it can fail, or need counting
			b.Limited, b.Watched = b.Source, nil
			r.Body = b.Limited
			return
		}
	} else {
		b.Source = recordIfForm(f, unlimitedBody(f))
	}
	watched := new(watchedBody)
	watched.Reader = countedReader(f, b.Source, shareOf(f, &watched.spare))
	_, watched.KeepsAll = b.Source.(*recordingBody)
	b.Watched = watched
	var w http.ResponseWriter // told to close the connection, unless it is too late for that
	if r == f.R {
		w = f.W
	}
	b.Limited = http.MaxBytesReader(w, watched, limit)
	r.Body = b.Limited
}

// replayedBody is a body that the framework has read. Like the server's, it has only Read and Close.
type replayedBody struct{ data bytes.Reader }

func replay(data []byte) *replayedBody { return &replayedBody{*bytes.NewReader(data)} }

func (b *replayedBody) Read(p []byte) (int, error) { return b.data.Read(p) }
func (*replayedBody) Close() error                 { return nil }

// hasMultipartType reports whether the body is declared as any multipart/* type,
// to which the limit of uploads applies.
func hasMultipartType(r *http.Request) bool {
	t, _ := contentTypeOf(r)
	return mediatype.Multipart.Includes(t)
}

// unlimitedBody returns the request's body without the limit that limitBody put on it.
func unlimitedBody(f *frame.Frame) io.ReadCloser {
	if b := f.Body(); b.Limited != nil && f.R.Body == b.Limited {
		return b.Source
	}
	return f.R.Body
}

// checkOverrun fails if user code has read past the limit. What it left unread is
// only the end of the body, and must not be taken for the whole.
func checkOverrun(f *frame.Frame) error {
	limited := f.Body().Limited
	if limited == nil {
		return nil
	}
	_, err := limited.Read(nil) // a MaxBytesReader repeats its last error
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return bodyTooLarge(tooLarge.Limit)
	}
	return nil
}

// watchedBody remembers the first error of a body that user code reads, so that
// the same error can be recognised when a handler returns it. Its type would not
// do for that: each protocol has its own errors for a client that leaves or
// stalls, most of them unexported, and a database may return the same ones.
type watchedBody struct {
	inflight.Reader
	failure atomic.Pointer[error] // a proxy reads on a goroutine of its own
	begun   atomic.Bool           // a byte has been read
	// spare saves a request that has no share yet the allocation of one.
	spare inflight.Share
}

func (b *watchedBody) Read(p []byte) (int, error) {
	n, err := b.Reader.Read(p)
	if n > 0 {
		b.begun.Store(true)
	}
	if err != nil && err != io.EOF && !errors.Is(err, http.ErrBodyReadAfterClose) {
		b.failure.CompareAndSwap(nil, new(err))
	}
	return n, err
}

func (b *watchedBody) FirstError() error {
	if failure := b.failure.Load(); failure != nil {
		return *failure
	}
	return nil
}

// ReadError returns the first error that user code got from the request's body.
func ReadError(f *frame.Frame) error {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	b := f.PeekBody()
	if b == nil || b.Watched == nil {
		return nil
	}
	return b.Watched.FirstError()
}

// recordingBody is a urlencoded body that keeps a copy of what user code reads.
// Request.ParseForm drops a pair that has a semicolon or a broken escape, and
// FormValue hides that error, so r.PostForm may not be the form that was sent.
type recordingBody struct {
	io.ReadCloser
	seen  []byte
	whole bool // the last Read reached the end
}

func (r *recordingBody) Read(p []byte) (int, error) {
	n, err := r.ReadCloser.Read(p)
	r.seen = append(r.seen, p[:n]...)
	r.whole = err == io.EOF
	return n, err
}

// recordIfForm returns source as a recordingBody if the request is a urlencoded form.
func recordIfForm(f *frame.Frame, source io.ReadCloser) io.ReadCloser {
	if _, already := source.(*recordingBody); already || !IsForm(f) {
		return source
	}
	return &recordingBody{ReadCloser: source}
}

// recordedLength is how much of a urlencoded form user code has read. A filter may
// read more than the route takes, and a chunked body has no other length.
func recordedLength(f *frame.Frame) int64 {
	if r, ok := unlimitedBody(f).(*recordingBody); ok {
		return int64(len(r.seen))
	}
	return 0
}

// parsedForm returns the text of a form whose body user code has used up by
// calling ParseForm, and whether it has. Its changes to r.PostForm count, unless
// ParseForm lost pairs; then the text is what was sent.
func parsedForm(f *frame.Frame) (string, bool) {
	if f.R.PostForm == nil || f.Body().Read {
		return "", false
	}
	if r, ok := unlimitedBody(f).(*recordingBody); ok && r.whole {
		if _, err := url.ParseQuery(string(r.seen)); err != nil {
			return string(r.seen), true
		}
	}
	return f.R.PostForm.Encode(), len(f.R.PostForm) > 0
}
