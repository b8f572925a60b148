// Package plan is what start-up compiles and a request runs. Each step of the
// dispatcher turns a description ([Route], [Method]) into a [Step], a function
// over the request's [Frame].
package plan

import (
	"log/slog"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/web"
)

// Step is one part of a request's work. It fills the frame in place.
type Step func(*Frame) error

// Steps is a compiled handler.
type Steps struct {
	Handle Step // binds the arguments, calls the handler and sets the result
	Advise Step // nil without body advice
	Render Step
}

// Settings are an application's configuration, with the defaults filled in, and
// the strategies of which it has one.
type Settings struct {
	Name   string
	Prefix Prefix
	Limits Limits
	Logger *slog.Logger // nil for slog.Default
	// Details lets the log show parameters and headers.
	Details bool
	// ErrorPath is where failures are dispatched, or "".
	ErrorPath string
	Multipart web.MultipartResolver // nil for the built-in parser
	Languages Languages
	Themes    Themes
	// OwnKeys are the parameters that the framework's own components read, and
	// that a strict route therefore takes.
	OwnKeys []string
	// HiddenMethod says that filter.HiddenMethod is among the filters.
	HiddenMethod bool
}

// App is what all requests of one application share. Steps do not import each
// other, so one that needs another calls it through these interfaces, which
// mvc.New fills in.
type App struct {
	Settings
	Dispatcher Dispatcher
	Renderer   Renderer
	Attributes Attributes
	Forms      Forms
	Links      Links
	Sessions   Sessions
	// Backend implements the methods of every web.Exchange. Its interface is
	// private to package web.
	Backend any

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
	// StartStream tells the interceptors that a stream is about to begin.
	StartStream(f *Frame)
}

// Renderer writes responses. Package render implements it.
type Renderer interface {
	// Render writes the frame's result, to which no method's tags apply.
	Render(f *Frame) error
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
	Field(f *Frame, name string, dot any) *Field
}

// Links builds URLs under Settings.Prefix. Package mapping implements it.
type Links interface {
	// URL returns the path and query of a named route, with the prefix.
	URL(f *Frame, name string, args []any) (string, error)
	// Prefixed returns where a redirect to target leads. A path from the root gets
	// the prefix, unless URL made it during this request.
	Prefixed(f *Frame, target string) string
	// Unprefixed takes the prefix off a target that URL made during this request.
	Unprefixed(f *Frame, target string) string
}

// Limits are those of mvc.Config, with the defaults filled in.
type Limits struct {
	BodyBytes, UploadBytes        int64
	BodyDepth, BodyValues         int
	FormKeys, FormDepth, FormRows int
	FieldErrors                   int
	BindFactor, BindBytes         int64
	Upload                        upload.Limits
}

// Render is the Render step of a handler that has no method, and so no tags that
// choose how its result is written.
func Render(f *Frame) error { return f.App.Renderer.Render(f) }
