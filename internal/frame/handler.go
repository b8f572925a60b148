package frame

import (
	"errors"
	"log/slog"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
)

// Step is one stage of a request, compiled at start-up. It reads and changes the frame.
type Step func(*Frame) error

// Steps are the stages that differ from handler to handler, in their order.
type Steps struct {
	Handle Step // binds the arguments, calls the handler, and sets the result
	Advise Step // runs response body advice; nil if there is none
	Render Step // writes the result
	// Vary adds the Vary header that Render would, to a 304 that is sent in its
	// place. It is nil unless the handler is a controller's method.
	Vary func(*Frame)
}

// Handler is what a request is mapped to: an endpoint, and the steps that were
// compiled for it.
type Handler struct {
	*plan.Endpoint
	Steps
	// Route is the route whose endpoint this is, or nil.
	Route *plan.Route
	// Block, unless nil, is the part of the route's view that some requests get.
	Block *Block
	// Call is the built-in Handle step of a controller's method. Handle differs
	// from it when a user's adapter calls the method.
	Call Step
	// Frameless, unless nil, serves a request by the frameless call. It reports
	// false, having done nothing, for a request that needs a frame after all.
	Frameless func(http.ResponseWriter, *http.Request) bool
}

// Render is the Render step of a handler that has no method, and so no tags that
// choose how its result is written.
func Render(f *Frame) error { return f.App.Renderer.Render(f) }

// DirectWriter responds with a status and the value that a method returned,
// without a Result. If it does not take the value, it has done nothing, and the
// request goes on by the general path.
type DirectWriter func(f *Frame, status int, body reflect.Value) (taken bool, err error)

// FramelessWriter writes the successful response of a request that has no frame.
// Package render makes it, with the one Write function that fits the method's
// result. header is that of w, and has no Content-Type or Content-Length.
type FramelessWriter struct {
	// Accepts reports, before the method is called, whether r gets the body in its
	// default media type. It is nil if there is no body.
	Accepts    func(r *http.Request) bool
	WriteEmpty func(w http.ResponseWriter, status int)
	WriteText  func(out *FramelessResponse, w http.ResponseWriter, header http.Header, status int, text string)
	// WriteJSON has sent nothing if it fails.
	WriteJSON func(out *FramelessResponse, w http.ResponseWriter, header http.Header, status int, v reflect.Value) error
}

// FramelessResponse is the little that a response without a frame needs of one. It is pooled.
type FramelessResponse struct {
	Slab   httpx.Slab
	Buffer []byte
	// Status is the status that has been sent, or 0.
	Status int
}

// Wrap replaces h's Handle step by handle, which adds a feature to it. The
// feature keeps requests off the fast paths that would skip the new step.
func (h *Handler) Wrap(feature plan.Feature, handle Step) {
	h.Use(feature)
	h.Handle = handle
}

// SuccessStatus returns the status tag of h's route, or else fallback. h may be nil.
func (h *Handler) SuccessStatus(fallback int) int {
	if h != nil && h.Status != 0 {
		return h.Status
	}
	return fallback
}

// BodyHooks are the request body advice of one method. Either may be nil.
type BodyHooks struct {
	Before func(f *Frame, body []byte) ([]byte, error)
	After  func(f *Frame, value any) error
}

// ErrResponded ends a dispatch early, when a step has sent the whole response. It
// is no failure: nothing resolves it, and no user code sees it.
var ErrResponded = errors.New("mvc: the response has been sent")

// SetHandler records what the request is mapped to.
func (f *Frame) SetHandler(h *Handler) {
	f.Guard.Lock()
	f.Handler = h
	f.UserRequest = nil
	f.R.Pattern = h.PatternText
	// Filters read the pattern from the request that they passed in, of which R may
	// be a copy. A forward does not change it for them.
	if f.original != nil && f.Dispatch().Depth == 0 {
		f.original.Pattern = h.PatternText
	}
	f.Guard.Unlock()
	if f.Verbose {
		f.Log(slog.LevelDebug, "mapped", slog.String("pattern", h.PatternText), slog.String("handler", h.Name))
	}
}

// Endpoint returns what the request is mapped to, or nil before it is.
func (f *Frame) Endpoint() *plan.Endpoint {
	f.Guard.Lock()
	h := f.Handler
	f.Guard.Unlock()
	if h == nil {
		return nil
	}
	return h.Endpoint
}

// InScope reports whether the request is in s. Every request is in a nil scope.
func (f *Frame) InScope(s *plan.Scope) bool {
	return s == nil || s.Applies(f.Endpoint(), &f.Path, f.R.URL)
}
