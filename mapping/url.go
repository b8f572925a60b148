package mapping

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
)

// linker builds the URLs of one application.
type linker struct {
	// named maps a name to its route, once for each prefix that the route's
	// controller is mounted under.
	named map[string][]linkTarget
	// converted has the types that a mvc.Convert reads.
	converted map[reflect.Type]bool
	types     *declared.Types
}

// linkTarget is a route that can be linked to.
type linkTarget struct {
	*plan.Route
	literals []string // what its pattern has around the variables, or nil
}

// URLs reports names that are used twice, and returns the function that builds
// the URL of a named route.
func URLs(routes []*plan.Route, components []*component.Component, types *declared.Types) frame.Links {
	named := map[string][]linkTarget{}
	for _, r := range routes {
		name := r.Tags.Get("name")
		if name == "" {
			continue
		}
		// One declaration may have the name once for each prefix that it is mounted under.
		clashes := func(other linkTarget) bool { return other.Site != r.Site || other.Mount == r.Mount }
		if i := slices.IndexFunc(named[name], clashes); i >= 0 {
			r.Report.Addf("the name %q is also that of %s of %s; rename one", name, formatRoute(named[name][i].Route), named[name][i].Site)
		}
		named[name] = append(named[name], linkTarget{r, r.Pattern.Around()})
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
	for _, other := range routes[1:] {
		if current := f.Endpoint(); current != nil && other.Mount == current.Mount {
			r = other
		}
	}
	built, err := l.appendLink(append(make([]byte, 0, 128), f.App.Prefix.Escaped...), f, r, args)
	if err != nil {
		return "", fmt.Errorf("mvc: URL of route %q: %w", name, err)
	}
	link := string(built)
	if f.App.Prefix.Escaped != "" {
		remember(f, link)
	}
	return link, nil
}

func (l *linker) appendLink(out []byte, f *frame.Frame, r linkTarget, args []any) ([]byte, error) {
	n := len(r.Pattern.Variables())
	if len(args) < n {
		return nil, fmt.Errorf("%s needs a value for %q", r.PatternText, r.Pattern.Names()[len(args)])
	}
	args = l.inFormats(f, r.Route, args)
	out, err := l.appendPath(out, r, args[:n])
	if err != nil || len(args) == n {
		return out, err
	}
	if _, isValues := args[n].(url.Values); !isValues && (len(args)-n)%2 == 0 {
		return l.appendPairs(out, args[n:])
	}
	query, err := l.queryOf(f, args[n:])
	return append(out, withQuery("", query)...), err
}

// appendPath writes the values between the pattern's literals. From the first value
// that needs an escape or a check, it leaves the whole path to the pattern.
func (l *linker) appendPath(out []byte, r linkTarget, args []any) ([]byte, error) {
	if r.literals == nil {
		return l.appendExpanded(out, r, make([]string, 0, 4), args)
	}
	type span struct{ from, to int }
	written := make([]span, 0, 4)
	start := len(out)
	for i, arg := range args {
		out = append(out, r.literals[i]...)
		from := len(out)
		var err error
		out, err = l.appendText(out, arg)
		if err != nil {
			return nil, err
		}
		written = append(written, span{from, len(out)})
		if !pattern.IsPlainValue(out[from:]) {
			values := make([]string, 0, 4)
			for _, s := range written {
				values = append(values, string(out[s.from:s.to]))
			}
			return l.appendExpanded(out[:start], r, values, args[i+1:])
		}
	}
	return append(out, r.literals[len(args)]...), nil
}

// appendExpanded writes the path whose variables have values, and after those the texts of args.
func (l *linker) appendExpanded(out []byte, r linkTarget, values []string, args []any) ([]byte, error) {
	values, err := l.appendTexts(values, args)
	if err != nil {
		return nil, err
	}
	path, err := r.Pattern.Expand(values)
	if err != nil {
		return nil, err
	}
	if r.Method == nil && (strings.Contains(path, "%2F") || strings.Contains(path, "%5C")) {
		return nil, errors.New("a value has a slash or a backslash, which mvc.Handle does not match")
	}
	return append(out, path...), nil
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

// madeLinks are the paths of the links that a request has made. Pages make many and
// seldom ask for one, so they are only listed, until there are enough to fear repeats.
type madeLinks struct {
	latest  []string
	earlier map[string]bool
}

const maxLatest = 256

// remember notes a link with the prefix, so that a redirect to it does not get the prefix again.
func remember(f *frame.Frame, link string) {
	memo := f.Memo(linksKey{})
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if memo.Value == nil {
		memo.Value = &madeLinks{latest: make([]string, 0, 8)}
	}
	made := memo.Value.(*madeLinks)
	if len(made.latest) == maxLatest {
		if made.earlier == nil {
			made.earlier = map[string]bool{}
		}
		for _, path := range made.latest {
			made.earlier[path] = true
		}
		made.latest = made.latest[:0]
	}
	made.latest = append(made.latest, pathOf(link))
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
	made, ok := memo.Value.(*madeLinks)
	path := pathOf(target)
	return ok && (made.earlier[path] || slices.Contains(made.latest, path))
}

func pathOf(link string) string {
	if end := strings.IndexAny(link, "?#"); end >= 0 {
		return link[:end]
	}
	return link
}
