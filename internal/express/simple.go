package express

import (
	"io"
	"net/http"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/typedcall"
)

// simple serves a method that returns nothing or text, which needs no memory.
func (e *route) simple(m *plan.Method) Serve {
	call := typedcall.Simple(m.Public.Method().Func, m.Receiver)
	if call == nil {
		return nil
	}
	return func(w http.ResponseWriter, r *http.Request) (served bool) {
		if e.contentType != nil && mediatype.AcceptOf(r.Header) != "*/*" {
			return false
		}
		sent := 0
		defer func() {
			if !served {
				served = true
				e.panicked(w, r, sent, recover())
			}
		}()
		r.Pattern = e.handler.PatternText
		text, err := call(r.Context())
		if e.contentType == nil {
			if served = err != nil; served {
				e.resume(w, r, nil, err)
			} else {
				w.WriteHeader(e.status)
			}
			return true
		}
		header := w.Header()
		if served = err != nil || len(header) > 0 || len(text) > plan.SelfMeasured || r.Method == http.MethodHead; served {
			e.resume(w, r, text, err)
			return true
		}
		header["Vary"], header["Content-Type"] = plan.OnlyAccept, e.contentType
		w.WriteHeader(e.status)
		sent = e.status
		_, _ = io.WriteString(w, text) // it fails only if the client has left
		return true
	}
}
