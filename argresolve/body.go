package argresolve

import (
	"bytes"
	"errors"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// body is the plan for a mvc.Body.
type body struct {
	*Compiler
	typ      reflect.Type // what is read: T, or what an optional T points to unless T has a wire type
	optional bool
	formats  []format
	accepted []mediatype.Type // listed in the 415 response to any other type
	hooks    frame.BodyHooks
}

func (s *argsPlan) addBody(p web.Parameter, hooks func() frame.BodyHooks) {
	b := s.claimBody(p, hooks)
	if b == nil {
		return
	}
	s.NeedsBody = !b.optional
	b.planFormats(s.method.Route, s.report(p.Index))
	s.noteBody(p.Index, b)
	s.inputs = append(s.inputs, indexed[binderFunc]{p.Index, b.bind})
}

// claimBody gives the request's body to a mvc.Body or a mvc.MergePatch, and begins its
// plan. It returns nil after a mistake.
func (s *argsPlan) claimBody(p web.Parameter, hooks func() frame.BodyHooks) *body {
	report := s.report(p.Index)
	if s.body >= 0 {
		report.Check(handlerrules.SecondBody(s.body, isMergePatch(p.Type) || isMergePatch(s.method.Type().In(s.body+1))))
		return nil
	}
	t := contentOf(p.Type)
	b := &body{Compiler: s.Compiler, typ: reflectx.Pointee(t), optional: t.Kind() == reflect.Pointer, hooks: hooks()}
	if s.types.Wire(t) != nil {
		b.typ = t
	}
	s.body = p.Index
	s.advised = b.hooks.After != nil
	s.TakesBody = true
	switch {
	case !readsBody(b.typ):
		return b
	case isMergePatch(p.Type) || isMergePatch(b.typ):
		report.Addf("a merge patch is a whole body; take mvc.MergePatch[%s]", reflectx.TypeName(contentOf(b.typ)))
	default:
		report.Addf("one mvc.Body is inside another; take the inner one")
	}
	return nil
}

// receive returns the request's body, and the format in which to read it. The body is
// empty only if it is optional.
func (b *body) receive(f *frame.Frame) (*format, []byte, error) {
	sent, wellFormed := input.ContentType(f)
	format := b.formatFor(sent)
	if !wellFormed || format == nil {
		if !input.IsEmpty(f) {
			return nil, nil, input.Unsupported(f, b.accepted)
		}
		format = &b.formats[0] // an empty body needs no Content-Type
	}
	data, err := b.text(f, sent, format)
	if err == nil && len(data) == 0 && !b.optional {
		err = &web.Problem{
			Status: http.StatusBadRequest, Detail: "The body is missing, empty or null.",
			Errors: []web.FieldError{{In: inBody, Code: "required", Message: "is required"}},
		}
	}
	return format, data, err
}

func (b *body) bind(f *frame.Frame, dst reflect.Value) error {
	format, data, err := b.receive(f)
	if err != nil || len(data) == 0 {
		return err
	}
	var value reflect.Value
	if format.inPlace {
		value = dst.Field(0).Addr()
	} else {
		value = reflect.New(b.typ) // not dst, which is pooled
	}
	from := len(f.FieldErrors)
	if err := b.read(f, format, data, value.Interface()); err != nil {
		return err
	}
	if format.rules != nil {
		f.FieldErrors, err = format.rules.CheckFor(f, value.Elem(), f.FieldErrors, from)
		if err != nil {
			return err
		}
	}
	if b.optional && value.Type().AssignableTo(dst.Field(0).Type()) {
		dst.Field(0).Set(value)
	} else if !format.inPlace {
		dst.Field(0).Set(value.Elem())
	}
	return nil
}

// text returns the body for the format's reader: decoded to UTF-8, unless it is raw or
// binary. It returns nothing for a body without a value, which is one of white space
// or JSON's null.
func (b *body) text(f *frame.Frame, sent mediatype.Type, format *format) ([]byte, error) {
	data, err := input.Body(f, input.BodyLimit(f, f.Endpoint()))
	if err == nil && b.hooks.Before != nil {
		data, err = b.hooks.Before(f, data)
	}
	label := sent.Param("charset")
	binary := format.kind == rawFormat || (format.kind == otherFormat && label == "" && sent.Main != "text")
	if err != nil || len(data) == 0 || binary {
		return data, err
	}
	if err := input.CheckEncoding(f, data); err != nil {
		return nil, err
	}
	data, err = charset.Body(data, label, format.kind == xmlFormat)
	if err != nil || format.kind == otherFormat {
		return data, err
	}
	if len(data) > 0 && (data[0] == '{' || data[0] == '[') {
		return data, nil // neither blank nor null, so the trimming below is skipped
	}
	if trimmed := bytes.Trim(data, " \t\r\n"); len(trimmed) == 0 || (format.kind == jsonFormat && string(trimmed) == "null") {
		return nil, nil
	}
	return data, nil
}

// read decodes data into value and runs the advice after it. Field errors are added to
// f, and any other error is returned.
func (b *body) read(f *frame.Frame, format *format, data []byte, value any) error {
	err := reflectx.ErrorOrNil(format.read(data, value, f.Body().ShareIfLarge()))
	if err == nil {
		if b.hooks.After != nil {
			return b.hooks.After(f, value)
		}
		return nil
	}
	if invalid, ok := errors.AsType[*web.BindError](err); ok && len(invalid.Errors) > 0 {
		for _, e := range invalid.Errors {
			e.In = inBody
			reject(f, e)
		}
		return nil
	}
	if b.carriesStatus(err) {
		return err
	}
	return unreadableAs(format.media, err)
}

// unreadableAs is the 400 for a reader's error, whose text stays on the server.
func unreadableAs(media mediatype.Type, err error) error {
	return errors.Join(binding.BadRequest("The body cannot be read as %s.", media.Essence()), err)
}
