package frame

import (
	"cmp"
	"net/http"
)

// Dispatch describes the run of the dispatcher that is in progress. A request has
// more than one if it is forwarded, or if its failure goes to Config.ErrorPath.
// The zero Dispatch is the first.
type Dispatch struct {
	// Depth counts the dispatches around this one.
	Depth int
	// ToErrorPath marks the error dispatch itself, which runs no interceptors.
	ToErrorPath bool
	// InErrorPath marks the error dispatch and any forward from it, which does run them.
	InErrorPath bool
	// Status, unless 0, is sent in place of any status below 300.
	Status int
}

// Dispatch returns the dispatch that is in progress.
func (f *Frame) Dispatch() Dispatch {
	if lazy := f.PeekLazy(); lazy != nil {
		return lazy.dispatch
	}
	return Dispatch{}
}

// BeginDispatch prepares the frame for a forward or an error dispatch of r. The
// frame keeps its session, locale, model and body, and loses its handler and its
// result. Calling end returns it to the outer dispatch.
func (f *Frame) BeginDispatch(r *http.Request, status int, toErrorPath bool) (end func()) {
	lazy := f.Lazy()
	original := f.Original()
	outer := lazy.dispatch
	outerRequest, outerHandler, outerEntered := f.R, f.Handler, f.Entered

	lazy.dispatch = Dispatch{
		Depth:       outer.Depth + 1,
		ToErrorPath: toErrorPath,
		InErrorPath: toErrorPath || outer.InErrorPath,
		Status:      cmp.Or(status, outer.Status),
	}
	f.Guard.Lock()
	f.original = original
	f.R, f.Handler, f.Entered = r, nil, 0
	f.UserRequest = nil
	f.Guard.Unlock()
	f.clearResult()

	return func() {
		f.Guard.Lock()
		defer f.Guard.Unlock()
		lazy.forwardedForms = append(lazy.forwardedForms, f.R.MultipartForm)
		lazy.dispatch = outer
		f.R, f.Handler, f.Entered = outerRequest, outerHandler, outerEntered
		f.UserRequest = nil
		_ = f.Path.Parse(outerRequest.URL) // the outer dispatch has dealt with any error
	}
}
