package frame

import (
	"maps"
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Progress is how far the result of a request has come. Whether the response has
// begun is another matter, which Frame.Status tells: user code can write at any time.
//
//	Pending ──SetResult──────────────▶ Ready ──DropResult──▶ Pending
//	   │  └──the direct write───────▶ WrittenDirectly
//	   └──BeginExceptionHandler──▶ PendingErrorHeaders ──SetResult──▶ Ready
type Progress uint8

const (
	// Pending means that there is no result yet. It is the only state in which a
	// method's return value may be written without becoming a Result.
	Pending Progress = iota
	// PendingErrorHeaders is Pending while an exception handler runs for an error
	// that has headers of its own, such as Retry-After. They are added to the
	// handler's result afterwards, so that result must not be written early.
	PendingErrorHeaders
	// Ready means that Frame.Result holds the result. Advice and interceptors may
	// change it until it is rendered, and can read it afterwards.
	Ready
	// WrittenDirectly means that the renderer got the method's return value by the
	// direct write. There is no Result, and nothing is left to render.
	WrittenDirectly
)

// SetResult sets the result.
func (f *Frame) SetResult(r web.Result) {
	f.Result = r
	f.Progress = Ready
}

// BeginExceptionHandler prepares for the call of an exception handler method.
// caught is its argument, and status is sent if it chooses none. hasHeaders says
// that the error has headers for the response.
func (f *Frame) BeginExceptionHandler(caught error, status int, hasHeaders bool) {
	f.Caught = caught
	f.DefaultStatus = status
	switch {
	case f.Progress == Ready: // a handler that declined has left the result of a failed redirect
	case hasHeaders:
		f.Progress = PendingErrorHeaders
	default:
		f.Progress = Pending
	}
}

// Adopt sets the result from one that user code made. Without a status it gets
// that of its problem or redirect, else status. A nil r is an answer that was
// written, or else an empty one.
func (f *Frame) AdoptResult(r *web.Result, status, emptyStatus int) {
	if r == nil {
		r = &web.Result{Status: emptyStatus}
	}
	result := &f.Result
	f.SetResult(*r)
	if result.Status == 0 {
		result.Status = f.statusOf(result, status)
	}
	if f.Status != 0 {
		result.Status, result.Written = f.Status, true
	}
	if result.Header != nil {
		result.Header = httpx.CanonicalHeader(result.Header)
	}
	if result.ViewName != "" || result.View != nil {
		f.PreparePage(result)
	}
	f.CloseLater(result.Body)
}

func (f *Frame) statusOf(r *web.Result, fallback int) int {
	if _, usual := RedirectOf(r); usual != 0 {
		switch {
		case f.Err == nil:
			return f.SuccessStatus(usual)
		case fallback/100 != 3: // an exception handler's tag is for its other answers
			return usual
		}
	}
	if p := problemIn(r.Body); p != nil && (p.Status != 0 || f.Err == nil && fallback < http.StatusBadRequest) {
		return p.ResponseStatus()
	}
	return fallback
}

// SuccessStatus returns the status tag of the request's route, else fallback.
func (f *Frame) SuccessStatus(fallback int) int {
	if f.Handler != nil && f.Handler.Status != 0 {
		return f.Handler.Status
	}
	return fallback
}

// problemIn returns the problem that a result's body is, or nil.
func problemIn(body any) *web.Problem {
	switch p := body.(type) {
	case *web.Problem:
		return p
	case web.Problem:
		return &p
	default:
		return nil
	}
}

// RedirectOf returns the redirect that a result is, and its usual status, which
// is 0 for any other result.
func RedirectOf(r *web.Result) (plan.Redirect, int) {
	if redirect, ok := r.View.(plan.Redirect); ok {
		return redirect, http.StatusSeeOther
	}
	if target, ok := strings.CutPrefix(r.ViewName, plan.RedirectPrefix); ok && r.View == nil {
		return plan.Redirect{Target: target}, http.StatusFound
	}
	return plan.Redirect{}, 0
}

// Model returns the request's model.
func (f *Frame) Model() web.Model {
	m := f.Lazy()
	if m.model == nil {
		m.model = web.Model{}
	}
	return m.model
}

// PreparePage moves a result's model into the request's, and gives it its dot
// if it has none: the bound form, else the model.
func (f *Frame) PreparePage(r *web.Result) {
	model := f.Model()
	maps.Copy(model, r.Model)
	r.Model = model
	switch {
	case r.Data != nil:
	case f.more.bound != nil && f.more.bound.Dot != nil:
		r.Data = f.more.bound.Dot
	default:
		r.Data = model
	}
}

// SharedResult returns the result for user code to read or change.
func (f *Frame) SharedResult() *web.Result {
	if f.Progress != Ready {
		return nil
	}
	f.shared = true
	if f.Result.Header == nil {
		f.Result.Header = http.Header{}
	}
	if f.Result.Model == nil {
		f.Result.Model = f.Model()
	}
	return &f.Result
}

// MayWriteDirectly reports whether a method's return value can be written without
// becoming a Result. That takes a route which allows it, and that nobody else can
// ask for the result: no holder of the Exchange, no outer dispatch, and not the log.
func (f *Frame) MayWriteDirectly() bool {
	if f.Progress != Pending || f.shared || f.Verbose || f.Diversion().Depth > 0 {
		return false
	}
	return f.Handler == nil || f.Handler.Allows(plan.DirectWrite)
}

// Redirect answers 303.
func (f *Frame) Redirect(path string) error {
	// The headers of a result that is replaced may hold a cookie.
	f.SetResult(web.Result{Status: http.StatusSeeOther, Header: f.Result.Header, View: plan.Redirect{Target: path}})
	err := f.App.Renderer.Render(f)
	f.Lazy().failedRedirect = err
	return err
}

// FailedRedirect returns the error of the last Redirect, if nothing has been
// written since. User code that then gives no answer has meant that to be it.
func (f *Frame) FailedRedirect() error {
	if f.more == nil || f.Status != 0 || f.Err != nil {
		return nil
	}
	return f.more.failedRedirect
}

// ErrNotModified ends a request with 304. No resolver sees it.
var ErrNotModified error = notModified{}

type notModified struct{}

func (notModified) Error() string { return "304 Not Modified" }

func (notModified) ResponseStatus() int { return http.StatusNotModified }

// DropResult forgets the result that will not be sent, and the headers
// that describe its body. Its other headers, such as cookies, stay.
func (f *Frame) DropResult() {
	header := f.W.Header()
	if f.Result.Header != nil {
		httpx.MergeHeader(header, f.Result.Header)
		if _, own := f.Result.Header["Content-Encoding"]; own {
			// Otherwise it is that of a filter, which will compress the error too.
			delete(header, "Content-Encoding")
		}
	}
	f.forgetResult()
	if len(header) == 0 {
		return
	}
	for _, key := range [...]string{"Content-Type", "Content-Length", "Content-Disposition", "Content-Range", "Etag", "ETag", "Last-Modified", "Expires", "Location"} {
		delete(header, key)
	}
	// A ban on storing is as right for the error as for the result.
	if !strings.Contains(httpx.FirstValue(header, "Cache-Control"), "no-store") {
		delete(header, "Cache-Control")
	}
}

// forgetResult makes way for another method's result. The form that was bound
// is not that method's dot: its template would work only after some handlers.
func (f *Frame) forgetResult() {
	f.Result = web.Result{}
	f.Progress = Pending
	if f.more != nil && f.more.bound != nil {
		f.more.bound.Dot = nil
	}
}
