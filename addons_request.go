package mvc

import (
	"errors"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
)

// What an add-on needs of a request, beside the methods of Exchange.

// Memo returns the results of compute, which it calls at most once for key in a request,
// across forwards and goroutines. As a context's key, key must be comparable and should
// be of your own type. If compute panics or needs its own value, later calls are an error.
func Memo(x *Exchange, key any, compute func() (any, error)) (any, error) {
	if key == nil {
		return nil, errors.New("mvc: Memo was given a nil key; pass a value of your own type")
	}
	return frame.Of(x).Compute(key, compute)
}

// OriginalRequest returns the request as it reached the dispatcher: with Config.Prefix,
// and before any forward. Unlike x.Request, it allocates nothing, as it prepares
// neither the path values nor the body. Read only its method, URL, header and connection.
func OriginalRequest(x *Exchange) *http.Request { return frame.Of(x).Original() }

// PrefersHTML reports whether the client would rather have a page than JSON, as a
// browser would. It is how the framework chooses between an error page and a problem.
func PrefersHTML(x *Exchange) bool {
	f := frame.Of(x)
	return f.WantsPages() || mediatype.AcceptOf(f.Request().Header).PrefersHTML()
}
