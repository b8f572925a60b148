// Package plan is what start-up compiles and a request runs. Each step of the
// dispatcher turns a description ([Route], [Method]) into a [Step], a function
// over the request's [Frame].
package plan

import (
	"log/slog"
	"reflect"
	"sync"

	"github.com/mvc/mvc/inject"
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

// App is what every request of one application shares. Its functions are the
// ways from an Exchange into the steps, which the root package connects.
type App struct {
	Name      string
	Prefix    Prefix
	Container *inject.Container
	// Details lets the log show parameters and headers.
	Details   bool
	Limits    Limits
	Logger    *slog.Logger
	Bind      func(f *Frame, dst any) (*web.BindingResult, error)
	Arg       func(f *Frame, t reflect.Type) (any, error)
	BuildURL  func(f *Frame, name string, args []any) (string, error)
	Render    Step // writes a result that no route's tags apply to
	ProblemOf func(f *Frame, err error) *web.Problem
	Field     func(f *Frame, name string, dot any) *Field
	Writer    func(t reflect.Type, media mediatype.Type) (web.BodyWriter, error)
	// Attributes runs the model attributes that apply and have not run.
	Attributes Step
	// AsyncStarted tells the interceptors that a stream is about to begin.
	AsyncStarted func(*Frame)
	// Forward dispatches the request anew.
	Forward func(f *Frame, target string, status int) error
	// ErrorPath, unless nil, dispatches a failure and reports whether that answered it.
	ErrorPath func(f *Frame, status int) bool

	Sessions  Sessions
	Multipart web.MultipartResolver // nil for the built-in parser
	Languages Languages
	Themes    Themes
	// OwnKeys are the parameters that the framework's interceptors read.
	OwnKeys []string
	// HiddenMethod says that filter.HiddenMethod is among the filters.
	HiddenMethod bool

	frames sync.Pool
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
