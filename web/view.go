package web

import "io"

// Model is the named values that a page gets beside its dot: those of model
// attributes, of a Model parameter and of a [ModelAndView].
type Model map[string]any

// ModelAndView is a result that names a view and gives it its data.
type ModelAndView struct {
	// Name is a view's name, "redirect:…" or "forward:…". Empty is the route's view.
	Name string
	// Data is the template's dot. Nil is the bound form, else the model.
	Data any
	// Model is added to the request's model.
	Model Model
	// Status is the HTTP status. Zero is the route's status tag, else 200.
	Status int
}

// Fragments is a result of several views, which are sent one after another, as for the
// out-of-band swaps of htmx. Each has its own Data, and its own Model over the request's.
// The status is the first that is set. A redirect or a forward among them is an error.
type Fragments []ModelAndView

// View writes a page, in any engine or format. It is also a result. Its output
// is buffered, so a failure is resolved like any error.
type View interface {
	// ContentType returns the media type of what Render writes.
	ContentType() string
	// Render writes data to w, and not to x.Response(). The model is x.Result().Model.
	Render(w io.Writer, x *Exchange, data any) error
}

// ViewResolver finds a view by its name. Resolvers are asked in order, on each request.
type ViewResolver interface {
	// ResolveView returns nil to pass the name on.
	ResolveView(x *Exchange, name string) (View, error)
}

// ViewNameTranslator names the view of a page handler that names none and has no
// view tag. The default is the route's pattern without its variables:
// /owners/{id}/edit gives owners/edit, and / gives index.
//
// If the name that it gives redirects or forwards, the response is 400.
type ViewNameTranslator interface {
	// ViewName returns the name. It may not redirect or forward.
	ViewName(x *Exchange) string
}
