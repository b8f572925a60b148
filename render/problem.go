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
	"github.com/mvc/mvc/internal/translate"
	"github.com/mvc/mvc/web"
)

var problemJSON = []string{"application/problem+json"}

// problem writes p as a page for a browser, and else as JSON.
// It takes the result's status,
// unless that is a success which advice or an interceptor has left in place.
func (r *renderer) problem(f *frame.Frame, p web.Problem) error {
	if f.Result.Status < http.StatusMultipleChoices {
		f.Result.Status = p.ResponseStatus()
	}
	p.Status = f.Result.Status
	translate.CompleteProblem(f, &p)
	httpx.VaryAccept(f.W.Header())
	if f.Accept().PrefersHTML() && allowsBody(p.Status) {
		httpx.MergeHeader(f.W.Header(), p.Header)
		page := p
		return r.errorPage(f, &page)
	}
	translate.LabelLanguage(f)
	body := appendProblem(f.Scratch.TakeBuffer(), &p)
	if len(p.Extensions) > 0 {
		var err error
		if body, err = problemjson.Extend(body, p.Extensions, r.marshal); err != nil {
			return fmt.Errorf("mvc: writing a problem: %w", err)
		}
	}
	if p.Header != nil {
		httpx.MergeHeader(f.W.Header(), p.Header)
	}
	if allowsBody(p.Status) {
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
			if err = w.err; err == nil {
				err = w.write(&text, v)
			}
		}
	}
	return text.Bytes(), err
}

// RenderBareFailure responds with 500, without a translation or a view.
func (*renderer) RenderBareFailure(f *frame.Frame) error {
	f.W.Header()["Content-Type"] = problemJSON
	f.WriteHeader(http.StatusInternalServerError)
	_, _ = io.WriteString(f.W, `{"title":"Internal Server Error","status":500}`) // it fails only if the client has left
	return nil
}

// appendProblem appends what p.MarshalJSON returns for a problem that has a
// status and no extensions, without its reflection.
func appendProblem(text []byte, p *web.Problem) []byte {
	text = append(text, '{')
	text = appendMember(text, `"type":`, p.Type)
	text = appendMember(text, `"title":`, p.Title)
	text = append(jsonscalar.AppendInt(append(text, `"status":`...), int64(p.Status)), ',')
	text = appendMember(text, `"detail":`, p.Detail)
	text = appendMember(text, `"instance":`, p.Instance)
	if len(p.Errors) > 0 {
		text = append(text, `"errors":[`...)
		for i := range p.Errors {
			e := &p.Errors[i]
			text = appendMember(append(text, '{'), `"in":`, e.In)
			text = append(jsonscalar.AppendString(append(text, `"field":`...), e.Field), ',')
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
	return append(jsonscalar.AppendString(append(text, name...), value), ',')
}
