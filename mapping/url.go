package mapping

import (
	"encoding"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/suggest"
)

// names maps a name to its route, once for each prefix that the route's
// controller is mounted under.
type names map[string][]*plan.Route

// URLs reports names that are used twice, and returns the function that builds
// the URL of a named route.
func URLs(routes []*plan.Route) func(f *plan.Frame, name string, args []any) (string, error) {
	n := names{}
	for _, r := range routes {
		name := r.Tags.Get("name")
		if name == "" {
			continue
		}
		if i := slices.IndexFunc(n[name], func(other *plan.Route) bool { return other.Site != r.Site || other.Mount == r.Mount }); i >= 0 {
			r.Report.Addf("the name %q is also that of %s; rename one", name, n[name][i].Site)
		}
		n[name] = append(n[name], r)
	}
	return n.build
}

func (n names) build(f *plan.Frame, name string, args []any) (string, error) {
	routes := n[name]
	if len(routes) == 0 {
		return "", fmt.Errorf("mvc: no route is named %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(n))))
	}
	r := routes[0]
	for _, other := range routes {
		if f.Handler != nil && other.Mount == f.Handler.Mount {
			r = other
		}
	}
	link, err := expand(r, args)
	if err != nil {
		return "", fmt.Errorf("mvc: URL of route %q: %w", name, err)
	}
	return link, nil
}

func expand(r *plan.Route, args []any) (string, error) {
	n := len(r.Pattern.Variables())
	if len(args) < n {
		return "", fmt.Errorf("%s needs %d values, but got %d", r.PatternText, n, len(args))
	}
	values, err := texts(args[:n])
	if err != nil {
		return "", err
	}
	path, err := r.Pattern.Expand(values)
	if err != nil {
		return "", err
	}
	query, err := queryOf(args[n:])
	if len(query) > 0 {
		path += "?" + query.Encode()
	}
	return path, err
}

func queryOf(args []any) (url.Values, error) {
	if len(args) == 1 {
		if query, ok := args[0].(url.Values); ok {
			return query, nil
		}
	}
	if len(args)%2 != 0 {
		return nil, errors.New("the values after the path's must be pairs of key and value, or one url.Values")
	}
	pairs, err := texts(args)
	query := url.Values{}
	for pair := range slices.Chunk(pairs, 2) {
		query.Add(pair[0], pair[1])
	}
	return query, err
}

// texts spells values so that binding reads them back.
func texts(args []any) ([]string, error) {
	out := make([]string, len(args))
	for i, arg := range args {
		if plan.IsNil(arg) {
			return nil, errors.New("a value is nil")
		}
		if m, ok := arg.(encoding.TextMarshaler); ok {
			text, err := m.MarshalText()
			if err != nil {
				return nil, err
			}
			out[i] = string(text)
			continue
		}
		if _, ok := arg.(fmt.Stringer); !ok {
			arg = reflect.Indirect(reflect.ValueOf(arg)).Interface()
		}
		out[i] = fmt.Sprint(arg)
	}
	return out, nil
}
