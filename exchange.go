package mvc

import (
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/plan"
)

// ExchangeOf returns the exchange of a request that was given to a plain
// http.Handler. It returns nil for any other request.
func ExchangeOf(r *http.Request) *Exchange { return plan.ExchangeOf(r) }

// ArgOf returns the request's value of the [Arg] for T, which handlers get too.
func ArgOf[T any](x *Exchange) (T, error) {
	f := plan.FrameOf(x)
	value, err := f.App.Arg(f, reflect.TypeFor[T]())
	typed, _ := value.(T) // a nil interface gives the zero T
	return typed, err
}

// ProblemOf returns the answer that the framework would give to err. A
// catch-all exception handler can change or translate it, and so keep the
// status of the errors that it does not know.
func ProblemOf(x *Exchange, err error) *Problem {
	f := plan.FrameOf(x)
	return f.App.ProblemOf(f, err)
}

// Redirect is a result that answers 303 with path, taken literally. A URL
// on another site is refused with 400, unless Config.RedirectHosts lists its
// host, so it is safe to pass one that came from the client.
func Redirect(path string) View { return plan.Redirect{Target: path} }

// ExternalRedirect is [Redirect] without the check. Never pass it a URL that
// came from the client.
func ExternalRedirect(url string) View { return plan.Redirect{Target: url, External: true} }
