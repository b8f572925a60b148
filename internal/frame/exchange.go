package frame

import (
	"context"
	"net/http"

	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/web"
)

// Exchange returns the frame as user code sees it. The methods in this file
// are those that it delegates to, and are documented there.
func (f *Frame) Exchange() *web.Exchange {
	f.shared = true
	(*opaque.Exchange)(&f.exchange).Attach(f, f.App.Backend)
	return &f.exchange
}

// Of is the way back from an Exchange.
func Of(x *web.Exchange) *Frame { return (*opaque.Exchange)(x).Frame().(*Frame) }

type exchangeKey struct{}

// AttachExchange makes the request's Exchange reachable by ExchangeOf.
func AttachExchange(f *Frame) {
	f.SetContext(context.WithValue(f.R.Context(), exchangeKey{}, f.Exchange()))
}

// ExchangeOf returns the Exchange attached to r, or nil.
func ExchangeOf(r *http.Request) *web.Exchange {
	x, _ := r.Context().Value(exchangeKey{}).(*web.Exchange)
	return x
}
