package main

import (
	"fmt"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"

	"golang.org/x/tools/go/analysis"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/mapping"
)

// subject is a struct that is being checked. Its tags are put into the form that
// mvc.New gives them, so that package mapping can check them itself.
type subject struct {
	*checker
	component.Component
	typ types.Type
	// whole is set for a controller or advice that no other struct embeds. An outer
	// struct could give it a path, add methods, or hide its methods behind its own.
	whole bool

	markerAt     places
	mistakes     diag.List // of its controller marker
	declarations []*declaration
}

// declaration is a route, an exception handler or a model attribute.
type declaration struct {
	marked
	component.Declaration
	at       places
	mistakes diag.List
	method   *types.Selection // nil if there is none
	route    *plan.Route      // nil unless it is a route with a valid pattern
}

func (c *checker) checkStruct(t types.Type, pos token.Pos) {
	fields := scan(t)
	if len(fields) == 0 {
		return
	}
	s := &subject{checker: c, typ: t, markerAt: places{pos}}
	s.ID = 1
	s.IsController = true
	s.Report = s.mistakes.At(diag.Site{})
	for _, f := range fields {
		switch at := c.placesOf(f.field, places{pos}); {
		case controllerMarkers[f.kind]:
			s.Pages = f.kind == "Controller"
			s.readMarker(f, at)
		case scopeMarkers[f.kind] != nil:
			var mistakes diag.List
			scoped := component.InspectScope(scopeMarkers[f.kind], f.tag, &mistakes)
			mapping.Scopes{}.Warn(scoped)
			s.Pages = s.Pages || f.kind == "ControllerAdvice"
			s.whole = s.whole || scoped.ScopeMarker != "mvc.Interceptor"
			c.reportAll(at, &mistakes)
		default:
			s.declare(f, at)
		}
	}
	s.whole = s.whole && !c.program.may(reuses, t, "")
	s.checkEmbedding(places{pos})
	s.checkInertFields(places{pos})
	s.checkRoutes()
	c.reportAll(s.markerAt, &s.mistakes)
	for _, d := range s.declarations {
		c.reportAll(d.at, &d.mistakes)
		switch {
		case d.Broken:
		case d.method != nil && s.whole:
			s.checkMethod(d)
		case s.whole || !d.Tags.Has("handler"):
			s.explainMissing(d)
		}
	}
}

// readMarker reads a controller's marker. A bare one gives way to one with tags.
func (s *subject) readMarker(f marked, at places) {
	s.whole = true
	if f.tag == "" {
		return
	}
	set, err := tags.ParseFilled(f.tag)
	if err != nil {
		s.report(at, fmt.Errorf("mvc.%s: %w", f.kind, err))
	}
	s.Tags = set
	s.Broken = err != nil
	s.markerAt = at
}

func (s *subject) declare(f marked, at places) {
	set, err := tags.ParseFilled(f.tag)
	s.report(at, err)
	s.report(at, component.CheckBlank("mvc."+f.kind, f.field.Name()))
	d := &declaration{marked: f, at: at}
	httpMethod, isRoute := routeMethods[f.kind]
	d.Declaration = component.Declaration{
		Kind: "mvc." + f.kind, HTTPMethod: httpMethod, Tags: set, Broken: err != nil, Struct: shortName(f.in),
		Site: diag.Site{Name: shortName(s.typ) + "." + set.Get("handler")}, Report: d.mistakes.At(diag.Site{}),
	}
	if name := set.Get("handler"); token.IsExported(name) {
		d.method = s.methods().Lookup(nil, name)
	}
	if d.method != nil {
		position := s.pass.Fset.Position(d.method.Obj().Pos())
		d.Site.Position = filepath.Base(position.Filename) + ":" + strconv.Itoa(position.Line)
	}
	s.declarations = append(s.declarations, d)
	if isRoute {
		s.Routes = append(s.Routes, d.Declaration)
	}
}

func (s *subject) methods() *types.MethodSet { return types.NewMethodSet(types.NewPointer(s.typ)) }

func (s *subject) explainMissing(d *declaration) {
	name := d.Tags.Get("handler")
	if rivals := rivalsOf(s.typ, name); rivals != nil {
		s.report(d.at, component.Ambiguous(name, rivals))
		return
	}
	var methods []string
	for method := range s.methods().Methods() {
		if method.Obj().Exported() {
			methods = append(methods, method.Obj().Name())
		}
	}
	slices.Sort(methods)
	var fixes []analysis.SuggestedFix
	if meant, ok := diag.Closest(name, methods); ok {
		fixes = s.retag(d.field, "handler:"+strconv.Quote(name), "handler:"+strconv.Quote(meant))
	}
	s.report(d.at, component.MissingMethod(shortName(s.typ), name, methods), fixes...)
}

// checkRoutes runs package mapping's checks on the routes' tags and patterns.
func (s *subject) checkRoutes() {
	components := []*component.Component{&s.Component, {Claims: s.program.claimed(), ID: 2}}
	s.Mounts = []string{""}
	routes := mapping.Routes(components)
	for _, r := range routes {
		s.declarationOf(r).route = r
	}
	if s.program[fact{kind: starts}] { // a library's keys are for its users to claim
		mapping.CheckClaims(routes, components, component.ClaimantsOf(components))
	}
	if s.whole {
		s.checkDuplicates(routes)
	}
}

// checkDuplicates reports the routes that cannot be told from an earlier one.
func (s *subject) checkDuplicates(routes []*plan.Route) {
	// Under a prefix, a route without any path is no longer the same as one for "/".
	mounted := s.program.may(mounts, s.typ, "") && !s.Tags.Has("path")
	lists := make([]diag.List, len(routes))
	type group struct {
		apart   bool
		version string // a tag that one application claims may be an API version in another
	}
	groups := map[group][]*plan.Route{}
	for i, r := range routes {
		own := *r
		own.Report = lists[i].At(diag.Site{})
		key := group{apart: mounted && !s.declarationOf(r).Tags.Has("path")}
		if !r.Builtin.Has("version") {
			key.version = r.Tags.Get("version")
		}
		groups[key] = append(groups[key], &own)
	}
	for _, alike := range groups {
		mapping.CheckConflicts(alike)
	}
	for i, r := range routes {
		s.reportAll(s.declarationOf(r).at, &lists[i])
	}
}

func (s *subject) declarationOf(r *plan.Route) *declaration {
	return s.declarations[slices.IndexFunc(s.declarations, func(d *declaration) bool { return d.Report == r.Report })]
}
