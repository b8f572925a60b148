package fastpath

import (
	"io"
	"net/http"

	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// simple serves a method that returns nothing or text, which needs no memory.
func (e *route) simple(m *plan.Method) Serve {
	call := typedcall.Simple(m.Public.Method().Func, m.Receiver)
	if call == nil {
		return nil
	}
	// Copies lie in the closure, which spares a request of a large table two misses of the cache.
	pattern, status, contentType := e.handler.PatternText, e.status, e.contentType
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		if contentType != nil && mediatype.AcceptOf(r.Header) != "*/*" {
			return false
		}
		sent := 0
		defer func() {
			if !served {
				served = true
				e.panicked(w, r, sent, recover())
			}
		}()
		r.Pattern = pattern
		text, err := call(r.Context())
		if contentType == nil {
			if served = err != nil; served {
				e.resume(w, r, nil, err)
			} else {
				w.WriteHeader(status)
			}
			return true
		}
		header := w.Header()
		if served = err != nil || len(header) > 0 || len(text) > httpx.SelfMeasured || r.Method == http.MethodHead; served {
			e.resume(w, r, text, err)
			return true
		}
		header["Vary"], header["Content-Type"] = httpx.OnlyAccept, contentType
		w.WriteHeader(status)
		sent = status
		_, _ = io.WriteString(w, text) // it fails only if the client has left
		return true
	}
}
