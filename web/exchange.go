package web

import (
	"context"
	"net/http"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/opaque"
)

// Exchange is one request on its way through the dispatcher. It is never reused,
// so it may be kept, and given to other goroutines.
//
// Its methods that only read are safe on any goroutine, during the request and
// after it. The ones that change something are SetContext, SetLocale, SetTimeZone,
// SetTheme, Bind, Record, Redirect and CheckPreconditions. Like writing to Response, they
// are for one goroutine at a time, while the framework waits for your code to
// return. After the request they fail, and SetContext does nothing.
type Exchange opaque.Exchange

// backend implements the methods of an Exchange. Each application has one, which
// is defined in exchange.go of package mvc.
type backend interface {
	Request(x *Exchange) *http.Request
	Response(x *Exchange) http.ResponseWriter
	Context(x *Exchange) context.Context
	SetContext(ctx context.Context, x *Exchange)
	PathValue(x *Exchange, name string) string
	Pattern(x *Exchange) string
	Tag(x *Exchange, key string) string
	HandlerMethod(x *Exchange) *HandlerMethod
	Result(x *Exchange) *Result
	Err(x *Exchange) error
	Record(x *Exchange, limit int64) *Recording
	Bind(x *Exchange, dst any) (*BindingResult, error)
	Validate(x *Exchange, v any) error
	URL(x *Exchange, name string, args []any) (string, error)
	Redirect(x *Exchange, path string) error
	CheckPreconditions(x *Exchange, etag string, modTime time.Time) error
	Components(x *Exchange) *inject.Container
	Session(x *Exchange) (*Session, error)
	Flash(x *Exchange) *Flash
	Locale(x *Exchange) language.Tag
	SetLocale(x *Exchange, tag language.Tag) error
	TimeZone(x *Exchange) *time.Location
	SetTimeZone(x *Exchange, zone *time.Location) error
	Theme(x *Exchange) string
	SetTheme(x *Exchange, name string) error
	Message(x *Exchange, code string, args []any) string
}

func (x *Exchange) backend() backend { return (*opaque.Exchange)(x).Backend().(backend) }

// Request returns the request. Its body is limited as the route's is, and can
// be read even if the framework has read it.
func (x *Exchange) Request() *http.Request { return x.backend().Request(x) }

// Response returns the writer. Once something is written to it, the framework
// writes nothing more.
func (x *Exchange) Response() http.ResponseWriter { return x.backend().Response(x) }

// Context returns the request's context.
func (x *Exchange) Context() context.Context { return x.backend().Context(x) }

// SetContext replaces the context for all that follows, the handler included.
func (x *Exchange) SetContext(ctx context.Context) { x.backend().SetContext(ctx, x) }

// PathValue returns the decoded value of a path variable, or "".
func (x *Exchange) PathValue(name string) string { return x.backend().PathValue(x, name) }

// Pattern returns the pattern that matched, such as /users/{id}, or "".
func (x *Exchange) Pattern() string { return x.backend().Pattern(x) }

// Tag returns the value of a tag of the route, else of its controller, else "".
func (x *Exchange) Tag(key string) string { return x.backend().Tag(x, key) }

// HandlerMethod returns the handler method that the request is mapped to.
// It is nil for any other handler.
func (x *Exchange) HandlerMethod() *HandlerMethod { return x.backend().HandlerMethod(x) }

// Result returns the handler's result or, after an error, the result that the
// error was resolved to. It is nil until there is one.
func (x *Exchange) Result() *Result { return x.backend().Result(x) }

// Err returns the error that the request failed with, resolved or not.
func (x *Exchange) Err() error { return x.backend().Err(x) }

// Record has the response copied, with up to limit bytes of its body. Call it in
// PreHandle, and read the [Recording] in AfterCompletion. If the response has begun
// already, the Recording stays empty.
func (x *Exchange) Record(limit int64) *Recording { return x.backend().Record(x, limit) }

// Bind fills the tagged fields of the struct that dst points to, as for a
// parameter, and validates it. It is for updating a struct that is already
// loaded: a field that the request lacks keeps its value, whatever its default.
// The error is for input that cannot be read at all, and should be returned.
//
// A submitted row starts from the loaded row with the same index, a new row starts from
// zero, and rows that are not sent are dropped whole. A cleared text becomes "", or null
// in a sql.NullString, but a cleared number or date is absent unless the form has its
// marker.
//
// A field without a tag keeps its value, at any depth. The marker of a struct, a row or a
// map's entry clears only the tagged fields in it, and a pointer to it becomes nil only
// if nothing is left. The marker of a slice or a map drops its rows whole. A scalar is
// replaced whole, even if it is a struct, and so is a JSON part that is read as a body.
//
// The struct, and what its pointers and maps hold, is changed even when there are errors.
// Start-up cannot see its type, so invalid tags are an error from Bind.
func (x *Exchange) Bind(dst any) (*BindingResult, error) { return x.backend().Bind(x, dst) }

// Validate checks any value as a JSON body is checked: by its validate tags, its Validate
// methods and the application's declarations. It returns nil, or a [*BindError] whose
// fields have their JSON names, or the error of a Validate method that has a status. A nil
// v, or a nil pointer, is valid. A mistake in a tag is a plain error, and so a 500.
//
// As in a body, a struct in an any that has no rule is not checked, so pass a slice of
// structs and not an []any.
func (x *Exchange) Validate(v any) error { return x.backend().Validate(x, v) }

// URL returns the escaped path of the route whose name tag is routeName. The
// first args are its variables, from the left. Any others are the query, as
// pairs of key and value or as one url.Values. The last may be a struct with
// query tags, whose zero fields are left out and whose keys the pairs replace.
//
// A struct is written as binding reads it, with its lists, nested keys, split, timeLayout
// and localized. A zero field binds as its default, so use a pointer where zero differs
// from that. A pair is written in the timeLayout or localized form of the route's field
// for its key.
//
// A value is a string, a number, a boolean, or has MarshalText or String. It is formatted
// so that binding can read it back, so time.March is 3: the String of a named string or
// number counts only for a duration, or if the type has UnmarshalText or a mvc.Convert.
// It is an error if the path would not give the values back, as with ".." or text that
// fails a variable's regular expression.
//
// For a controller that is mounted several times, the URL is under the current request's
// prefix, else under the first.
func (x *Exchange) URL(routeName string, args ...any) (string, error) {
	return x.backend().URL(x, routeName, args)
}

// Redirect saves the flash and sends a 303 at once. If path leaves this site for
// a host that Config.RedirectHosts does not list, it writes nothing and returns
// an error with status 400. That error becomes the response even if the caller
// drops it, unless the caller responds in some other way.
func (x *Exchange) Redirect(path string) error { return x.backend().Redirect(x, path) }

// CheckPreconditions evaluates the request's If-Match, If-None-Match,
// If-Modified-Since and If-Unmodified-Since against the current state of the
// resource. Its error has status 304 or 412 and should be returned.
//
// etag is as in the header, such as `"v7"` or `W/"v7"`. Either argument may be
// zero; if both are, the resource does not exist. For GET and HEAD they are also
// set on the response.
func (x *Exchange) CheckPreconditions(etag string, modTime time.Time) error {
	return x.backend().CheckPreconditions(x, etag, modTime)
}

// Components returns the application's container, for inject.Get.
func (x *Exchange) Components() *inject.Container { return x.backend().Components(x) }

// Session returns the request's session, which it loads on the first call. The
// error is the store's, and has status 503.
func (x *Exchange) Session() (*Session, error) { return x.backend().Session(x) }

// Flash returns the values that cross one redirect.
func (x *Exchange) Flash() *Flash { return x.backend().Flash(x) }

// Locale returns the request's language: the user's choice, else the best of
// Accept-Language. With a [MessageSource] it is always one that is offered.
func (x *Exchange) Locale() language.Tag { return x.backend().Locale(x) }

// SetLocale changes the language, for this request and later ones. A language
// that is not offered gives this request the default, and is not kept. It fails
// without a [LocaleResolver] that can save.
func (x *Exchange) SetLocale(tag language.Tag) error { return x.backend().SetLocale(x, tag) }

// TimeZone returns the user's zone, by default UTC.
func (x *Exchange) TimeZone() *time.Location { return x.backend().TimeZone(x) }

// SetTimeZone changes the zone, for this request and later ones. It fails
// without a [LocaleResolver] that can save.
func (x *Exchange) SetTimeZone(loc *time.Location) error { return x.backend().SetTimeZone(x, loc) }

// Theme returns the name of the request's theme.
func (x *Exchange) Theme() string { return x.backend().Theme(x) }

// SetTheme changes the theme, as SetLocale does the language.
func (x *Exchange) SetTheme(name string) error { return x.backend().SetTheme(x, name) }

// Message returns the text of code in the request's language, with args filled
// in. If there is none it returns code.
func (x *Exchange) Message(code string, args ...any) string {
	return x.backend().Message(x, code, args)
}
