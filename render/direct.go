package render

import (
	"io"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// Direct returns the function that writes what a method returned from where the
// call has left it, or nil if the body is neither text, JSON nor none. It gives
// the answer that the Render step would, and spares a request whose result
// nobody looks at the making of one. Whatever is unusual, it leaves to that step.
func (r *renderer) Direct(m *plan.Method, body plan.Body) frame.Direct {
	if m.Result.Type == nil {
		return func(f *frame.Frame, status int, _ reflect.Value) (bool, error) {
			done := status >= http.StatusOK && status < http.StatusMultipleChoices
			if done {
				f.WriteHeader(status)
			}
			return done, nil
		}
	}
	if body.Type == nil || body.Type.Kind() == reflect.Interface || isRaw(body.Type) {
		return nil
	}
	menu := r.menuFor(body.Type, m.Produces)
	if menu.err != nil {
		return nil
	}
	pointer, text := body.Type.Kind() == reflect.Pointer, body.Type == stringType
	return func(f *frame.Frame, status int, v reflect.Value) (bool, error) {
		if status < http.StatusOK || status > 999 || !allowsBody(status) {
			return false, nil
		}
		header := f.W.Header()
		chosen, varies := menu.choose(f.Accept())
		switch {
		case chosen == nil, chosen.encoder == nil && (!text || chosen.write != nil), chosen.media == mediatype.Bytes:
			return false, nil
		case pointer && v.IsNil(), len(header) > 0 && len(header["Content-Type"]) > 0:
			return false, nil
		}
		if varies {
			httpx.VaryAccept(header)
		}
		f.Result.Status = status
		if chosen.encoder != nil {
			return true, encode(f, chosen, v)
		}
		if s := v.String(); begin(f, chosen.header, len(s)) {
			_, _ = io.WriteString(f.W, s) // it fails only if the client has left
		}
		return true, nil
	}
}

// noteUsual notes how m's body of type t is written for a client that takes
// anything, if that is as text or by the built-in JSON converter.
func noteUsual(m *plan.Method, t reflect.Type, menu *menu) {
	if menu.err != nil || len(m.Produces) > 0 {
		return
	}
	switch first := &menu.offers[0]; {
	case t == stringType && first.write == nil:
		m.Result.ContentType = first.header
	case first.encoder != nil && len(menu.offers) == 1:
		m.Result.ContentType, m.Result.Append = first.header, first.encoder.Append
	}
}
