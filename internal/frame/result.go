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
//	   └──an exception handler───▶ PendingErrorHeaders ──SetResult──▶ Ready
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
	f.Guard.Lock()
	f.Result = r
	f.Progress = Ready
	f.Guard.Unlock()
}

// AdoptResult sets the result from one that user code made, and completes it. If
// it has no status it gets that of its problem or redirect, or else status. A nil
// r means that user code has written the response, or else that it is empty, with emptyStatus.
func (f *Frame) AdoptResult(r *web.Result, status, emptyStatus int) {
	if r == nil {
		r = &web.Result{Status: emptyStatus}
	}
	result := *r
	if result.Status == 0 {
		result.Status = impliedStatus(f, &result, status)
	}
	if f.Status != 0 {
		result.Status = f.Status
		result.Written = true
	}
	if result.Header != nil {
		result.Header = httpx.CanonicalHeader(result.Header)
	}
	if result.ViewName != "" || result.View != nil {
		f.PreparePage(&result)
	}
	f.SetResult(result)
	f.CloseLater(result.Body)
}

// impliedStatus returns the status of a result that has none: that of a redirect
// or a problem, if the result is one, and else fallback.
func impliedStatus(f *Frame, r *web.Result, fallback int) int {
	if _, usual := RedirectOf(f, r); usual != 0 {
		if f.Err == nil {
			return f.Handler.SuccessStatus(usual)
		}
		// An exception handler's status tag is for its other results, unless it is a redirect's.
		if fallback/100 != 3 {
			return usual
		}
	}
	// A problem without a status is a 500, unless an error or a tag gives it that of a failure.
	hasNoOtherStatus := f.Err == nil && fallback < http.StatusBadRequest
	if p := problemIn(r.Body); p != nil && (p.Status != 0 || hasNoOtherStatus) {
		return p.ResponseStatus()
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

// RedirectOf returns the redirect that a result of f is, and its usual status,
// which is 0 for any other result.
func RedirectOf(f *Frame, r *web.Result) (plan.Redirect, int) {
	if redirect, ok := r.View.(plan.Redirect); ok {
		return redirect, http.StatusSeeOther
	}
	target, ok := strings.CutPrefix(r.ViewName, plan.RedirectPrefix)
	if !ok || r.View != nil {
		return plan.Redirect{}, 0
	}
	// After a 302 a client turns only a POST into a GET. It would send a DELETE again, to the target.
	switch f.Original().Method {
	case http.MethodGet, http.MethodHead, http.MethodPost:
		return plan.Redirect{Target: target}, http.StatusFound
	default:
		return plan.Redirect{Target: target}, http.StatusSeeOther
	}
}

// SharedResult returns the result for user code to read or change, or nil if there
// is none. It fills in a missing Header and Model, so the framework reads those
// two through ResultHeader and PreparePage.
func (f *Frame) SharedResult() *web.Result {
	f.Guard.share()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if f.Progress != Ready {
		return nil
	}
	if f.Result.Header == nil {
		f.Result.Header = http.Header{}
	}
	if f.Result.Model == nil {
		f.Result.Model = f.Lazy().makeModel()
	}
	return &f.Result
}

// ResultHeader returns the header of the result, which may be nil.
func (f *Frame) ResultHeader() http.Header {
	f.Guard.Lock()
	header := f.Result.Header
	f.Guard.Unlock()
	return header
}

// bodyHeaders describe a body, and so must not be sent with another in its place.
var bodyHeaders = [...]string{
	"Content-Type", "Content-Length", "Content-Disposition", "Content-Range",
	"Etag", "ETag", "Last-Modified", "Expires", "Location",
}

// DropResult discards a result that will not be sent, and the headers that
// describe its body. Its other headers, such as cookies, stay for the next result.
func (f *Frame) DropResult() {
	header := f.W.Header()
	if dropped := f.ResultHeader(); dropped != nil {
		httpx.MergeHeader(header, dropped)
		// A Content-Encoding that is not the result's is a filter's, which will compress the error too.
		if _, own := dropped["Content-Encoding"]; own {
			delete(header, "Content-Encoding")
		}
	}
	f.clearResult()
	if len(header) == 0 {
		return
	}
	for _, key := range bodyHeaders {
		delete(header, key)
	}
	// no-store is as right for the error as it was for the result.
	if !httpx.NoStore(header) {
		delete(header, "Cache-Control")
	}
}

// clearResult makes way for another method's result. The bound form stops being
// the default data of a page: the other method's template would otherwise work
// after some handlers and fail after others.
func (f *Frame) clearResult() {
	f.Guard.Lock()
	f.Result = web.Result{}
	f.Progress = Pending
	f.Guard.Unlock()
	lazy := f.PeekLazy()
	if lazy == nil {
		return
	}
	lazy.Declared = DeclaredResult{}
	if lazy.bound != nil {
		lazy.bound.Dot = nil
	}
}

// Model returns the request's model.
func (f *Frame) Model() web.Model {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return f.Lazy().makeModel()
}

// makeModel is Model for a caller that holds the Guard.
func (l *Lazy) makeModel() web.Model {
	if l.model == nil {
		l.model = web.Model{}
	}
	return l.model
}

// PreparePage merges a page result's model into the request's. If the result has
// no data for the template's dot, it gets the bound form, or else the model.
func (f *Frame) PreparePage(r *web.Result) {
	lazy := f.Lazy()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	model := lazy.makeModel()
	maps.Copy(model, r.Model)
	r.Model = model
	r.Data = lazy.DotFor(r.Data, model)
}

// DotFor returns a template's dot: data, else the bound form, else model. The caller holds the Guard.
func (l *Lazy) DotFor(data any, model web.Model) any {
	switch {
	case data != nil:
		return data
	case l.bound != nil && l.bound.Dot != nil:
		return l.bound.Dot
	default:
		return model
	}
}

// Redirect responds with 303 at once. It implements Exchange.Redirect.
func (f *Frame) Redirect(path string) error {
	if isCommitting(f) {
		return errCommitting
	}
	// The headers of the result that this replaces may hold a cookie, so they stay.
	f.SetResult(web.Result{Status: http.StatusSeeOther, Header: f.ResultHeader(), View: plan.Redirect{Target: path}})
	err := Render(f)
	lazy := f.Lazy()
	lazy.failedRedirect = err
	if lazy.muted != nil && lazy.muted.byCommit {
		return lazy.muted.err
	}
	return err
}

// FailedRedirect returns the error of the last Redirect, if nothing has been
// written since. If user code drops that error and gives no other response, the
// request fails with it.
func (f *Frame) FailedRedirect() error {
	lazy := f.PeekLazy()
	if lazy == nil || f.Status != 0 || f.Err != nil {
		return nil
	}
	return lazy.failedRedirect
}

// ErrNotModified ends a request with 304. No resolver sees it.
var ErrNotModified error = notModified{}

type notModified struct{}

func (notModified) Error() string { return "304 Not Modified" }

func (notModified) ResponseStatus() int { return http.StatusNotModified }
