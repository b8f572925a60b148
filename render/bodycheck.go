package render

import (
	"encoding"
	"encoding/json"
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/codec/lossy"
	"github.com/mvc/mvc/internal/codec/xmlcodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// notBody says why a type is not meant as a body at all, and gives the fix.
type notBody string

func (e notBody) Error() string { return string(e) }

var viewType = reflect.TypeFor[web.View]()

// checkBody refuses types that the built-in converters cannot write, or would
// write but not as the user meant.
func checkBody(t reflect.Type) error {
	base := reflectx.Pointee(t)
	_, isStream := plan.StreamItem(t)
	switch pointer := reflect.PointerTo(t); {
	case writesItself(t):
		return nil
	case t.Kind() == reflect.Chan && t.ChanDir() == reflect.SendDir:
		return notBody("nothing can be received from it; return a <-chan " + reflectx.TypeName(t.Elem()))
	case t.Kind() == reflect.Func && t.CanSeq2() && !isStream:
		return notBody("a stream's second value must be an error; return iter.Seq[T] or iter.Seq2[T, error]")
	case reflectx.IsGeneric(base, "Body"):
		return notBody("mvc.Body is for parameters; return the value itself")
	case t.Implements(viewType):
		return notBody("a view cannot be a Body; return it by itself, or as the View of a mvc.Result")
	case base == reflect.TypeFor[web.ModelAndView]() || base == reflect.TypeFor[web.Fragments]() ||
		reflectx.IsGeneric(base, "Entity") || base == reflect.TypeFor[web.Result]():
		return notBody("it is a whole response, and cannot be the Body of another; return it by itself")
	case pointer.Implements(viewType):
		return notBody("only its pointer is a mvc.View; return *" + reflectx.TypeName(t))
	case pointer.Implements(readerType):
		return notBody("only its pointer is an io.Reader; return *" + reflectx.TypeName(t))
	case t.Implements(reflect.TypeFor[http.Handler]()):
		return notBody("a handler is not a result; take http.ResponseWriter and *http.Request and call it, or register it with mvc.Handle")
	case base == reflect.TypeFor[http.Response]():
		return notBody("a client's response is not a result; return a mvc.Entity[io.Reader] with its status, headers and body")
	default:
		return nil
	}
}

// writesItself reports whether t has a MarshalJSON or a MarshalText method.
func writesItself(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[json.Marshaler]()) || t.Implements(reflect.TypeFor[encoding.TextMarshaler]())
}

// report reports as mistakes the reasons why t cannot be written. Response advice
// may replace the body by one of another type, so on an advised route only a
// type that is never a body is a mistake.
func (s *offers) report(t reflect.Type, advised bool, to diag.Reporter) {
	to = to.In("result %s", reflectx.TypeName(t))
	if _, ok := plan.StreamItem(t); ok && !writesItself(t) {
		advised = false // advice never sees a stream
	}
	switch err := s.err.(type) { //nolint:errorlint // these are never wrapped
	case notBody:
		to.Check(err)
	default:
		if !advised {
			to.Check(err)
		}
	}
}

// warnOfLosses reports the parts of t that a built-in converter writes wrongly. Response
// advice may replace any body but a stream, so nothing is sure on an advised route.
func (r *renderer) warnOfLosses(s *offers, t reflect.Type, advised bool, to diag.Reporter) {
	to = to.In("result %s", reflectx.TypeName(t))
	r.refuseEmptyObject(s, t, advised, to)
	foreignJSON := slices.ContainsFunc(r.converters, func(c *plan.Converter) bool { return c.Foreign && c.Supports(mediatype.JSON) })
	warnOfCodec(s, t, advised, to)
	for _, o := range s.list {
		switch {
		case o.stream != nil:
			if item, _ := plan.StreamItem(t); !foreignJSON && structWithoutExports(item, r.types) == nil {
				lossy.JSON.With(r.types).WarnOfWriting(item, to)
			}
		case advised || o.foreign || o.converter == nil:
		case o.encoder != nil:
			if structWithoutExports(t, r.types) == nil { // which is a mistake already
				lossy.JSON.With(r.types).WarnOfWriting(t, to)
			}
		default:
			if _, isXML := o.converter.MessageConverter.(*xmlcodec.Converter); isXML {
				lossy.XML.With(r.types).WarnOfWriting(t, to)
			}
		}
	}
}

// warnOfCodec reports what has no effect when a user's JSON codec writes t.
func warnOfCodec(s *offers, t reflect.Type, advised bool, to diag.Reporter) {
	i := slices.IndexFunc(s.list, func(o offer) bool { return o.encoder != nil })
	if i < 0 || advised {
		return
	}
	for _, warning := range s.list[i].converter.MessageConverter.(*jsoncodec.Converter).WriteWarnings(t) {
		to.Warnf("%s", warning)
	}
}

// refuseEmptyObject reports as a mistake a t of which JSON would lose everything.
func (r *renderer) refuseEmptyObject(s *offers, t reflect.Type, advised bool, to diag.Reporter) {
	if item, ok := plan.StreamItem(t); ok && !writesItself(t) {
		t = item
		advised = false
	}
	plainJSON := func(o offer) bool { return (o.media.IsJSON() || o.stream != nil) && !o.foreign }
	if hidden := structWithoutExports(t, r.types); hidden != nil && !advised && slices.ContainsFunc(s.list, plainJSON) {
		to.Addf("%s has no exported field, so it would be written as {}; export the fields to send, or register a mvc.Returns for the result",
			reflectx.TypeName(hidden))
	}
}

// structWithoutExports returns the struct that t is or holds, if JSON sees none of its fields.
func structWithoutExports(t reflect.Type, types *declared.Types) reflect.Type {
	var seen []reflect.Type
	for !writesItself(t) && !writesItself(reflect.PointerTo(t)) && types.Wire(t) == nil && !slices.Contains(seen, t) {
		switch t.Kind() {
		case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
			seen = append(seen, t)
			t = t.Elem()
			continue
		case reflect.Struct:
			visible := func(f reflect.StructField) bool { return f.IsExported() || f.Anonymous }
			if t.NumField() > 0 && !slices.ContainsFunc(slices.Collect(t.Fields()), visible) {
				return t
			}
		}
		break
	}
	return nil
}
