package mvc

import (
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/mapping"
)

// RouteInfo describes one route: a controller's, or a [Handle], [Static] or [ViewController].
type RouteInfo struct {
	// Methods are those declared, without the implied HEAD and OPTIONS. A route
	// without any takes all but OPTIONS.
	Methods []string
	// Pattern includes the prefix of [Mount], but not Config.Prefix.
	Pattern string
	// Handler names it, as in Users.Show, and Position is its file:line.
	Handler, Position string
	// Tags are its other tags and its controller's, such as conditions, name and
	// claimed keys.
	Tags reflect.StructTag
}

// RouteTable is a list of routes that prints as a table.
type RouteTable []RouteInfo

// String returns a line for each route, in aligned columns.
func (t RouteTable) String() string {
	rows := make([][]string, len(t))
	for i, r := range t {
		rows[i] = []string{describe.Methods(r.Methods), r.Pattern, r.Handler, r.Position, describe.Brief(r.Tags)}
	}
	return describe.Columns("", rows)
}

// Routes returns the application's routes, sorted by pattern. The caller may
// change the table.
func (a *App) Routes() RouteTable {
	described := describe.Of(a)
	var table RouteTable
	for _, r := range described.Routes {
		table = append(table, RouteInfo{slices.Clone(r.Methods), r.PatternText, r.Site.Name, r.Site.Position, describe.Tags(described, r)})
	}
	slices.SortStableFunc(table, func(a, b RouteInfo) int { return strings.Compare(a.Pattern, b.Pattern) })
	return table
}

// Explain says what the application would do with r: which route it takes, or
// why each that comes near does not fit; the filters and interceptors in order;
// the source of each argument; and the advice and exception handlers that apply,
// each with its file and line. The text is for people, and its form may change.
//
// It runs none of the application's own code, so it cannot foresee what a filter
// or a [HandlerMapping] decides. It does not change r or read its body, and shows
// nothing of it but the method and the path. It does show the application's
// insides, so it is not for strangers.
func (a *App) Explain(r *http.Request) string { return a.explainer.Explain(r) }

// explainBy completes the explainer, to which chainMappings has given the mappings.
func (w *wiring) explainBy(described *describe.App) *describe.Explainer {
	e := &w.explainer
	e.App, e.ErrorPath = described, w.ErrorPath
	e.CrossOrigin, e.Misfit, e.Exceptions = w.crossOrigin, mapping.Misfit, w.exceptions.Walk
	for _, c := range w.components {
		if _, ok := asFilter(c.Value); ok {
			e.Filters = append(e.Filters, c)
		}
	}
	if w.Development {
		w.exceptions.ListNearest(e.Nearest)
	}
	return e
}
