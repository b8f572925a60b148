package mvc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"reflect"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/argresolve"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/wiring"
)

// ExchangeOf returns the exchange of a request that was given to a plain
// http.Handler. It returns nil for any other request.
func ExchangeOf(r *http.Request) *Exchange { return frame.ExchangeOf(r) }

// ArgOf returns the request's value of the [Arg] or the [Scoped] for T, which handlers get too.
// It also gives what an add-on provides, such as the principal of a scheme of addon/auth.
// Interceptors and plain handlers use it, since they have no such parameters.
func ArgOf[T any](x *Exchange) (T, error) {
	f := frame.Of(x)
	value, err := backendOf(f).arguments.Arg(f, reflect.TypeFor[T]())
	typed, _ := value.(T) // a nil interface gives the zero T
	return typed, err
}

// ProblemOf returns the response that the framework would give to err. A
// catch-all exception handler can change or translate it, and so keep the
// status of the errors that it does not know.
func ProblemOf(x *Exchange, err error) *Problem {
	f := frame.Of(x)
	return backendOf(f).exceptions.ProblemOf(f, err)
}

// Redirect is a result that responds with 303 to path, taken literally. A URL
// on another site is refused with 400, unless Config.RedirectHosts lists its
// host, so it is safe to pass one that came from the client.
func Redirect(path string) View { return plan.Redirect{Target: path} }

// ExternalRedirect is [Redirect] without the check. Never pass it a URL that
// came from the client.
func ExternalRedirect(url string) View { return plan.Redirect{Target: url, External: true} }

// backend implements the methods of [Exchange] for one application, where they
// are documented. Each hands the request's frame to the package that does the work.
// Those that only read may be called on any goroutine; see frame.Guard.
type backend struct {
	container  *inject.Container
	arguments  *argresolve.Compiler
	exceptions wiring.Exceptions
}

func backendOf(f *frame.Frame) *backend { return f.App.Backend.(*backend) }

func (*backend) Request(x *Exchange) *http.Request         { return input.Request(frame.Of(x)) }
func (*backend) Response(x *Exchange) http.ResponseWriter  { return frame.Of(x).Response() }
func (*backend) Context(x *Exchange) context.Context       { return frame.Of(x).Context() }
func (*backend) PathValue(x *Exchange, name string) string { return frame.Of(x).PathValue(name) }
func (*backend) Pattern(x *Exchange) string                { return frame.Of(x).Pattern() }
func (*backend) Result(x *Exchange) *Result                { return frame.Of(x).SharedResult() }
func (b *backend) Components(*Exchange) *inject.Container  { return b.container }

func (*backend) Tag(x *Exchange, key string) string {
	if e := frame.Of(x).Endpoint(); e != nil {
		return e.Tags.Get(key)
	}
	return ""
}

func (*backend) HandlerMethod(x *Exchange) *HandlerMethod {
	if e := frame.Of(x).Endpoint(); e != nil {
		return e.Method
	}
	return nil
}

func (*backend) URL(x *Exchange, name string, args []any) (string, error) {
	f := frame.Of(x)
	return f.App.Links.URL(f, name, args)
}

func (*backend) Session(x *Exchange) (*Session, error) {
	return frame.Of(x).App.Sessions.Session(frame.Of(x))
}
func (*backend) Flash(x *Exchange) *Flash { return frame.Of(x).App.Sessions.Flash(frame.Of(x)) }

func (*backend) Locale(x *Exchange) language.Tag     { return preference.Locale(frame.Of(x)) }
func (*backend) TimeZone(x *Exchange) *time.Location { return preference.TimeZone(frame.Of(x)) }
func (*backend) Theme(x *Exchange) string            { return preference.Theme(frame.Of(x)) }

func (*backend) Message(x *Exchange, code string, args []any) string {
	return translate.Message(frame.Of(x), code, args)
}

func (*backend) Record(x *Exchange, limit int64) *Recording {
	return frame.Of(x).Work().Record(int(min(limit, math.MaxInt)))
}

func (*backend) Err(x *Exchange) error {
	f := frame.Of(x)
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return f.Err
}

// change makes a change to the request of x, unless that is over.
func change(x *Exchange, apply func(*frame.Frame) error) error {
	f := frame.Of(x)
	if f.Guard.Over() {
		return frame.ErrOver
	}
	return apply(f)
}

func (*backend) SetContext(ctx context.Context, x *Exchange) {
	if f := frame.Of(x); !f.Guard.Over() {
		f.SetContext(ctx)
	}
}

func (*backend) Redirect(x *Exchange, path string) error {
	return change(x, func(f *frame.Frame) error { return f.Redirect(path) })
}

func (b *backend) Bind(x *Exchange, dst any) (*BindingResult, error) {
	f := frame.Of(x)
	if f.Guard.Over() {
		return nil, frame.ErrOver
	}
	return b.arguments.Bind(f, dst)
}

func (b *backend) Validate(x *Exchange, v any) error { return b.arguments.Validate(frame.Of(x), v) }

func (*backend) CheckPreconditions(x *Exchange, etag string, modTime time.Time) error {
	return change(x, func(f *frame.Frame) error { return f.App.Renderer.CheckPreconditions(f, etag, modTime) })
}

func (*backend) SetLocale(x *Exchange, tag language.Tag) error {
	return change(x, func(f *frame.Frame) error { return preference.SetLocale(f, tag) })
}

func (*backend) SetTimeZone(x *Exchange, zone *time.Location) error {
	return change(x, func(f *frame.Frame) error { return preference.SetTimeZone(f, zone) })
}

func (*backend) SetTheme(x *Exchange, name string) error {
	return change(x, func(f *frame.Frame) error { return preference.SetTheme(f, name) })
}

// PeekBody returns the request's body and leaves it for the handler, as an interceptor
// that checks a signature needs. The bytes are the ones that will be bound, so they must
// not be changed. They count toward Config.MaxInFlightBytes.
//
// For a body of more than limit bytes, fits is false and all of it can still be read from
// the request. The error is for a body that is past the route's limit, cannot be read,
// or was read by a filter or an interceptor that did not put it back. It should be returned.
//
// After ParseForm, PeekBody returns the form encoded anew, which need not be the bytes
// that were signed. It cannot always tell that a part of the body is missing, if a filter
// took it, or a reader that an interceptor put in the place of r.Body.
func PeekBody(x *Exchange, limit int64) (body []byte, fits bool, err error) {
	f := frame.Of(x)
	if f.Guard.Over() {
		return nil, false, frame.ErrOver
	}
	return input.Peek(f, limit)
}

// What an add-on needs of a request, beside the methods of Exchange.

// Memo returns the results of compute, which it calls at most once for key in a request,
// across forwards and goroutines. So an interceptor, a helper and a handler can share one
// look-up. For a value that handlers take as a parameter, use [Arg].
//
// As a context's key, key must be comparable and should be of your own type. Use each key
// with one T. If compute panics or needs its own value, later calls are an error.
func Memo[T any](x *Exchange, key any, compute func() (T, error)) (T, error) {
	if key == nil {
		return *new(T), errors.New("mvc: Memo was given a nil key; pass a value of your own type")
	}
	value, err := frame.Of(x).Compute(key, func() (any, error) { return compute() })
	typed, ok := value.(T) // a nil interface gives the zero T
	if !ok && value != nil {
		return typed, fmt.Errorf("mvc: the Memo of a key of type %T holds %T, not %v; give each value a key of its own", key, value, reflect.TypeFor[T]())
	}
	return typed, err
}

// OriginalRequest returns the request as it reached the dispatcher: with Config.Prefix,
// and before any forward. Unlike x.Request, it allocates nothing, as it prepares
// neither the path values nor the body. Read only its method, URL, header and connection.
func OriginalRequest(x *Exchange) *http.Request { return frame.Of(x).Original() }

// PrefersHTML reports whether the client would rather have a page than JSON, as a
// browser would. It is how the framework chooses between an error page and a problem.
func PrefersHTML(x *Exchange) bool {
	f := frame.Of(x)
	return f.App.PageClients.Include(f) || mediatype.AcceptOf(f.Request().Header).PrefersHTML()
}
