package web

import (
	"context"
	"net/http"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/opaque"
)

// Exchange is one request on its way through the dispatcher. It is never
// reused, so it may be kept, but it is not safe for concurrent use.
type Exchange opaque.Exchange

// frame is the dispatcher's state of a request, which does all the work.
type frame interface {
	Request() *http.Request
	Response() http.ResponseWriter
	Context() context.Context
	SetContext(context.Context)
	PathValue(name string) string
	Pattern() string
	Tag(key string) string
	HandlerMethod() *HandlerMethod
	SharedResult() *Result
	Failure() error
	Bind(dst any) (*BindingResult, error)
	URL(name string, args []any) (string, error)
	Redirect(path string) error
	CheckPreconditions(etag string, modTime time.Time) error
	Components() *inject.Container
	Session() (*Session, error)
	Flash() *Flash
	Locale() language.Tag
	SetLocale(language.Tag) error
	TimeZone() *time.Location
	SetTimeZone(*time.Location) error
	Theme() string
	SetTheme(name string) error
	Message(code string, args []any) string
}

func (x *Exchange) frame() frame { return (*opaque.Exchange)(x).Frame().(frame) }

// Request returns the request. Its body is limited as the route's is, and can
// be read even if the framework has read it.
func (x *Exchange) Request() *http.Request { return x.frame().Request() }

// Response returns the writer. Once something is written to it, the framework
// writes nothing more.
func (x *Exchange) Response() http.ResponseWriter { return x.frame().Response() }

// Context returns the request's context.
func (x *Exchange) Context() context.Context { return x.frame().Context() }

// SetContext replaces the context for all that follows, the handler included.
func (x *Exchange) SetContext(ctx context.Context) { x.frame().SetContext(ctx) }

// PathValue returns the decoded value of a path variable, or "".
func (x *Exchange) PathValue(name string) string { return x.frame().PathValue(name) }

// Pattern returns the pattern that matched, such as /users/{id}, or "".
func (x *Exchange) Pattern() string { return x.frame().Pattern() }

// Tag returns the value of a tag of the route, else of its controller, else "".
func (x *Exchange) Tag(key string) string { return x.frame().Tag(key) }

// HandlerMethod returns the handler method that the request is mapped to.
// It is nil for any other handler.
func (x *Exchange) HandlerMethod() *HandlerMethod { return x.frame().HandlerMethod() }

// Result returns what the handler decided, or after an error what was answered
// instead. It is nil until then.
func (x *Exchange) Result() *Result { return x.frame().SharedResult() }

// Err returns the error that the request failed with, resolved or not.
func (x *Exchange) Err() error { return x.frame().Failure() }

// Bind fills the tagged fields of the struct that dst points to, as for a
// parameter, and validates it. It is for a record that is already loaded: a
// field that the request lacks keeps its value, whatever its default. The error
// is for input that cannot be read at all, and should be returned.
func (x *Exchange) Bind(dst any) (*BindingResult, error) { return x.frame().Bind(dst) }

// URL returns the escaped path of the route whose name tag is routeName. The
// first args are its variables, from the left. Any others are the query, as
// pairs of key and value or as one url.Values.
func (x *Exchange) URL(routeName string, args ...any) (string, error) {
	return x.frame().URL(routeName, args)
}

// Redirect saves the flash and answers 303 at once.
// If path leaves this site for a host that
// Config.RedirectHosts does not list, it writes nothing and returns an error
// that answers 400, also if the caller drops it and gives no other answer.
func (x *Exchange) Redirect(path string) error { return x.frame().Redirect(path) }

// CheckPreconditions holds the request's If-Match, If-None-Match,
// If-Modified-Since and If-Unmodified-Since against the current state of the
// resource. Its error answers 304 or 412 and should be returned.
//
// etag is as in the header, such as `"v7"` or `W/"v7"`. Either argument may be
// zero; both are for a resource that does not exist. For GET and HEAD they are
// also set on the answer.
func (x *Exchange) CheckPreconditions(etag string, modTime time.Time) error {
	return x.frame().CheckPreconditions(etag, modTime)
}

// Components returns the application's container, for inject.Get.
func (x *Exchange) Components() *inject.Container { return x.frame().Components() }

// Session returns the request's session, which it loads on the first call. The
// error is the store's, and answers 503.
func (x *Exchange) Session() (*Session, error) { return x.frame().Session() }

// Flash returns the values that cross one redirect.
func (x *Exchange) Flash() *Flash { return x.frame().Flash() }

// Locale returns the request's language: the user's choice, else the best of
// Accept-Language. With a [MessageSource] it is always one that is offered.
func (x *Exchange) Locale() language.Tag { return x.frame().Locale() }

// SetLocale changes the language, for this request and later ones. A language
// that is not offered gives this request the default, and is not kept. It fails
// without a [LocaleResolver] that can save.
func (x *Exchange) SetLocale(tag language.Tag) error { return x.frame().SetLocale(tag) }

// TimeZone returns the user's zone, by default UTC.
func (x *Exchange) TimeZone() *time.Location { return x.frame().TimeZone() }

// SetTimeZone changes the zone, for this request and later ones. It fails
// without a [LocaleResolver] that can save.
func (x *Exchange) SetTimeZone(loc *time.Location) error { return x.frame().SetTimeZone(loc) }

// Theme returns the name of the request's theme.
func (x *Exchange) Theme() string { return x.frame().Theme() }

// SetTheme changes the theme, as SetLocale does the language.
func (x *Exchange) SetTheme(name string) error { return x.frame().SetTheme(name) }

// Message returns the text of code in the request's language, with args filled
// in. If there is none it returns code.
func (x *Exchange) Message(code string, args ...any) string { return x.frame().Message(code, args) }
