package frame

import (
	"context"
	"net/http"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/web"
)

// Exchange returns the frame as user code sees it, and so takes the frame out of
// the pool. Its methods are implemented in exchange.go of the root package.
func (f *Frame) Exchange() *web.Exchange {
	if (*opaque.Exchange)(&f.exchange).Frame() == nil {
		attach(f)
	}
	return &f.exchange
}

// attach sets up, on the request's goroutine, all that the methods of the Exchange
// could not safely set up on another.
func attach(f *Frame) {
	if httpx.AwaitsContinue(f.R) && f.R == f.Original() {
		f.SetContext(f.R.Context()) // the copy whose body input.Request may replace
	}
	f.Response()
	(*opaque.Exchange)(&f.exchange).Attach(f, f.App.Backend)
}

// Of returns the frame of an Exchange.
func Of(x *web.Exchange) *Frame { return (*opaque.Exchange)(x).Frame().(*Frame) }

type exchangeKey struct{}

// AttachExchange puts f's Exchange into its request's context, for ExchangeOf.
func AttachExchange(f *Frame) {
	f.SetContext(context.WithValue(f.R.Context(), exchangeKey{}, f.Exchange()))
}

// ExchangeOf returns the Exchange that is attached to r, or nil.
func ExchangeOf(r *http.Request) *web.Exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*web.Exchange)
	return x
}
