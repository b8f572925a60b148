package mvc

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/mapping"
)

// maxForwards ends a circle of forwards.
const maxForwards = 8

// Forward dispatches the request anew, with its method, to a path of this
// application. The target's query comes before the request's own.
func (d *dispatcher) Forward(f *frame.Frame, target string, status int) error {
	if f.Diversion().Depth >= maxForwards {
		return fmt.Errorf("mvc: more than %d forwards, the last to %q", maxForwards, target)
	}
	to, ok := plan.ForwardTarget(target)
	if !ok {
		return fmt.Errorf("mvc: cannot forward to %q, which is not a path", target)
	}
	r := f.R.Clone(f.R.Context())
	if !strings.HasPrefix(to.Path, "/") {
		to = r.URL.ResolveReference(to)
	}
	r.URL.Path, r.URL.RawPath, r.Form = to.Path, to.RawPath, nil
	r.URL.RawQuery = strings.Trim(to.RawQuery+"&"+f.R.URL.RawQuery, "&")
	defer f.Divert(r, status, false)()
	d.serve(f)
	return nil
}

// DispatchError dispatches a failure to the error path, and reports whether that responded.
func (d *dispatcher) DispatchError(f *frame.Frame, status int) bool {
	if f.Diversion().InErrorPath || status < http.StatusBadRequest || status == httpx.StatusClientClosed || d.renderer.ShowsCause(f, status) {
		return false
	}
	failure, result := f.Err, f.Result
	if failure == nil {
		f.Err = &Problem{Status: status}
	}
	delete(f.W.Header(), "Content-Type")
	delete(f.W.Header(), "Content-Length")
	httpx.VaryAccept(f.W.Header())
	d.serveErrorPath(f, d.app.ErrorPath, status)
	if f.Err = failure; f.Status == 0 {
		f.Decide(result)
	}
	return f.Status != 0
}

// StartStream tells the interceptors that a stream is about to begin.
func (*dispatcher) StartStream(f *frame.Frame) { mapping.AsyncStarted(f) }

// plainGet returns r as a GET of path, without a body or conditions.
func plainGet(r *http.Request, path string) *http.Request {
	r = r.Clone(r.Context())
	r.Method, r.URL, r.Body, r.ContentLength = http.MethodGet, &url.URL{Path: path}, http.NoBody, 0
	r.Form, r.PostForm = nil, nil
	for key := range r.Header {
		if key == "Range" || strings.HasPrefix(key, "If-") || strings.HasPrefix(key, "Content-") {
			delete(r.Header, key)
		}
	}
	return r
}

// serveErrorPath is serve without the resolvers: if the error path fails, the
// first failure is answered as if there were none.
func (d *dispatcher) serveErrorPath(f *frame.Frame, path string, status int) {
	defer f.Divert(plainGet(f.R, path), status, true)()
	_ = f.Path.Parse(f.R.URL) // start-up has checked it
	err := f.Run(d.dispatch)
	if err == nil {
		return
	}
	// A route that produces only pages leaves other clients their problem.
	if p, ok := errtree.As[*Problem](err); !ok || f.Handler != nil || p.Status != http.StatusNotAcceptable {
		f.LogFailure("the error path failed", err)
	}
	if _, panicked := errtree.As[*PanicError](err); panicked && f.Status != 0 {
		f.Abort = true
	}
	f.DropResult()
}
