package render

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/codec/problemjson"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/web"
)

const problemJSON = "application/problem+json"

// problem writes p as a page for a browser, and otherwise as JSON. The result's
// status replaces p's, unless it is a success that advice or an interceptor left
// in place when it set the body.
func (r *renderer) problem(f *frame.Frame, p web.Problem) error {
	if f.Result.Status < http.StatusMultipleChoices {
		f.Result.Status = p.ResponseStatus()
	}
	p.Status = f.Result.Status
	f.App.PageClients.AcceptErrorPage(f)
	translate.CompleteProblem(f, &p)
	f.Scratch.Slab.VaryAccept(f.W.Header())
	if f.Accept().PrefersHTML() && httpx.AllowsBody(p.Status) {
		httpx.MergeHeader(f.W.Header(), p.Header)
		page := p // only this copy escapes to the heap
		return r.errorPage(f, &page)
	}
	translate.LabelLanguage(f)
	body := appendProblem(f.Scratch.TakeBuffer(), &p)
	if len(p.Extensions) > 0 {
		var err error
		body, err = problemjson.Extend(body, p.Extensions, len(p.Errors) > 0, r.marshal)
		if err != nil {
			return fmt.Errorf("mvc: writing a problem: %w", err)
		}
	}
	if p.Header != nil {
		httpx.MergeHeader(f.W.Header(), p.Header)
	}
	if httpx.AllowsBody(p.Status) {
		send(f, problemJSON, body)
	} else {
		f.WriteHeader(p.Status)
	}
	f.Scratch.KeepBuffer(body)
	return nil
}

// marshal writes v with the built-in JSON converter. A user's converter for
// JSON is passed over, as it need not write a map as an object.
func (r *renderer) marshal(v any) ([]byte, error) {
	var text bytes.Buffer
	var err error
	for _, c := range r.converters {
		if _, isJSON := c.MessageConverter.(*jsoncodec.Converter); isJSON {
			w := r.compile(c, reflect.TypeOf(v))
			err = w.err
			if err == nil {
				err = w.write(&text, v)
			}
		}
	}
	return text.Bytes(), err
}

// RenderBareFailure responds with 500, without a translation or a view.
func (*renderer) RenderBareFailure(f *frame.Frame) error {
	contentType, body := problemJSON, `{"title":"Internal Server Error","status":500}`
	if f.App.PageClients.Include(f) {
		contentType, body = templates.ContentType, "<h1>500 Internal Server Error</h1>"
	}
	f.W.Header()["Content-Type"] = f.Scratch.Slab.Value(contentType)
	f.WriteHeader(http.StatusInternalServerError)
	_, _ = io.WriteString(f.W, body) // it fails only if the client has left
	return nil
}

// appendProblem appends what p.MarshalJSON returns for a problem that has a
// status and no extensions, without its reflection. Every member is followed by
// a comma, and the last comma is overwritten by the closing bracket.
func appendProblem(text []byte, p *web.Problem) []byte {
	text = append(text, '{')
	text = appendMember(text, `"type":`, p.Type)
	text = appendMember(text, `"title":`, p.Title)
	text = append(text, `"status":`...)
	text = jsonscalar.AppendInt(text, int64(p.Status))
	text = append(text, ',')
	text = appendMember(text, `"detail":`, p.Detail)
	text = appendMember(text, `"instance":`, p.Instance)
	if len(p.Errors) > 0 {
		text = append(text, `"errors":[`...)
		for i := range p.Errors {
			e := &p.Errors[i]
			text = append(text, '{')
			text = appendMember(text, `"in":`, e.In)
			text = append(text, `"field":`...) // even if it is empty
			text = jsonscalar.AppendString(text, e.Field)
			text = append(text, ',')
			text = appendMember(text, `"code":`, e.Code)
			text = appendMember(text, `"param":`, e.Param)
			text = appendMember(text, `"message":`, e.Message)
			text = append(text[:len(text)-1], "},"...)
		}
		text = append(text[:len(text)-1], "],"...)
	}
	return append(text[:len(text)-1], '}')
}

// appendMember appends a member and a comma, unless its value is empty.
func appendMember(text []byte, name, value string) []byte {
	if value == "" {
		return text
	}
	text = append(text, name...)
	text = jsonscalar.AppendString(text, value)
	return append(text, ',')
}
