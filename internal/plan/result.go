package plan

import (
	"net/http"

	"github.com/mvc/mvc/web"
)

// Decide sets the result.
func (f *Frame) Decide(r web.Result) { f.Result, f.Decided = r, true }

// Adopt sets the result from one that user code made. Without a status it gets
// that of its problem or redirect, else status. A nil r is an answer that was
// written, or else an empty one.
func (f *Frame) Adopt(r *web.Result, status, emptyStatus int) {
	if r == nil {
		r = &web.Result{Status: emptyStatus}
	}
	result := &f.Result
	if *result, f.Decided = *r, true; result.Status == 0 {
		result.Status = f.statusOf(result, status)
	}
	if f.Status != 0 {
		result.Status, result.Written = f.Status, true
	}
	if result.Header != nil {
		result.Header = Canonical(result.Header)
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
