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

// dispatcher is the front controller. The order of a request's steps is its
// method dispatch; the rest of this file is the ways into that method.
type dispatcher struct {
	app        *frame.App
	origins    *http.CrossOriginProtection
	exceptions wiring.Exceptions
	renderer   wiring.Renderer
	// mappings are asked in order until one sets the frame's handler. The last
	// always does, or fails.
	mappings []frame.Step
	// table enables the fast lookup. It is nil when a user's mapping must be asked
	// before the routes.
	table *mapping.Table
	// hasFilters says that there are filters. They learn the pattern as soon as it has
	// matched, since one may stop waiting for the handler.
	hasFilters bool
}

func (d *dispatcher) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var filtered *frame.Filtered
	if d.hasFilters {
		filtered = d.app.FilteredOf(w, r)
	}
	verbose := d.app.Verbose(r)
	var segments pattern.Cuts
	var h *frame.Handler
	if !verbose {
		h = d.lookUp(r, &segments)
	}
	if h != nil {
		filtered.SetPattern(&h.PatternText)
	}
	if h != nil && h.Frameless != nil {
		if served := h.Frameless(w, r); served {
			return
		}
	}

	f := d.app.NewFrame(w, r)
	defer f.Release()
	f.Filtered = filtered
	if h != nil {
		if d.app.Prefix.Escaped != "" {
			f.StripPrefix()
		}
		f.Path.Adopt(f.R.URL.Path, &segments)
		f.SetHandler(h)
		d.Respond(f, d.dispatch)
		return
	}
	if verbose {
		requestlog.Request(f)
		defer requestlog.Response(f)
	}
	if d.stripPrefix(f) {
		d.serve(f)
	}
}

// dispatch is the whole order of a request, up to its first error.
func (d *dispatcher) dispatch(f *frame.Frame) error {
	if f.Handler == nil { // the fast lookup has not found it
		if err := d.findHandler(f); err != nil {
			return err
		}
	}
	h := f.Handler
	if h.Timeout > 0 {
		f.SetTimeout(h.Timeout)
	}
	if h.SunsetHeader != "" {
		announceSunset(f)
	}
	if d.app.HasScoped {
		f.Work().MarkHeader()
	}
	if pass, err := mapping.PreHandle(f); !pass {
		return err
	}
	if d.app.HasScoped && f.Entered > 0 {
		f.Work().MarkHeader()
	}
	f.DefaultStatus = h.Status
	if err := h.Handle(f); err != nil { // argresolve, the method, returnvalue: see adapter.go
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

// announceSunset sets the header Sunset. That is about what the client asked for, so the
// route of a forward does not replace it, and that of the error path does not set it.
func announceSunset(f *frame.Frame) {
	header, dispatch := f.W.Header(), f.Dispatch()
	if dispatch.Depth == 0 || (!dispatch.InErrorPath && header["Sunset"] == nil) {
		header["Sunset"] = f.Scratch.Slab.Value(f.Handler.SunsetHeader)
	}
}

// Respond runs step, resolves its error or panic, and calls AfterCompletion.
func (d *dispatcher) Respond(f *frame.Frame, step frame.Step) {
	defer complete(f)
	err := f.Run(step)
	if err != nil && err != frame.ErrResponded { //nolint:errorlint // it is never wrapped
		d.exceptions.Resolve(f, err)
	}
}

// complete shows the outcome of a dispatch to the interceptors that let the request pass.
func complete(f *frame.Frame) {
	if f.Entered > 0 {
		f.Work().FillRecordings()
		mapping.AfterCompletion(f)
	}
}

// serve responds to the frame's request by the general path, whatever happens.
func (d *dispatcher) serve(f *frame.Frame) {
	if d.parsePath(f) {
		d.Respond(f, d.dispatch)
	}
}

// lookUp is the fast lookup. It returns the handler of a request whose method and
// path alone decide where it goes, and that findHandler would not refuse; else
// nil. It leaves the path's segments in cuts, and changes nothing else.
func (d *dispatcher) lookUp(r *http.Request, cuts *pattern.Cuts) *frame.Handler {
	if d.table == nil || r.URL.RawPath != "" {
		return nil
	}
	path, ok := d.app.Prefix.Cut(r.URL.Path)
	if !ok || path == d.app.ErrorPath {
		return nil
	}
	if r.Method != http.MethodGet && d.isCrossOrigin(r) { // the first test spares a GET the call
		return nil
	}
	return d.table.Lookup(r.Method, path, cuts)
}

// findHandler refuses a cross-origin write, and asks the mappings for the handler.
func (d *dispatcher) findHandler(f *frame.Frame) error {
	if d.isCrossOrigin(f.R) {
		return &Problem{
			Status: http.StatusForbidden,
			Detail: "Cross-origin writes are refused, unless Config.TrustedOrigins lists the origin or filter.CORS allows the request.",
		}
	}
	for i := 0; f.Handler == nil; i++ {
		if err := d.mappings[i](f); err != nil {
			return err
		}
	}
	if f.Dispatch().Depth == 0 {
		f.Filtered.SetPattern(&f.Handler.PatternText)
	}
	return nil
}

// isCrossOrigin reports whether r is a write that a browser sends on behalf of
// an origin that is not trusted.
func (d *dispatcher) isCrossOrigin(r *http.Request) bool {
	if r.Method == http.MethodGet {
		return false
	}
	site := r.Header["Sec-Fetch-Site"]
	if len(site) > 0 && site[0] == "same-origin" { // as Check finds, at thrice the cost
		return false
	}
	fromBrowser := site != nil || r.Header["Origin"] != nil
	return fromBrowser && d.origins.Check(r) != nil && !httpx.CrossOriginPermitted(r)
}

// parsePath parses the request's path into the frame, and reports whether the
// request may go on. A path that other software might read as a different one,
// such as /a/../b, gets 400 before any user code sees it.
func (d *dispatcher) parsePath(f *frame.Frame) bool {
	err := f.Path.Parse(f.R.URL)
	if err != nil {
		d.exceptions.ResolveByDefault(f, binding.BadRequest("The request is refused: %v.", err))
	}
	return err == nil
}

// stripPrefix takes Config.Prefix off the path, and reports whether the request
// may go on. A path without the prefix gets 404.
func (d *dispatcher) stripPrefix(f *frame.Frame) bool {
	if d.app.Prefix.Escaped == "" {
		return true
	}
	if !d.parsePath(f) {
		return false
	}
	hadPrefix := f.StripPrefix()
	if !hadPrefix {
		d.exceptions.ResolveByDefault(f, errNoHandler(f))
	}
	return hadPrefix
}

func errNoHandler(f *frame.Frame) error {
	return &NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path}
}

// StartStream tells the interceptors that a stream is about to begin.
func (*dispatcher) StartStream(f *frame.Frame) { mapping.AsyncStarted(f) }

// maxForwards ends a loop of forwards.
const maxForwards = 8

// Forward dispatches the request again, with its method, to a path of this
// application. The target's query comes before the request's own.
func (d *dispatcher) Forward(f *frame.Frame, target string, status int) error {
	if f.Dispatch().Depth >= maxForwards {
		return fmt.Errorf("mvc: more than %d forwards, the last to %q", maxForwards, target)
	}
	to, ok := plan.ForwardTarget(target)
	if !ok {
		return fmt.Errorf("mvc: cannot forward to %q, which is not a path", target)
	}
	r := cloneRequest(f)
	if !strings.HasPrefix(to.Path, "/") {
		to = r.URL.ResolveReference(to)
	}
	r.URL.Path, r.URL.RawPath = to.Path, to.RawPath
	r.URL.RawQuery = strings.Trim(to.RawQuery+"&"+f.R.URL.RawQuery, "&")
	r.Form = nil // it has the old query

	end := f.BeginDispatch(r, status, false)
	defer end()
	d.serve(f)
	return nil
}

// DispatchError dispatches a failed request to Config.ErrorPath, and reports
// whether that responded. If it did not, the frame has its result back.
func (d *dispatcher) DispatchError(f *frame.Frame, status int) bool {
	isFailure := status >= http.StatusBadRequest && status != httpx.StatusClientClosed
	if !isFailure || f.Dispatch().InErrorPath || d.renderer.ShowsCause(f, status) {
		return false
	}
	f.Guard.Lock()
	failure, result := f.Err, f.Result
	f.Guard.Unlock()
	if failure == nil { // a handler has returned the status, and the error path needs an x.Err()
		f.SetErr(&Problem{Status: status})
	}
	header := f.W.Header()
	delete(header, "Content-Type")
	delete(header, "Content-Length")
	f.Scratch.Slab.VaryAccept(header)

	d.serveErrorPath(f, status)
	f.SetErr(failure)
	if f.Status == 0 {
		f.SetResult(result)
	}
	return f.Status != 0
}

// serveErrorPath is serve without the resolvers: a failure of the error path is
// only logged, and the first failure then gets its default response.
func (d *dispatcher) serveErrorPath(f *frame.Frame, status int) {
	end := f.BeginDispatch(asPlainGet(f, d.app.ErrorPath), status, true)
	defer end()
	_ = f.Path.Parse(f.R.URL) // start-up has checked it
	err := f.Run(d.dispatch)
	if err == nil {
		return
	}
	// An error route that produces only HTML is meant to leave other clients their problem.
	p, isProblem := errtree.As[*Problem](err)
	notForThisClient := isProblem && f.Handler == nil && p.Status == http.StatusNotAcceptable
	if !notForThisClient {
		f.LogFailure("the error path failed", err)
	}
	if _, panicked := errtree.As[*PanicError](err); panicked && f.Status != 0 {
		f.Abort = true
	}
	f.DropResult()
}

// asPlainGet returns a copy of the request as a GET of path, without a body, a range or conditions.
func asPlainGet(f *frame.Frame, path string) *http.Request {
	r := cloneRequest(f)
	r.Method = http.MethodGet
	r.URL = &url.URL{Path: path}
	r.Body, r.ContentLength = http.NoBody, 0
	r.Form, r.PostForm = nil, nil
	for key := range r.Header {
		if key == "Range" || strings.HasPrefix(key, "If-") || strings.HasPrefix(key, "Content-") {
			delete(r.Header, key)
		}
	}
	return r
}

// cloneRequest returns a deep copy of the request, which input.Request may be
// preparing on another goroutine.
func cloneRequest(f *frame.Frame) *http.Request {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return f.R.Clone(f.R.Context())
}
