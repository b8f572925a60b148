package plan

import (
	"net/http"
	"slices"
	"time"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// Endpoint is what start-up knows of something that a request can be mapped to:
// a route, Config.DefaultHandler, or the match of a user's mapping.
type Endpoint struct {
	// Name is what the log calls it, such as Users.Show.
	Name        string
	PatternText string
	Pattern     *pattern.Pattern  // nil unless it is a route
	PathValues  map[string]string // those that a user's mapping found
	Tags        tags.Set
	// Method is nil unless it is a controller's method.
	Method             *web.HandlerMethod
	Owner              int           // the ID of its controller, or 0
	Mount              string        // the prefix that its controller is mounted under
	MaxBody            int64         // 0 for the application's limits
	Status             int           // the status tag, or 0
	Strict             bool          // the strict tag
	Timeout, Heartbeat time.Duration // 0 for none
	// MaxFileSize returns the rule maxsize of the form field with a name, or 0. It is nil
	// unless the method has such a rule.
	MaxFileSize func(name string) int64
	// SunsetHeader is the value of the header Sunset, or "".
	SunsetHeader string
	// Interceptors are those whose scope can include it, in order.
	Interceptors []Interceptor
	// Shadows are the guarded routes whose paths its catch-all can match with an encoded slash.
	Shadows []Shadow
	// ReadsURL marks a handler that may route by URL.Path itself, or that a
	// mapping found by it. Scopes are then held against that path too.
	ReadsURL bool

	// ruledOut are the fast paths that one of its features does not allow.
	ruledOut FastPaths
}

// Shadow is a route that lies within another's catch-all, and has a guard's tag that the other lacks.
type Shadow struct {
	Route *Route
	// Guards are the interceptors that claim such a tag.
	Guards []Interceptor
	// Closed says that one such tag is read by no interceptor, so that nothing can be asked.
	Closed bool
}

// Route is an endpoint that a pattern selects, as its tags declare it: a
// controller's method, or a simple URL (mvc.Handle, mvc.ViewController or mvc.Static).
type Route struct {
	Endpoint
	Site   diag.Site
	Report diag.Reporter
	// Struct names the struct whose field declares it, or is "" for a simple URL.
	Struct string
	// Target is the controller of a method, or the *component.URL of a simple URL.
	Target any
	// ChooseFile is an add-on's choice of what a route of mvc.Static sends, or nil.
	ChooseFile func(r *http.Request, name string) web.FileChoice
	// Compiled is its method, or nil for a simple URL.
	Compiled *Method
	// LastModifier is the controller, to be asked for LastModified if it has that method.
	// It is nil if that method is the handler of a route.
	LastModifier any
	// Builtin is Tags without the keys that a component has taken over by claiming
	// them. Read the framework's own tags from here.
	Builtin tags.Set
	// Methods are the HTTP methods. None means every method but OPTIONS.
	Methods []string
	// OwnVariables are those of the route's own path tag, without the controller's.
	OwnVariables []string
	Conditions   Conditions
	// OnVersionedPath says that it has the tag version, or the pattern of a route that has.
	OnVersionedPath bool
	// Sunset is the time of the tag sunset, or zero.
	Sunset time.Time
	// Page says that it is a route of a mvc.Controller.
	Page bool
	// BodyOptional lets a request without a body pass the consumes condition.
	BodyOptional bool
}

// TakesGet reports whether the route is for GET.
func (r *Route) TakesGet() bool {
	return len(r.Methods) == 0 || slices.Contains(r.Methods, http.MethodGet)
}

// ReadsOnly reports whether the route takes only GET and HEAD, whose form is their query.
func (r *Route) ReadsOnly() bool {
	hasBody := func(method string) bool { return !httpx.IsGetOrHead(method) }
	return len(r.Methods) > 0 && !slices.ContainsFunc(r.Methods, hasBody)
}

// Conditions are what a route asks of a request beside its path and method.
type Conditions struct {
	Params, Headers    []Expression
	Consumes, Produces Media
	// ConsumesInherited says that Consumes is the controller's.
	ConsumesInherited bool
	Version           tags.VersionRange
}

// Any reports whether there is any condition.
func (c *Conditions) Any() bool {
	return len(c.Params)+len(c.Headers) > 0 || c.Consumes.Declared() || c.Produces.Declared() || c.Version.Declared()
}

// Expression is name, !name, name=value or name!=value.
type Expression struct {
	Name, Value       string
	HasValue, Negated bool
}

// NearestKey is the member of a 404's problem that has a []NearRoute, under
// Config.Development.
const NearestKey = "nearest"

// NearRoute is a route that a request did not take.
type NearRoute struct {
	Route   string `json:"route"`   // GET /users/{id}
	Handler string `json:"handler"` // with its file and line
	Reason  string `json:"reason"`
}
