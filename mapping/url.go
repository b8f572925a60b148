package mapping

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// linker builds the URLs of one application.
type linker struct {
	// named maps a name to its route, once for each prefix that the route's
	// controller is mounted under.
	named map[string][]*plan.Route
	// converted has the types that a mvc.Convert reads.
	converted map[reflect.Type]bool
	types     *declared.Types
}

// URLs reports names that are used twice, and returns the function that builds
// the URL of a named route.
func URLs(routes []*plan.Route, components []*component.Component, types *declared.Types) frame.Links {
	named := map[string][]*plan.Route{}
	for _, r := range routes {
		name := r.Tags.Get("name")
		if name == "" {
			continue
		}
		// One declaration may have the name once for each prefix that it is mounted under.
		clashes := func(other *plan.Route) bool { return other.Site != r.Site || other.Mount == r.Mount }
		if i := slices.IndexFunc(named[name], clashes); i >= 0 {
			r.Report.Addf("the name %q is also that of %s of %s; rename one", name, formatRoute(named[name][i]), named[name][i].Site)
		}
		named[name] = append(named[name], r)
	}
	l := &linker{named: named, converted: map[reflect.Type]bool{}, types: types}
	for _, c := range component.All[*component.Conversion](components) {
		l.converted[reflectx.Pointee(c.Serves)] = true
	}
	return l
}

// URL returns the path and query of a named route, with the prefix.
func (l *linker) URL(f *frame.Frame, name string, args []any) (string, error) {
	routes := l.named[name]
	if len(routes) == 0 {
		return "", fmt.Errorf("mvc: no route is named %q%s", name, diag.Hint(name, slices.Sorted(maps.Keys(l.named))))
	}
	r := routes[0]
	current := f.Endpoint()
	for _, other := range routes {
		if current != nil && other.Mount == current.Mount {
			r = other
		}
	}
	link, err := l.expand(f, r, args)
	if err != nil {
		return "", fmt.Errorf("mvc: URL of route %q: %w", name, err)
	}
	return withPrefix(f, link), nil
}

func (l *linker) expand(f *frame.Frame, r *plan.Route, args []any) (string, error) {
	n := len(r.Pattern.Variables())
	if len(args) < n {
		return "", fmt.Errorf("%s needs a value for %q", r.PatternText, r.Pattern.Names()[len(args)])
	}
	args = l.inFormats(f, r, args)
	var room [4]string
	values, err := l.appendTexts(room[:0], args[:n])
	if err != nil {
		return "", err
	}
	path, err := r.Pattern.Expand(values)
	if err != nil {
		return "", err
	}
	if r.Method == nil && (strings.Contains(path, "%2F") || strings.Contains(path, "%5C")) {
		return "", errors.New("a value has a slash or a backslash, which mvc.Handle does not match")
	}
	if len(args) == n {
		return path, nil
	}
	query, err := l.queryOf(f, args[n:])
	return withQuery(path, query), err
}

func (l *linker) appendTexts(out []string, args []any) ([]string, error) {
	for _, arg := range args {
		text, err := l.text(arg)
		if err != nil {
			return nil, err
		}
		out = append(out, text)
	}
	return out, nil
}

type linksKey struct{}

// withPrefix puts the prefix before a route's path, and remembers the result, so
// that a redirect to it does not get the prefix again.
func withPrefix(f *frame.Frame, path string) string {
	if f.App.Prefix.Escaped == "" {
		return path
	}
	link := f.App.Prefix.Escaped + path
	memo := f.Memo(linksKey{})
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if memo.Value == nil {
		memo.Value = map[string]bool{}
	}
	memo.Value.(map[string]bool)[pathOf(link)] = true
	return link
}

// Prefixed returns where a redirect to target leads: a path from the root gets
// the prefix, unless it is one that URL made.
func (*linker) Prefixed(f *frame.Frame, target string) string {
	if f.App.Prefix.Escaped == "" || !strings.HasPrefix(target, "/") || strings.HasPrefix(target, "//") || isLink(f, target) {
		return target
	}
	return f.App.Prefix.Escaped + target
}

// Unprefixed returns the path within the application of a target that URL may have made.
func (*linker) Unprefixed(f *frame.Frame, target string) string {
	if f.App.Prefix.Escaped != "" && isLink(f, target) {
		return strings.TrimPrefix(target, f.App.Prefix.Escaped)
	}
	return target
}

// isLink reports whether URL has made target during this request.
func isLink(f *frame.Frame, target string) bool {
	memo := f.Memo(linksKey{})
	f.Guard.Lock()
	defer f.Guard.Unlock()
	links, _ := memo.Value.(map[string]bool)
	return links[pathOf(target)]
}

func pathOf(link string) string {
	if end := strings.IndexAny(link, "?#"); end >= 0 {
		return link[:end]
	}
	return link
}
