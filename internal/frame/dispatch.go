package frame

import "net/http"

// Diversion is a dispatch within a dispatch: a forward, or that to the error path.
type Diversion struct {
	// Depth counts the dispatches around this one.
	Depth int
	// ToErrorPath marks the dispatch of a failure, which runs no interceptors.
	ToErrorPath bool
	// InErrorPath marks that dispatch and the forwards from it, which do run them.
	InErrorPath bool
	// Status, unless 0, is sent in place of any success.
	Status int
}

// Diversion returns the dispatch that is running. It is zero for the first.
func (f *Frame) Diversion() Diversion {
	if f.more == nil {
		return Diversion{}
	}
	return f.more.diversion
}

// Divert readies the frame to dispatch r, with the session, the locale, the
// model and the body that it has. resume returns it to the outer dispatch.
func (f *Frame) Divert(r *http.Request, status int, toErrorPath bool) (resume func()) {
	m := f.Lazy()
	m.original = f.Original()
	outer, request, handler, entered := m.diversion, f.R, f.Handler, f.Entered
	if status == 0 {
		status = outer.Status
	}
	m.diversion = Diversion{Depth: outer.Depth + 1, ToErrorPath: toErrorPath, InErrorPath: toErrorPath || outer.InErrorPath, Status: status}
	f.R, f.Handler, f.Entered, f.Prepared = r, nil, 0, false
	f.forgetResult()
	return func() {
		m.forms = append(m.forms, f.R.MultipartForm)
		m.diversion, f.R, f.Handler, f.Entered, f.Prepared = outer, request, handler, entered, false
		_ = f.Path.Parse(request.URL) // its verdict has had its effect
	}
}
