package openapi

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/tags"
)

// OperationDescriber is a component that says what it adds to requests and responses. It
// needs no other role.
type OperationDescriber interface {
	// DescribeOperation is called for each operation in the component's scope: the paths
	// and tags of an interceptor or advice, the routes of a controller, and otherwise
	// all. Components are called in their order, and before [Info.Amend].
	DescribeOperation(op *Operation)
}

// hook is one call of the user's code with an [Operation].
type hook struct {
	name string // as a mistake names it
	// sometimes says that only some of the route's requests are in its scope.
	sometimes bool
	// requirements and allowsAnonymous are what it has said of security.
	requirements    []tags.Requirement
	allowsAnonymous bool
}

// described returns the operation as the components in whose scope it is leave it.
func (b *builder) described(o routeOperation) *Operation {
	op := &Operation{
		Method:  o.method,
		Path:    o.path.text,
		Handler: o.Method,
		Object:  b.plain(b.operation(o), o.Site.String()),
		builder: b,
		route:   o,
	}
	op.awaitsSchemes = !b.hasSchemesOf(o.Route)
	if !op.awaitsSchemes {
		op.applyTaggedSecurity()
	}
	if !o.Sunset.IsZero() {
		op.call(hook{name: o.Site.String()}, describeSunset)
	}
	for _, c := range b.app.Components {
		describer, ok := c.Value.(OperationDescriber)
		left, ever := c.Scope.Narrow(&o.Endpoint)
		if !ok || !ever || c.Declares("DescribeOperation") || (c.IsController && c.ID != o.Owner) {
			continue
		}
		name := describe.SiteOf(describer, "DescribeOperation").String()
		op.call(hook{name: name, sometimes: left != nil}, describer.DescribeOperation)
	}
	return op
}

// amended returns the Operation Object of a described operation, or nil if it is left out.
// By now the describers have added all their security schemes.
func (b *builder) amended(op *Operation) Object {
	if op.awaitsSchemes {
		op.applyTaggedSecurity()
	}
	op.placeHeaders()
	if b.Amend != nil {
		op.call(hook{name: "Info.Amend: " + op.Method + " " + op.Path}, b.Amend)
		op.placeHeaders()
	}
	b.checkAmendedSecurity(op.route, op.Object)
	return op.Object
}

// call passes the operation to the user's code, unless it has been left out.
func (o *Operation) call(h hook, amend func(*Operation)) {
	if o.Object == nil {
		return
	}
	o.hook = h
	amend(o)
	o.Object = o.builder.plain(o.Object, h.name)
	// A program may pass its method DescribeOperation as Info.Amend too.
	if list := asList(o.Object["parameters"]); len(list) > 0 {
		o.Object["parameters"] = union(nil, list)
	}
	if guard := o.hook.requirements; len(guard) > 0 && o.Object != nil {
		if o.hook.allowsAnonymous || h.sometimes {
			guard = append(guard, tags.Requirement{})
		}
		o.require(guard)
	}
}

// placeHeaders gives the responses their pending headers.
func (o *Operation) placeHeaders() {
	if o.Object == nil || len(o.headers) == 0 {
		return
	}
	all := o.responses()
	for _, h := range o.headers {
		o.placeHeader(all, h)
	}
	o.set("responses", all)
}

// pendingHeader is a header, and the responses that are to have it.
type pendingHeader struct {
	Header
	statuses  []int // none for all
	onSuccess bool
	whose     string
}

func (o *Operation) addHeader(method string, h pendingHeader) {
	h.whose = o.hook.name
	switch {
	case h.Name == "":
		o.failf("%s: the header has no Name; give one", method)
	case o.checkText(method, h.Name, h.Type):
		o.headers = append(o.headers, h)
	}
}

func (o *Operation) placeHeader(all responses, h pendingHeader) {
	var keys []string
	for _, status := range h.statuses {
		key := keyOf(status, "")
		if all[key] == nil && status/100 == 2 && all[anySuccess] != nil {
			key = anySuccess
		}
		if all[key] == nil {
			o.builder.failf("%s: AddResponseHeader: %s %s has no response %d for the header %s; add it with AddProblem or AddResponse, or use AddSuccessHeader",
				h.whose, o.Method, o.Path, status, h.Name)
		}
		keys = append(keys, key)
	}
	if h.Type == nil {
		h.Type = reflect.TypeFor[string]()
	}
	for key, response := range all {
		isChosen := (len(keys) == 0 || slices.Contains(keys, key)) && (!h.onSuccess || strings.HasPrefix(key, "2"))
		if isChosen && asObject(response) != nil {
			schema := o.builder.schemas.Header(h.Name, h.Type, reflect.StructField{Type: h.Type})
			header := withDescription(Object{"schema": schema}, schema)
			addParagraph(header, h.Description)
			addHeader(asObject(response), h.Name, header)
		}
	}
}
