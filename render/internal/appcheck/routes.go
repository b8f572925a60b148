package appcheck

import (
	"encoding"
	"errors"
	"fmt"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"text/template/parse"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/render/internal/viewcheck"
)

// link is a call of url or absurl with the name of a route.
type link struct {
	function parse.Node
	route    string
}

// routeIndex finds the routes that links and forms lead to.
type routeIndex struct {
	settings *plan.Settings
	names    []string
	// named has a name's route, once for each prefix that it is mounted under.
	named map[string][]*plan.Route
	// posted has the routes that a form with the method POST can reach, by canonical pattern.
	posted map[string][]*plan.Route
}

func indexRoutes(app *wiring.Application) *routeIndex {
	x := &routeIndex{settings: app.Settings, named: map[string][]*plan.Route{}, posted: map[string][]*plan.Route{}}
	for _, h := range app.Handlers {
		r := h.Route
		if name := r.Tags.Get("name"); name != "" {
			x.names = append(x.names, name)
			x.named[name] = append(x.named[name], r)
		}
		// A filter may turn a POST into any of the other methods that change something.
		if !r.ReadsOnly() {
			x.posted[r.Pattern.Canonical()] = append(x.posted[r.Pattern.Canonical()], r)
		}
	}
	return x
}

// postedAt returns the routes that take a form which is posted to the URL of one of
// routes. It returns nil if any of those has none.
func (x *routeIndex) postedAt(routes []*plan.Route) []*plan.Route {
	var targets []*plan.Route
	for _, r := range routes {
		if r == nil || x.posted[r.Pattern.Canonical()] == nil {
			return nil
		}
		targets = append(targets, x.posted[r.Pattern.Canonical()]...)
	}
	return targets
}

// postedTo returns the routes that can take a form which is posted to a path from the root.
func (x *routeIndex) postedTo(action string) []*plan.Route {
	u, err := url.Parse(action)
	if err != nil || u.Scheme != "" || u.Host != "" || u.Path == "" || u.Path[0] != '/' {
		return nil
	}
	var path pattern.Path
	if !x.settings.Prefix.Strip(u) || path.Parse(u) != nil {
		return nil
	}
	var targets []*plan.Route
	for _, routes := range x.posted {
		if routes[0].Pattern.Matches(&path) {
			targets = append(targets, routes...)
		}
	}
	slices.SortStableFunc(targets, func(a, b *plan.Route) int { return pattern.Compare(a.Pattern, b.Pattern) })
	return targets
}

// checkValues judges the arguments of url that follow a route's name. They must
// suit one of its mounts, since the request decides among those.
func (x *routeIndex) checkValues(name string, values []viewcheck.Value) error {
	var err error
	for _, r := range x.named[name] {
		err = x.checkValuesFor(r, values)
		if err == nil {
			return nil
		}
	}
	return fmt.Errorf("the route %q (%s) %w", name, x.named[name][0].PatternText, err)
}

func (x *routeIndex) checkValuesFor(r *plan.Route, values []viewcheck.Value) error {
	variables := r.Pattern.Names()
	if len(values) < len(variables) {
		return fmt.Errorf("needs a value for %q; pass one for each variable, after the name", variables[len(values)])
	}
	var literals []string
	for i, variable := range variables {
		if err := x.checkText(values[i]); err != nil {
			return fmt.Errorf("gets for %q %w", variable, err)
		}
		if text, ok := literalText(values[i]); ok {
			literals = append(literals, text)
		}
	}
	if len(literals) == len(variables) {
		if _, err := r.Pattern.Expand(literals); err != nil {
			return fmt.Errorf("has no URL for the values %q; pass others, or change the pattern", literals)
		}
	}
	return x.checkQuery(values[len(variables):], len(variables))
}

func literalText(v viewcheck.Value) (string, bool) {
	if number, ok := v.Literal.(*parse.NumberNode); ok && v.Type == reflect.TypeFor[int]() {
		return strconv.FormatInt(number.Int64, 10), true
	}
	return v.Text()
}

// checkQuery judges what follows the values of a path's variables: pairs or a url.Values, and then perhaps a struct.
func (x *routeIndex) checkQuery(values []viewcheck.Value, variables int) error {
	mayBeValues := func(v viewcheck.Value) bool { return v.Type == nil || v.Type == reflect.TypeFor[url.Values]() }
	switch n := len(values); {
	case n == 0:
		return nil
	case n == 1 && mayBeValues(values[0]), n == 2 && mayBeValues(values[0]) && mayBeQuery(values[1]):
		return nil
	case n%2 == 1 && !mayBeQuery(values[n-1]):
		return fmt.Errorf("takes %d for its path and then pairs of key and value, but one value is left over; remove it, or give it a key", variables)
	}
	for _, v := range values[:len(values)&^1] {
		if err := x.checkText(v); err != nil {
			return fmt.Errorf("gets for its query %w", err)
		}
	}
	return nil
}

// mayBeQuery reports whether v may be a struct with query tags.
func mayBeQuery(v viewcheck.Value) bool {
	if v.Type == nil {
		return true
	}
	t := reflectx.Pointee(v.Type)
	return t.Kind() == reflect.Struct && slices.ContainsFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool {
		_, tagged := f.Tag.Lookup("query")
		return tagged
	})
}

// checkText reports a value that is sure to have no text in a URL.
func (x *routeIndex) checkText(v viewcheck.Value) error {
	if v.IsNil() {
		return errors.New("nil; pass a value, and the dot to a template that needs it")
	}
	if v.Type == nil {
		return nil
	}
	t := reflectx.Pointee(v.Type)
	methods, types := reflect.PointerTo(t), x.settings.Types
	switch {
	case !slices.Contains([]reflect.Kind{reflect.Struct, reflect.Slice, reflect.Map, reflect.Func, reflect.Chan}, t.Kind()):
	case methods.Implements(reflect.TypeFor[encoding.TextMarshaler]()), methods.Implements(reflect.TypeFor[fmt.Stringer]()):
	case scalar.Listed(t) != nil, declared.NullableOf(t) != nil, types.Wire(t) != nil, types.Wire(v.Type) != nil:
	default:
		return fmt.Errorf("a value of type %s, which has no form as text; pass a string or a number, such as its ID", reflectx.TypeName(v.Type))
	}
	return nil
}
