package openapi

import (
	"reflect"

	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/openapi/internal/apischema"
)

// advisedContent describes m's body, whose type is known, as its advice leaves it.
func (b *builder) advisedContent(m *plan.Method, r *plan.Route) content {
	t, formats := m.Result.Body, m.Result.Formats
	if len(formats) == 0 { // it can be written only once advice has changed it
		formats = []plan.Format{{Media: mediatype.JSON, Encoding: plan.AsJSON}}
	}
	describers := b.describers(m, r)
	bodies := content{}
	for _, f := range formats {
		schema := b.written(t, f)
		if len(describers) == 0 || t == reflect.TypeFor[[]byte]() {
			bodies.add(f.Media.Essence(), schema)
			continue
		}
		advised, always := b.advise(schema, f, describers)
		switch {
		case f.Encoding != plan.AsOther || advised["type"] == "string":
			bodies.add(f.Media.Essence(), advised)
		case !always || len(formats) == 1: // text that advice has wrapped is no longer sent as text
			bodies.add(f.Media.Essence(), schema)
		}
	}
	return bodies
}

// describers returns the advice of m that implements BodyDescriber and can apply
// to r, each with the part of its scope that only a request can decide.
func (b *builder) describers(m *plan.Method, r *plan.Route) []plan.Scoped[BodyDescriber] {
	var list []plan.Scoped[BodyDescriber]
	for _, a := range m.ResponseAdvice {
		left, ever := a.Scope.Narrow(&r.Endpoint)
		describer, ok := a.Value.(BodyDescriber)
		if ok && ever && !b.firstPass {
			list = append(list, plan.Scoped[BodyDescriber]{Value: describer, Scope: left})
		}
		if _, meant := reflect.TypeOf(a.Value).MethodByName("DescribeBody"); meant && !ok {
			b.failf("%s: it is not the method of an openapi.BodyDescriber; write "+
				"DescribeBody(body openapi.Object, schemaOf func(reflect.Type) openapi.Object) openapi.Object",
				describe.SiteOf(a.Value, "DescribeBody"))
		}
	}
	return list
}

// advise passes a schema through the advice, and reports whether some of that applies to every request.
func (b *builder) advise(schema Object, f plan.Format, list []plan.Scoped[BodyDescriber]) (_ Object, always bool) {
	use := apischema.Written
	if f.Encoding == plan.AsXML {
		use = apischema.WrittenXML
	}
	for _, a := range list {
		whose := reflectx.ShortName(reflect.TypeOf(a.Value)) + ".DescribeBody"
		schemaOf := func(t reflect.Type) Object { return b.schemas.Body(t, use) }
		changed := b.plain(a.Value.DescribeBody(b.plain(schema, whose), schemaOf), whose)
		switch {
		case changed == nil:
			b.failf("%s gave no schema; return body where the advice keeps it, or an empty Object for any value", whose)
		case a.Scope == nil:
			schema = changed
			always = true
		default:
			schema = apischema.AnyOf(b.plain(schema, whose), changed)
		}
	}
	return schema, always
}
