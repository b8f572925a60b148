package frame

import (
	"reflect"
	"sync"
	"time"

	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// App is what all requests of one application share. Steps do not import each
// other, so one that needs another calls it through these interfaces, which
// mvc.New fills in.
type App struct {
	plan.Settings
	Dispatcher Dispatcher
	Renderer   Renderer
	Attributes Attributes
	Forms      Forms
	Links      Links
	Sessions   Sessions
	// Backend implements the methods of every web.Exchange. Its interface is
	// private to package web.
	Backend any
	// HasScoped says that the application has a mvc.Scoped. Without one, no request looks for work to commit.
	HasScoped bool
	// PageClients and RedirectRewriters are the add-ons'.
	PageClients       PageClients
	RedirectRewriters []RedirectRewriter

	frames sync.Pool
}

// Dispatcher runs a request's steps. The root package implements it.
type Dispatcher interface {
	// Forward dispatches the request again, to target, and responds. A status
	// other than 0 is sent in place of the target's success.
	Forward(f *Frame, target string, status int) error
	// DispatchError dispatches a failed request to Settings.ErrorPath, which must
	// be set, and reports whether that responded.
	DispatchError(f *Frame, status int) bool
	// Respond runs a request's last step, and then resolves its error and tells the
	// interceptors. It is for a request that began without a frame.
	Respond(f *Frame, step Step)
	// StartStream tells the interceptors that a stream is about to begin.
	StartStream(f *Frame)
}

// Renderer writes responses. Package render implements it.
type Renderer interface {
	// Render writes the frame's result, to which no method's tags apply.
	Render(f *Frame) error
	// CheckPreconditions is web.Exchange.CheckPreconditions.
	CheckPreconditions(f *Frame, etag string, modTime time.Time) error
	// NotModified responds with 304 and the headers that have been set so far.
	NotModified(f *Frame)
	// RenderBareFailure responds with 500, without a translation or a view.
	RenderBareFailure(f *Frame) error
	// Writer returns the function that writes a value of type t as media.
	Writer(t reflect.Type, media mediatype.Type) (web.BodyWriter, error)
}

// Attributes are an application's model attributes. Package advice implements it.
type Attributes interface {
	// Run calls those that apply to the request and have not run for it.
	Run(f *Frame) error
}

// Forms shows bound forms again. Package argresolve implements it.
type Forms interface {
	// Field returns the named field of the page's form, whose data is dot.
	Field(f *Frame, name string, dot any) *formstate.Field
}

// Links builds URLs under Settings.Prefix. Package mapping implements it.
type Links interface {
	// URL returns the path and query of a named route, with the prefix.
	URL(f *Frame, name string, args []any) (string, error)
	// Query returns the path and the query that the client asked for, with the values
	// of pairs in place of those of their keys.
	Query(f *Frame, pairs []any) (string, error)
	// Prefixed returns where a redirect to target leads. A path from the root gets
	// the prefix, unless URL made it during this request.
	Prefixed(f *Frame, target string) string
	// Unprefixed takes the prefix off a target that URL made during this request.
	Unprefixed(f *Frame, target string) string
}

// Sessions keeps sessions and flash values. Package sessions implements it.
type Sessions interface {
	// Session returns the request's session, which it loads on the first call.
	Session(f *Frame) (*web.Session, error)
	// Flash returns the request's flash.
	Flash(f *Frame) *web.Flash
	// Deliver takes a flash that is waiting for this request out of its store, so
	// that it is shown only once even if the page does not read it.
	Deliver(f *Frame)
	// PassOn leaves a flash that is waiting for this request for the target of its redirect.
	PassOn(f *Frame) error
	// Save stores what has changed. status is that of the response which is about
	// to begin, or 0 when the request ends.
	Save(f *Frame, status int) error
	// Discard drops what has changed and has not been saved.
	Discard(f *Frame) error
}
