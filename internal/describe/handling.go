package describe

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// addHandling lists what runs around and for the handler, in that order.
func (x *explanation) addHandling() {
	interceptors := Interceptors(&plan.Route{Endpoint: *x.f.Handler.Endpoint})
	x.addScoped("Interceptors, in order", interceptors, "PreHandle", "PostHandle", "AsyncStarted", "AfterCompletion")
	if x.route == nil && x.f.Handler != x.Default {
		return
	}
	var entry component.URL
	if x.route != nil && x.route.Compiled == nil {
		entry = *x.route.Target.(*component.URL)
	}
	x.addLastModified(entry)
	if entry.Files == nil && entry.View == "" {
		for _, adapter := range component.All[web.HandlerAdapter](x.Components) {
			x.add("Adapters, of which the first that supports the handler calls it", SiteOf(adapter, "Handle").String())
		}
	}
	if x.route == nil {
		return
	}
	if x.route.Page || entry.View != "" {
		for _, d := range x.ModelAttributes(x.route) {
			if x.f.InScope(d.Scope) {
				x.add("Model attributes", d.Site.String(), d.Public.Tag("name"))
			}
		}
	}
	if m := x.route.Compiled; m != nil {
		for _, a := range m.Arguments {
			x.addArgument(a)
		}
		x.addScoped("Request body advice", m.RequestAdvice, "BeforeBodyRead", "AfterBodyRead")
		x.addResult(m)
		if m.MayBeAdvised() {
			x.addScoped("Response body advice", m.ResponseAdvice, "BeforeBodyWrite")
		}
		x.addTypes(m)
		x.addLibraries(m)
	}
}

func (x *explanation) addLastModified(entry component.URL) {
	var handler any = entry.Handler
	if x.route == nil {
		handler = x.DefaultHandler
	} else if x.route.Compiled != nil {
		handler = x.route.LastModifier
	}
	if _, asked := handler.(interface{ LastModified(*web.Exchange) time.Time }); asked && httpx.IsGetOrHead(x.f.R.Method) {
		x.add("Asked first, for a 304", SiteOf(handler, "LastModified").String())
	}
}

// addScoped lists the components in whose scope the request is, each by the
// first of the methods that it has.
func (x *explanation) addScoped(title string, list []plan.Scoped[any], methods ...string) {
	for _, each := range list {
		if !x.f.InScope(each.Scope) {
			continue
		}
		has := slices.DeleteFunc(slices.Clone(methods), func(name string) bool {
			_, ok := reflect.TypeOf(each.Value).MethodByName(name)
			return !ok
		})
		also := ""
		if len(has) > 1 {
			also = "also " + strings.Join(has[1:], ", ")
		}
		x.add(title, SiteOf(each.Value, methods...).String(), also)
	}
}

func (x *explanation) addArgument(a plan.Argument) {
	var source string
	switch a.Source {
	case plan.FromResolver:
		source = SiteOf(a.Resolver, "ResolveArgument").String()
	case plan.FromPath:
		source = fmt.Sprintf("path %q", a.Variable) + x.conversion(a.Plan)
	case plan.FromFields:
		source = "its fields"
		if a.Schema {
			source += ", by gorilla/schema"
		}
	case plan.FromBody:
		source = "the body" + formatFormats(a.Formats)
		if a.Patched != nil {
			source = "a merge patch" + formatFormats(a.Formats)
		}
	case plan.FromBinding:
		source = "the field errors"
	default:
		source = "the request's own"
	}
	if a.Validated {
		source += ", validated"
	}
	x.add("Arguments", reflectx.TypeName(a.Type), source)
	if a.Source != plan.FromFields {
		return
	}
	for _, field := range a.Plan.Fields {
		source = fmt.Sprintf("%s %q", field.In, field.Name)
		if field.Of != "" {
			source += " of {" + field.Of + "}"
		}
		if field.Plan.Innermost().Kind == binding.PartKind {
			source += ", a JSON part"
		}
		if fallback, ok := field.Declared.Tag.Lookup("default"); ok {
			source += fmt.Sprintf(", or %q", fallback)
		}
		x.add("Arguments", "  "+field.Declared.Name, source+x.conversion(field.Plan))
	}
}

// conversion names the mvc.Convert that reads a value, or its items.
func (x *explanation) conversion(s *binding.Plan) string {
	for s.Elem != nil {
		s = s.Elem
	}
	for _, c := range component.All[*component.Conversion](x.Components) {
		if c.Serves == s.Type {
			return ", by " + c.Site.String()
		}
	}
	return ""
}

var resultKinds = map[plan.ResultKind]string{
	plan.BodyResult: "the body", plan.StreamResult: "a stream", plan.EntityResult: "the status, headers and body",
	plan.FileResult: "a file", plan.ProblemResult: "a problem", plan.ViewResult: "a view",
	plan.DynamicResult: "whatever it holds",
}

func (x *explanation) addResult(m *plan.Method) {
	switch r := m.Result; r.Kind {
	case plan.NoResult:
		x.add("Result", "none", withoutResult(m))
	case plan.PageResult:
		x.add("Result", reflectx.TypeName(r.Type), formatPage(m))
	case plan.CustomResult:
		x.add("Result", reflectx.TypeName(r.Type), SiteOf(r.Handler, "HandleReturnValue").String())
	default:
		x.add("Result", reflectx.TypeName(r.Type), resultKinds[r.Kind]+formatFormats(r.Formats))
	}
	for _, header := range m.Result.Headers {
		x.add("Result", "  "+header.Field.Name, fmt.Sprintf("header %q", header.Name))
	}
}

// withoutResult says what the response of a method without a T is.
func withoutResult(m *plan.Method) string {
	takesWriter := slices.ContainsFunc(m.Arguments, func(a plan.Argument) bool { return a.Type == reflect.TypeFor[http.ResponseWriter]() })
	switch {
	case takesWriter && m.Page:
		return "what it writes, or else " + formatPage(m)
	case takesWriter:
		return "what it writes"
	case m.Page:
		return formatPage(m)
	default:
		return fmt.Sprintf("status %d, without a body", cmp.Or(m.Status, http.StatusNoContent))
	}
}

func formatPage(m *plan.Method) string {
	if m.View == "" {
		return "a page"
	}
	return fmt.Sprintf("a page, by default the view %q", m.View)
}

func formatFormats(formats []plan.Format) string {
	var types []string
	for _, f := range formats {
		if text := f.Media.Essence(); !slices.Contains(types, text) {
			types = append(types, text)
		}
	}
	if len(types) == 0 {
		return ""
	}
	return ", as " + strings.Join(types, " or ")
}

func (x *explanation) addExceptions() {
	const title = "On an error, in order"
	addResolver := func(r web.ExceptionResolver) {
		x.add(title, SiteOf(r, "ResolveException").String(), "any error")
	}
	addMethods := func() {
		for _, d := range x.ExceptionHandlers(x.route) {
			if x.f.InScope(d.Scope) {
				x.add(title, d.Site.String(), reflectx.TypeName(d.Takes()))
			}
		}
	}
	addStatuses := func() {
		for _, s := range component.All[*component.Status](x.Components) {
			x.add(title, s.Site.String(), strings.TrimSpace(fmt.Sprint(s.Status, " ", s.View)))
		}
	}
	x.Exceptions(x.f, addResolver, addMethods, addStatuses)
	if x.Settings.ErrorPath != "" {
		x.add(title, "Config.ErrorPath", x.Settings.ErrorPath)
	}
}
