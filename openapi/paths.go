package openapi

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
)

var (
	// usualMethods stand for a route that takes every method.
	usualMethods    = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}
	standardMethods = append([]string{http.MethodHead, http.MethodOptions, http.MethodTrace}, usualMethods...)
)

// otherMethods is the extension that holds the methods for which OpenAPI 3.1 has no key.
const otherMethods = "x-oai-additionalOperations"

// routeOperation is one method of a route that the document describes.
type routeOperation struct {
	*plan.Route
	method string
	path   template
}

func (o routeOperation) reads() bool {
	return httpx.IsGetOrHead(o.method)
}

// template is a route's pattern as OpenAPI writes it.
type template struct {
	text string
	// outline is equal for paths that differ only in the names of their variables.
	outline   string
	variables []pattern.Piece
	// names are those of the variables in text. Of paths with one outline, OpenAPI
	// allows only one, so they are those of the first such route.
	names []string
	// matrix has the names of the matrix parameters that text has a place for.
	matrix []string
}

// operations lists what the document describes, in the order of declaration.
func (b *builder) operations() []routeOperation {
	var all []routeOperation
	first := map[string]template{}
	for _, r := range b.app.Routes {
		methods := b.methodsOf(r)
		if !b.describes(r) || len(methods) == 0 {
			continue
		}
		path := templateOf(r)
		if earlier, ok := first[path.outline]; ok {
			path.text, path.names = earlier.text, earlier.names
		}
		first[path.outline] = path
		for _, method := range methods {
			all = append(all, routeOperation{r, method, path})
		}
	}
	return all
}

// methodsOf returns the methods by which a request for the document's version reaches r.
func (b *builder) methodsOf(r *plan.Route) []string {
	methods := slices.Clone(r.Methods)
	if len(methods) == 0 {
		methods = slices.DeleteFunc(slices.Clone(usualMethods), func(method string) bool { return b.isShadowed(r, method) })
	}
	return slices.DeleteFunc(methods, func(method string) bool { return !r.Serves(method, b.version, b.app.Routes) })
}

// describes reports whether r is part of the API. Pages, files and plain
// handlers are only if they have a summary.
func (b *builder) describes(r *plan.Route) bool {
	switch {
	case r.PatternText == b.app.Settings.ErrorPath:
		return false
	case r.Tags.Has("summary"):
		return true
	case r.Compiled == nil:
		return false
	default:
		kinds := []plan.ResultKind{plan.BodyResult, plan.StreamResult, plan.EntityResult, plan.FileResult}
		return !r.Page || slices.Contains(kinds, r.Compiled.Result.Kind)
	}
}

// isShadowed reports whether r, a route for every method, never gets this method
// because another route declares it for the same paths.
func (b *builder) isShadowed(r *plan.Route, method string) bool {
	return !r.Conditions.Any() && slices.ContainsFunc(b.app.Routes, func(other *plan.Route) bool {
		return slices.Contains(other.Methods, method) && !other.Conditions.Any() && other.Pattern.Canonical() == r.Pattern.Canonical()
	})
}

func templateOf(r *plan.Route) template {
	var t template
	segments := pattern.Pieces(r.Pattern)
	taken := r.Pattern.Names()
	for i, pieces := range segments {
		t.extend("/", "/")
		for _, piece := range pieces {
			if piece.Name == "" {
				escaped := (&url.URL{Path: piece.Text}).EscapedPath()
				escaped = strings.ReplaceAll(escaped, ";", "%3B")
				t.extend(escaped, escaped)
				continue
			}
			t.extend("{"+piece.Name+"}", "{}")
			t.variables = append(t.variables, piece)
			t.names = append(t.names, piece.Name)
		}
		for _, f := range fieldsOf(r) {
			// A matrix parameter belongs to the segment of the variable it names, or else to the last.
			here := i == len(segments)-1
			if f.Of != "" {
				here = slices.ContainsFunc(pieces, func(p pattern.Piece) bool { return p.Name == f.Of })
			}
			if f.In == "matrix" && here && !slices.Contains(taken, f.Name) {
				t.extend("{"+f.Name+"}", "{"+f.Name+"}")
				t.matrix = append(t.matrix, f.Name)
				taken = append(taken, f.Name)
			}
		}
	}
	return t
}

func (t *template) extend(text, outline string) {
	t.text += text
	t.outline += outline
}
