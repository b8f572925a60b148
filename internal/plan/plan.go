// Package plan is what start-up compiles and a request runs. Each step of the
// dispatcher turns a description ([Route], [Method]) into a [Step], a function
// over the request's [Frame].
package plan

import (
	"log/slog"
	"net/http"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/internal/upload"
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

// Handler is what a request is mapped to.
type Handler struct {
	Steps
	Name               string
	PatternText        string
	Pattern            *pattern.Pattern  // nil unless it is a route
	PathValues         map[string]string // those of a user's mapping
	Tags               tags.Set
	Method             *web.HandlerMethod
	Call               Step          // Handle as it is without a user's adapter
	Owner              int           // the ID of its controller, or 0
	Mount              string        // the prefix that its controller is mounted under
	MaxBody            int64         // 0 for the application's limits
	Status             int           // the status tag, or 0
	Timeout, Heartbeat time.Duration // 0 for none
	Interceptors       []Interceptor
	// Express, unless nil, tries to serve a request without a frame.
	Express func(http.ResponseWriter, *http.Request) bool
	// ReadsURL marks a handler that may route by URL.Path, or that a mapping found by it.
	ReadsURL bool
}

// Route is a handler as its tags declare it.
type Route struct {
	Handler
	Site   mistake.Site
	Report mistake.Reporter
	// Target is the controller of a method, or else the *component.URL.
	Target any
	// Compiled is its method, or nil for a simple URL.
	Compiled *Method
	// Modifier is the controller, unless its LastModified is the method of a route.
	Modifier any
	// Builtin is Tags without the keys whose meaning a component's claim has taken over.
	Builtin tags.Set
	Methods []string // none for every method but OPTIONS
	// OwnVariables are those of the route's own path tag.
	OwnVariables []string
	Conditions   Conditions
	Strict       bool
	// Adapted says that a user's adapter calls its method.
	Adapted bool
	// Page says that it is a route of a mvc.Controller.
	Page bool
	// BodyOptional lets a request without a body pass the consumes condition.
	BodyOptional bool
}

// TakesGet reports whether the route is for GET.
func (r *Route) TakesGet() bool {
	return len(r.Methods) == 0 || slices.Contains(r.Methods, http.MethodGet)
}

// Conditions are what a route asks of a request beside its path and method.
type Conditions struct {
	Params, Headers    []Expression
	Consumes, Produces Media
	// ConsumesInherited says that Consumes is the controller's.
	ConsumesInherited bool
}

// Expression is name, !name, name=value or name!=value.
type Expression struct {
	Name, Value       string
	HasValue, Negated bool
}

// Method is a method to be compiled: that of a route, an exception handler or a model attribute.
type Method struct {
	Public   *web.HandlerMethod
	Receiver reflect.Value
	Report   mistake.Reporter
	Route    *Route // nil for the other two
	Status   int    // the status tag, or 0
	Produces []mediatype.Type
	// Page says that its results are pages, and View is its view tag.
	Page bool
	View string
	// Variables are those of its controller's path, for a method without a route.
	Variables []string
	// Caught is the index of the parameter that takes an exception handler's error, or -1.
	Caught int
	Signature
}

// Type returns the method's type, whose first parameter is the receiver.
func (m *Method) Type() reflect.Type { return m.Public.Method().Type }

// Body is what start-up knows of the body that a method returns.
type Body struct {
	Kind    ResultKind
	Handler any          // the user's, of a CustomResult
	Type    reflect.Type // nil if there is none, or if only a call can tell
	// Dot is the type of a page method's result that is its view's data, or nil.
	Dot reflect.Type
	// MayStream says that the result is a stream, or of a type that can hold one.
	MayStream bool
	// Labelled says that the method has a way to set Content-Type itself.
	Labelled bool
}

// Converter is a message converter with its media types parsed.
type Converter struct {
	web.MessageConverter
	Types []mediatype.Type
	// Foreign marks user code, which is never handed a pooled buffer.
	Foreign bool
}

// Speaks reports whether c is a converter for t.
func (c *Converter) Speaks(t mediatype.Type) bool {
	for _, own := range c.Types {
		if own.Includes(t) {
			return true
		}
	}
	return false
}
