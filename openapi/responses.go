package openapi

import (
	"cmp"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/openapi/internal/apischema"
)

// responses is a Responses Object.
type responses Object

// The keys that stand for several statuses.
const (
	anySuccess = "2XX"
	anyOther   = "default"
)

// content is the schemas of a body, by media type.
type content map[string]Object

func (c content) add(media string, schema Object) {
	if earlier, ok := c[media]; ok {
		schema = apischema.AnyOf(earlier, schema)
	}
	c[media] = schema
}

// add adds a response under a key, merged with any that is there.
func (r responses) add(key string, bodies content) Object {
	status, _ := strconv.Atoi(key)
	response := Object{"description": statusName(key)}
	if len(bodies) > 0 && httpx.AllowsBody(status) {
		described := Object{}
		for media, schema := range bodies {
			described[media] = Object{"schema": schema}
		}
		response["content"] = described
	}
	if earlier := asObject(r[key]); earlier != nil {
		mergeContent(earlier, response)
		return earlier
	}
	r[key] = response
	return response
}

// statusName is the description of a response about which nothing more is known.
func statusName(key string) string {
	status, _ := strconv.Atoi(key)
	ranges := map[string]string{anySuccess: "Success", anyOther: "Any other failure"}
	return cmp.Or(http.StatusText(status), ranges[key], "Status "+key)
}

func keyOf(status int, fallback string) string {
	if status == 0 {
		return fallback
	}
	return strconv.Itoa(status)
}

func (b *builder) addSuccess(all responses, o routeOperation) {
	m := o.Compiled
	if m == nil {
		all.add(keyOf(o.Status, anySuccess), unknownContent(o.Conditions.Produces.Types, mediatype.Any))
		return
	}
	bodies := b.contentOf(m, o.Route)
	if o.method == http.MethodHead {
		bodies = nil
	}
	switch kind := m.Result.Kind; {
	case kind == plan.NoResult && !m.Page && !takes[http.ResponseWriter](m):
		all.add(keyOf(m.Status, "204"), nil)
	case kind == plan.ProblemResult:
	case m.Result.IsReply:
		all.add(keyOf(m.Status, "200"), bodies)
	case kind == plan.ViewResult || m.Status/100 == 3:
		b.addView(all, m, bodies)
	case kind == plan.EntityResult, kind == plan.CustomResult, kind == plan.DynamicResult, kind == plan.NoResult && !m.Page:
		all.add(keyOf(m.Status, anySuccess), bodies)
	default:
		all.add(keyOf(m.Status, "200"), bodies)
		if kind == plan.BodyResult && b.mayBeNil(m.Result.Type) && m.Status == 0 {
			all.add("204", nil)
		}
	}
	isFile := sendsFile(m)
	_, dated := o.LastModifier.(interface{ LastModified(*mvc.Exchange) time.Time })
	if o.reads() && isFile {
		all.add("206", bodies)
	}
	for key := range all {
		b.addReplyHeaders(asObject(all[key]), m)
	}
	if isFile {
		for _, response := range all {
			addHeader(asObject(response), "Content-Disposition", Object{"description": "The file's name.", "schema": Object{"type": "string"}})
		}
	}
	if o.reads() && (isFile || dated || len(preconditions(o)) > 0) {
		all.add("304", nil)
	}
}

// sendsFile reports whether m returns a mvc.File, by itself or as the body of a mvc.Reply.
func sendsFile(m *plan.Method) bool {
	t := m.Result.Type
	if m.Result.IsReply {
		body, _ := plan.EntityField(reflectx.Pointee(t), "Body")
		t = body.Type
	}
	return t == reflect.TypeFor[mvc.File]() || t == reflect.TypeFor[*mvc.File]()
}

// preconditions returns the request headers to which o may respond with 304, because
// its mvc.Reply has the header that each is compared with.
func preconditions(o routeOperation) []string {
	if o.Compiled == nil || !o.reads() || cmp.Or(o.Compiled.Status, http.StatusOK) != http.StatusOK {
		return nil
	}
	asking := map[string]string{"Etag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
	var names []string
	for _, h := range o.Compiled.Result.Headers {
		if name, ok := asking[http.CanonicalHeaderKey(h.Name)]; ok {
			names = append(names, name)
		}
	}
	return names
}

// mayBeNil reports whether t is a pointer or a union, whose nil is sent as no body.
func (b *builder) mayBeNil(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || b.app.Settings.Types.Union(t) != nil
}

// addReplyHeaders adds the headers of m's mvc.Reply. None is required, as a zero is not sent.
func (b *builder) addReplyHeaders(response Object, m *plan.Method) {
	for _, h := range m.Result.Headers {
		schema := b.schemas.Header(h.Name, reflectx.Pointee(m.Result.Type), h.Field)
		addHeader(response, h.Name, withDescription(Object{"schema": schema}, schema))
	}
}

// addHeader adds a Header Object to a response, unless that has the header already.
// OpenAPI describes Content-Type in another way.
func addHeader(response Object, name string, header Object) {
	headers := asObject(response["headers"])
	for earlier := range headers {
		if strings.EqualFold(earlier, name) {
			return
		}
	}
	if strings.EqualFold(name, "Content-Type") {
		return
	}
	if headers == nil {
		headers = Object{}
		response["headers"] = headers
	}
	headers[name] = header
}

// addView describes a result that is a redirect, or a view of any kind.
func (*builder) addView(all responses, m *plan.Method, bodies content) {
	if m.Status/100 != 3 {
		all.add(keyOf(m.Status, "200"), bodies)
	}
	if m.Status == 0 || m.Status/100 == 3 {
		redirect := all.add(keyOf(m.Status, "303"), nil)
		redirect["headers"] = Object{"Location": Object{"schema": Object{"type": "string"}}}
	}
}

func takes[T any](m *plan.Method) bool {
	return slices.ContainsFunc(m.Arguments, func(a plan.Argument) bool { return a.Type == reflect.TypeFor[T]() })
}

// unknownContent describes bodies of which only the media types are known.
func unknownContent(produces []mediatype.Type, fallback mediatype.Type) content {
	if len(produces) == 0 {
		produces = []mediatype.Type{fallback}
	}
	bodies := content{}
	for _, media := range produces {
		bodies[media.Essence()] = unknownBody(media)
	}
	return bodies
}

func (b *builder) problem() content { return content{mediatype.Problem.Essence(): b.schemas.Problem()} }

// contentOf describes the body of m, a route's method or an exception handler, in a request for r.
func (b *builder) contentOf(m *plan.Method, r *plan.Route) content {
	result := m.Result
	switch {
	case result.Kind == plan.ProblemResult:
		return b.problem()
	case result.Kind == plan.PageResult, result.Kind == plan.NoResult && m.Page:
		return unknownContent(m.Produces, mediatype.HTML)
	case result.Kind == plan.NoResult && !takes[http.ResponseWriter](m):
		return nil
	case (result.Kind == plan.FileResult || sendsFile(m)) && len(m.Produces) == 0:
		return content{mediatype.Any.Essence(): apischema.Binary()}
	case result.Body == nil:
		return unknownContent(m.Produces, mediatype.Any)
	}
	if item, ok := plan.StreamItem(result.Body); ok {
		return b.stream(item, result.Formats)
	}
	return b.advisedContent(m, r)
}

// written describes a t in one format.
func (b *builder) written(t reflect.Type, f plan.Format) Object {
	switch f.Encoding {
	case plan.AsJSON:
		return b.schemas.Body(t, apischema.Written)
	case plan.AsXML:
		return b.schemas.Body(t, apischema.WrittenXML)
	default:
		return untypedBody(t, f.Media)
	}
}

// stream describes a stream, in any format, as the array of its items.
func (b *builder) stream(item reflect.Type, formats []plan.Format) content {
	bodies := content{}
	for _, f := range formats {
		switch f.Encoding {
		case plan.AsJSON, plan.AsLines:
			bodies.add(f.Media.Essence(), Object{"type": "array", "items": b.schemas.Item(item)})
		case plan.AsEvents:
			bodies.add(f.Media.Essence(), Object{"type": "array", "items": b.event(item)})
		default:
			bodies.add(f.Media.Essence(), unknownBody(f.Media))
		}
	}
	return bodies
}

// event describes a server-sent event by its fields.
func (b *builder) event(item reflect.Type) Object {
	data := Object{"type": "string"}
	properties := Object{"data": data}
	switch item {
	case reflect.TypeFor[mvc.Event](), reflect.TypeFor[*mvc.Event](), reflect.TypeFor[any]():
		properties["id"] = Object{"type": "string"}
		properties["event"] = Object{"type": "string"}
		properties["retry"] = Object{"type": "integer"}
	case reflect.TypeFor[string](), reflect.TypeFor[[]byte]():
	default:
		data["contentMediaType"] = mediatype.JSON.Essence()
		data["contentSchema"] = b.schemas.Item(item)
	}
	return Object{"type": "object", "properties": properties}
}
