package mapping

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

// KeepsSlash returns the function that tells a trailing-slash filter which
// requests are meant to end in a slash. prefix is Config.Prefix, and toDefault says
// that a path without a route goes to Config.DefaultHandler.
func KeepsSlash(routes []*plan.Route, prefix string, toDefault bool) func(*http.Request) bool {
	s := &slashes{prefix: strings.TrimSuffix(prefix, "/"), toDefault: toDefault}
	for _, r := range routes {
		s.routes.Add(r.Pattern, r)
	}
	return s.keeps
}

// slashes knows the paths that are meant to end in a slash. Whatever serves one
// may redirect to it, so taking the slash off could make a loop.
type slashes struct {
	prefix string // decoded
	routes pattern.Index[*plan.Route]
	// toDefault says that a path without a route goes to Config.DefaultHandler.
	toDefault bool
}

// keeps reports whether r, whose path ends in a slash, is for the root under
// the prefix, for a route whose pattern ends in one, or for a handler that has
// a whole tree of paths to itself, as a file server has.
func (s *slashes) keeps(r *http.Request) bool {
	var path pattern.Path
	if path.Parse(r.URL) != nil || !path.Plain() {
		return false
	}
	inner, ok := strings.CutPrefix(path.String(), s.prefix+"/")
	if !ok || inner == "" {
		return ok
	}
	with := s.route(r.Method, "/"+inner)
	if with != nil && strings.HasSuffix(with.Pattern.String(), "/") {
		return true
	}
	without := s.route(r.Method, "/"+strings.TrimSuffix(inner, "/"))
	if without == nil {
		return s.toDefault
	}
	entry, isSimpleURL := without.Target.(*component.URL)
	return isSimpleURL && entry.View == "" && without == with && with.Pattern.HasCatchAll()
}

// route returns the first route of a decoded path that takes method, else the
// first of any method, else nil.
func (s *slashes) route(method, decoded string) (found *plan.Route) {
	var path pattern.Path
	_ = path.ParseDecoded(decoded) // it is part of a path that has parsed
	s.routes.Search(&path, func(group []pattern.Entry[*plan.Route]) bool {
		i := slices.IndexFunc(group, func(e pattern.Entry[*plan.Route]) bool {
			r := e.Value
			return len(r.Methods) == 0 || slices.Contains(r.Methods, method) || (method == http.MethodHead && r.TakesGet())
		})
		if i >= 0 || found == nil {
			found = group[max(i, 0)].Value
		}
		return i >= 0
	})
	return found
}
