package mvc

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/requestlog"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/mapping"
)

// dispatcher is the front controller. Every request runs its one method, dispatch.
type dispatcher struct {
	app        *frame.App
	origins    *http.CrossOriginProtection
	mappings   []frame.Step // the last one always finds a handler or fails
	exceptions wiring.Exceptions
	renderer   wiring.Renderer
	// For the shortcut, which there is not if table is nil.
	table     *mapping.Table
	errorPath string
}

func (d *dispatcher) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var cuts pattern.Cuts
	var h *frame.Handler
	verbose := d.app.Verbose(r)
	if !verbose {
		if h = d.shortcut(r, &cuts); h != nil && h.Express != nil && h.Express(w, r) {
			return
		}
	}
	f := d.app.NewFrame(w, r)
	defer f.Release()
	if h != nil {
		f.Path.Adopt(r.URL.Path, &cuts)
		f.SetHandler(h)
		d.answer(f, d.dispatch)
		return
	}
	if verbose {
		requestlog.Request(f)
		defer requestlog.Response(f)
	}
	if d.enter(f) {
		d.serve(f)
	}
}

// enter takes the prefix off the path. A path without it is not this application's.
func (d *dispatcher) enter(f *frame.Frame) bool {
	if d.app.Prefix.Escaped == "" {
		return true
	}
	if !d.admit(f) {
		return false
	}
	inside := f.StripPrefix()
	if !inside {
		d.exceptions.AnswerPlainly(f, &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path})
	}
	return inside
}

// serve answers the frame's request, whatever happens.
func (d *dispatcher) serve(f *frame.Frame) {
	if d.admit(f) {
		d.answer(f, d.dispatch)
	}
}

// answer runs step, answers its error or panic, and tells the interceptors.
func (d *dispatcher) answer(f *frame.Frame, step frame.Step) {
	defer mapping.AfterCompletion(f)
	if err := f.Run(step); err != nil && err != mapping.ErrUnmodified { //nolint:errorlint // it is never wrapped
		d.exceptions.Answer(f, err)
	}
}

// dispatch is the whole order of a request, up to its first error.
func (d *dispatcher) dispatch(f *frame.Frame) error {
	if f.Handler == nil && d.crossOrigin(f.R) {
		return errCrossOrigin()
	}
	for i := 0; f.Handler == nil; i++ {
		if err := d.mappings[i](f); err != nil {
			return err
		}
	}
	h := f.Handler
	if h.Timeout > 0 {
		f.SetTimeout(h.Timeout)
	}
	if pass, err := mapping.PreHandle(f); !pass {
		return err
	}
	f.Implied = h.Status
	if err := h.Handle(f); err != nil { // argresolve, the method, returnvalue
		return err
	}
	if h.Advise != nil {
		if err := h.Advise(f); err != nil {
			return err
		}
	}
	if err := mapping.PostHandle(f); err != nil {
		return err
	}
	return h.Render(f)
}

// shortcut returns the handler of a request that passes the guards and whose
// method and path alone say where it goes, and else nil. It changes nothing.
func (d *dispatcher) shortcut(r *http.Request, cuts *pattern.Cuts) *frame.Handler {
	if d.table == nil || r.URL.Path == d.errorPath || r.Method != http.MethodGet && d.crossOrigin(r) {
		return nil
	}
	return d.table.Shortcut(r, cuts)
}

// admit parses the path. It answers 400 to one that other software might read
// as another path, before any user code sees it.
func (d *dispatcher) admit(f *frame.Frame) bool {
	err := f.Path.Parse(f.R.URL)
	if err != nil {
		d.exceptions.AnswerPlainly(f, binding.BadRequest("The request is refused: %v.", err))
	}
	return err == nil
}

// crossOrigin reports whether r is a write that a browser sends on behalf of another site.
func (d *dispatcher) crossOrigin(r *http.Request) bool {
	if r.Method == http.MethodGet || r.Header["Sec-Fetch-Site"] == nil && r.Header["Origin"] == nil {
		return false
	}
	return d.origins.Check(r) != nil && !httpx.CrossOriginPermitted(r)
}

func errCrossOrigin() error {
	return &Problem{Status: http.StatusForbidden, Detail: "Cross-origin writes are refused, unless Config.TrustedOrigins lists the origin or filter.CORS allows the request."}
}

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
