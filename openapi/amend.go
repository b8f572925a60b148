package openapi

import (
	"cmp"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/openapi/internal/apischema"
)

// Operation is one method of one route, as an [OperationDescriber] and [Info.Amend] get it.
// A mistake in a call of its methods is reported with the document's others. It must not be
// kept after the call that it was passed to.
type Operation struct {
	// Method is the HTTP method, and Path the key under paths: /users/{id}.
	Method, Path string
	// Handler is the controller's method, or nil for a route of mvc.Handle.
	Handler *mvc.HandlerMethod
	// Object is the Operation Object, for what the methods cannot say, as in
	// op.Object["deprecated"] = true. In it, objects are Objects, arrays are []any and
	// numbers are json.Numbers. Setting it to nil leaves the operation out, with the
	// schemas that only it uses.
	Object Object

	builder *builder
	route   routeOperation
	// hook is the user's code that has the operation now.
	hook hook
	// headers wait until all the responses are there.
	headers []pendingHeader
	// awaitsSchemes says that its security tag names a scheme which a describer may yet add.
	awaitsSchemes bool
}

// Parameter is a part of a request that something other than the handler reads.
type Parameter struct {
	// In is header, query or cookie.
	In, Name    string
	Description string
	// Type is a scalar or a slice of them, as a field of that source would have. Nil is string.
	Type reflect.Type
	// Required is ignored on a route of which the describer's scope covers only some requests.
	Required bool
}

// Header is a header of a response.
type Header struct {
	Name        string
	Description string
	// Type is a scalar or a slice of them, as a field of a mvc.Reply would have. Nil is string.
	Type reflect.Type
}

// RouteTag returns the value of a tag of the route, else of its controller, else "".
func (o *Operation) RouteTag(key string) string { return o.route.Tags.Get(key) }

// Schema returns the schema of a value of type t that is written as JSON. For a
// named struct, that is a reference to a component, which it adds.
//
// A type with one use has its bare name. Further uses add Input, StrictInput, XML, XMLInput,
// Query, Form or Header. A merge patch always adds Patch, or StrictPatch if the type has both
// kinds. Page[Book] is PageBook. Types that share a name get their packages' names too, and
// then a number.
//
// A pointer or a mvc.Optional may be null, except for a response's pointer under omitempty, and
// where a request's rule refuses null. Unknown fields are allowed, except in the JSON or form
// of a strict route. Names follow the application's JSON codec, and rules follow its
// validator's tag name and aliases.
//
// # Rules
//
// Only a request has constraints and defaults, as nothing checks a response.
//   - min, max, len, gt, gte, lt, lte, port, latitude, longitude: bounds on the number, length
//     or size.
//   - oneof, noneof, eq, ne, unique: enum, not, uniqueItems.
//   - required on a plain string, number or bool: a constraint that refuses its zero.
//   - email, url, uri, uuid, hostname, ipv4, ipv6; datetime for a date or RFC 3339: format.
//   - notblank, alpha, alphanum, number, numeric, hexcolor, e164, startswith, endswith,
//     contains and their like: pattern.
//   - dive, keys, a|b: the same for items, for keys, and under anyOf.
//   - Rules on what is sent as another type: a duration parameter, a []byte, a field under
//     ,string: nothing.
//   - Rules across fields, your own, Validate methods, the rest: nothing. Say it in doc.
//
// # Declared types
//
//   - mvc.Enum: one named schema with enum, also for a map's keys. Where the values travel
//     differently, such as by name in a query and by number in JSON, there is one for each
//     form.
//   - mvc.OneOf: oneOf with a discriminator. Each case requires its key, as a const. A case
//     whose struct is also used elsewhere has the union's name in front: PaymentCard. In a
//     merge patch it is anyOf, and the key is optional.
//   - mvc.WireType: that of W, with the rules that judge W.
//   - A time with timeLayout: a date, a date-time, an integer, or a string with an example.
//   - A nullable type: in JSON, what it writes: pgtype.Text is a string or null, pgtype.Date a
//     date or null, and sql.NullString an object. In a parameter, a form or a header, its
//     value.
//   - A decimal: the JSON type that it writes. shopspring's is a string with the format
//     decimal, or a number under MarshalJSONWithoutQuotes.
//
// A parameter with a mvc.Convert is a string. No keyword bounds a number in a string, so a
// decimal's pattern holds it to the sign that its rules leave, and its description gives the
// bounds. The forms of enums, nullable types and decimals are found by writing a sample value
// when the document is made: set MarshalJSONWithoutQuotes before that.
func (o *Operation) Schema(t reflect.Type) Object {
	return o.builder.schemas.Body(t, apischema.Written)
}

// AddDescription adds a paragraph to the operation's description.
func (o *Operation) AddDescription(text string) {
	earlier, _ := o.Object["description"].(string)
	o.set("description", paragraphs(earlier, text))
}

// AddParameter adds a parameter. If the operation has it already, a request must suit both.
// OpenAPI has no parameter for the header Authorization: see [Operation.AddSecurity].
func (o *Operation) AddParameter(p Parameter) {
	switch {
	case !slices.Contains([]string{"header", "query", "cookie"}, p.In) || p.Name == "":
		o.failf("AddParameter: In is %q and Name is %q; give a Name, and an In of header, query or cookie", p.In, p.Name)
	case p.In == "header" && slices.Contains(unlisted, http.CanonicalHeaderKey(p.Name)):
		o.failf("AddParameter: OpenAPI has no parameter for the header %s; leave it out, or use AddSecurity for credentials", p.Name)
	case o.checkText("AddParameter", p.Name, p.Type):
		schema := o.builder.schemas.Parameter(cmp.Or(p.Type, reflect.TypeFor[string]()))
		described := withDescription(Object{"name": p.Name, "in": p.In, "schema": schema}, schema)
		if p.Required && !o.hook.sometimes {
			described["required"] = true
		}
		list := parameters(asList(o.member("parameters")))
		addParagraph(list.add(described), p.Description)
		o.set("parameters", list)
	}
}

// AddProblem adds a failure with a status from 400 to 599. It is a mvc.Problem, or what the
// route's exception handlers make of an error. description says when it happens, and may be "".
func (o *Operation) AddProblem(status int, description string) {
	if status < http.StatusBadRequest || status > 599 {
		o.failf("AddProblem: %d is not the status of a failure; write one from 400 to 599, or use AddResponse", status)
		return
	}
	all := o.responses()
	describeResponse(all.add(keyOf(status, ""), nil), status, description)
	o.builder.resolve(all, o.route, failure{status: status}, o.builder.app.ExceptionHandlers(o.route.Route))
	o.set("responses", all)
}

// AddResponse adds a response whose body is JSON of the given type, or that has none if
// body is nil. If the operation has that status already, it may have either body.
func (o *Operation) AddResponse(status int, description string, body reflect.Type) {
	if status < http.StatusContinue || status > 599 {
		o.failf("AddResponse: %d is not a status; write one from 100 to 599", status)
		return
	}
	bodies := content{}
	if body != nil && o.Method != http.MethodHead {
		bodies.add(jsonContent, o.Schema(body))
	}
	all := o.responses()
	describeResponse(all.add(keyOf(status, ""), bodies), status, description)
	o.set("responses", all)
}

// AddResponseHeader adds a header to the responses with the given statuses. Without any, it
// adds it to all, including those that a later describer adds.
func (o *Operation) AddResponseHeader(h Header, statuses ...int) {
	o.addHeader("AddResponseHeader", pendingHeader{Header: h, statuses: statuses})
}

// AddSuccessHeader adds a header to each response with a status from 200 to 299.
func (o *Operation) AddSuccessHeader(h Header) {
	o.addHeader("AddSuccessHeader", pendingHeader{Header: h, onSuccess: true})
}

// AddSecurity says that a request is let in with the credentials of a scheme, and adds the
// failure 401. The document gets the scheme under that name, unless [Info] has one already,
// and then security tags may name it too. A zero scheme only refers to one of Info.
//
// The calls of one describer are alternatives. A request must satisfy each describer,
// and the route's security tag.
func (o *Operation) AddSecurity(name string, scheme SecurityScheme, scopes ...string) {
	o.builder.addScheme(o.hook.name, name, scheme)
	o.hook.requirements = append(o.hook.requirements, tags.Requirement{name: append([]string{}, scopes...)})
}

// EnforceSecurity says that the describer checks the credentials of a scheme wherever a security
// tag names it. The document gets the scheme as by [Operation.AddSecurity]. If this operation's
// tag names it, its 401 has the header WWW-Authenticate, and scopes add the failure 403.
func (o *Operation) EnforceSecurity(name string, scheme SecurityScheme) {
	o.builder.addScheme(o.hook.name, name, scheme)
	requirements, _ := tags.Security(o.RouteTag("security"))
	for _, requirement := range requirements {
		scopes, isNamed := requirement[name]
		if isNamed {
			o.AddProblem(http.StatusUnauthorized, "")
			o.AddResponseHeader(Header{Name: "WWW-Authenticate", Description: "The ways to authenticate."}, http.StatusUnauthorized)
		}
		if len(scopes) > 0 {
			o.AddProblem(http.StatusForbidden, "")
		}
	}
}

// AllowAnonymous makes the credentials of this describer's [Operation.AddSecurity] optional.
func (o *Operation) AllowAnonymous() { o.hook.allowsAnonymous = true }

func (o *Operation) failf(format string, args ...any) {
	o.builder.failf("%s: %s", o.hook.name, fmt.Sprintf(format, args...))
}

// set sets a member of an operation that has not been left out.
func (o *Operation) set(key string, value any) {
	if o.Object != nil {
		o.Object[key] = value
		o.Object[key] = o.member(key)
	}
}

// member returns a copy of a member in the types that Object promises, whatever the user has put there.
func (o *Operation) member(key string) any {
	return o.builder.plain(Object{key: o.Object[key]}, o.hook.name)[key]
}

func (o *Operation) responses() responses {
	if all := asObject(o.member("responses")); all != nil {
		return all
	}
	return responses{}
}

// checkText reports whether t, which may be nil, can travel in a parameter or a header.
func (o *Operation) checkText(method, name string, t reflect.Type) bool {
	if t == nil || o.builder.schemas.IsText(t) {
		return true
	}
	o.failf("%s: %s is a %s, which does not travel as text; give a scalar, or a slice of them", method, name, t)
	return false
}

// describeResponse says when a response is sent, in place of the mere name of its status.
func describeResponse(response Object, status int, text string) {
	if text != "" && response["description"] == statusName(keyOf(status, "")) {
		delete(response, "description")
	}
	addParagraph(response, text)
}

func addParagraph(object Object, text string) {
	if earlier, _ := object["description"].(string); text != "" {
		object["description"] = paragraphs(earlier, text)
	}
}

// paragraphs appends text to earlier, unless it is there already.
func paragraphs(earlier, text string) string {
	if slices.Contains(strings.Split(earlier, "\n\n"), text) {
		return earlier
	}
	return strings.TrimSpace(earlier + "\n\n" + text)
}
