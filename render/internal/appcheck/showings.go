package appcheck

import (
	"cmp"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/render/internal/viewcheck"
	"github.com/mvc/mvc/web"
)

var (
	anyType      = reflect.TypeFor[any]()
	modelType    = reflect.TypeFor[web.Model]()
	exchangeType = reflect.TypeFor[*web.Exchange]()
)

// dot is a type that a view is shown with. Type is nil if only a request can tell it.
type dot struct {
	Type  reflect.Type
	doubt viewcheck.Doubt
}

// showing is one way in which a view comes to be shown.
type showing struct {
	dot
	route  *plan.Route  // nil for an exception handler or an error page
	method *plan.Method // nil for a mvc.ViewController or an error page
	// insteadOfPage says that it is of a block which some requests get in place of the page, with the same dot.
	insteadOfPage bool
}

// showings is what the handlers of an application do with its views.
type showings struct {
	// byView has the showings that start-up can see, by view and then by block, which is "" for the page.
	byView map[string]map[string][]showing
	// namesViews says that some code chooses a view while it runs, and so can show any.
	namesViews bool
	// setsAnyKey says that such code, or code that runs for all pages, can put any key in the model.
	setsAnyKey bool
	// attributes are the keys that model attributes and bundles set.
	attributes []string
	// attributeMethods run before page handlers, and may bind structs of their own.
	attributeMethods []*plan.Method
	// takesModel says that some handler has a mvc.Model parameter.
	takesModel bool

	in Input
}

func findShowings(in Input) *showings {
	s := &showings{in: in, byView: map[string]map[string][]showing{}, attributes: slices.Clone(in.ModelKeys)}
	s.namesViews, s.setsAnyKey = in.IsShared, in.IsShared
	for _, c := range in.Components {
		if makesResults(c.Value) {
			s.namesViews, s.setsAnyKey = true, true
		}
		for _, d := range c.Attributes {
			s.attributes = append(s.attributes, d.Tags.Get("name"))
			s.attributeMethods = append(s.attributeMethods, d.Compiled)
			s.setsAnyKey = s.setsAnyKey || takes(d.Compiled, modelType)
		}
	}
	s.addRoutes()
	s.addErrorViews()
	return s
}

// makesResults reports whether a component of the user's gets to make or to change a mvc.Result.
func makesResults(v any) bool {
	switch v.(type) {
	case plan.PostHandler, web.ExceptionResolver, web.HandlerAdapter:
		return !isOurs(v)
	default:
		return false
	}
}

// isOurs reports whether a component is one of the library's own or of its add-ons.
func isOurs(v any) bool {
	module := strings.TrimSuffix(modelType.PkgPath(), "web")
	pkg := reflectx.Pointee(reflect.TypeOf(v)).PkgPath()
	inLibrary := strings.HasPrefix(pkg, module+"addon/") || strings.HasPrefix(pkg, module+"web/")
	return inLibrary && !strings.HasSuffix(pkg, "_test")
}

func takes(m *plan.Method, t reflect.Type) bool {
	return m != nil && slices.ContainsFunc(m.Arguments, func(a plan.Argument) bool { return a.Type == t })
}

func (s *showings) add(name string, shown showing) {
	for _, name := range s.in.Resolve(name) {
		view, block, _ := strings.Cut(name, "#")
		if s.byView[view] == nil {
			s.byView[view] = map[string][]showing{}
		}
		s.byView[view][block] = append(s.byView[view][block], shown)
	}
}

func (s *showings) addRoutes() {
	translates := len(component.All[web.ViewNameTranslator](s.in.Components)) > 0
	adapts := len(component.All[web.HandlerAdapter](s.in.Components)) > 0
	mayReplace := func(i plan.Interceptor) bool { return i.Post != nil && !isOurs(i.Post) }
	for _, h := range s.in.Handlers {
		r := h.Route
		shown := showing{dot: dot{Type: modelType}, route: r, method: r.Compiled}
		view, isDefault := s.in.OwnView(r)
		showsOwn := view != ""
		if r.Compiled != nil {
			s.noteResult(r.Compiled)
			var ok bool
			shown.dot, ok = s.dotOf(r.Compiled, isDefault)
			showsOwn = showsOwn && ok
		}
		if showsOwn && isDefault && translates {
			s.namesViews = true
			continue
		}
		if !showsOwn {
			continue
		}
		if adapts || slices.ContainsFunc(r.Interceptors, mayReplace) {
			shown.doubt = viewcheck.MayBeReplaced
		}
		s.add(view, shown)
		if h.Block != nil {
			page, _, _ := strings.Cut(view, "#")
			shown.insteadOfPage = true
			s.add(page+"#"+h.Block.Name, shown)
		}
	}
}

// noteResult notes what a handler can do to views other than its own.
func (s *showings) noteResult(m *plan.Method) {
	s.takesModel = s.takesModel || takes(m, modelType)
	switch {
	case holdsViews(m):
		s.namesViews, s.setsAnyKey = true, true
	case returnsName(m):
		s.namesViews = true
		s.setsAnyKey = s.setsAnyKey || takes(m, modelType)
	case strings.HasPrefix(m.View, plan.ForwardPrefix):
		s.setsAnyKey = s.setsAnyKey || takes(m, modelType)
	}
}

func returnsName(m *plan.Method) bool {
	return m.Result.Kind == plan.PageResult && m.Result.Type == reflect.TypeFor[string]()
}

// holdsViews reports whether a method's result can name views, and give them data and a model.
func holdsViews(m *plan.Method) bool {
	t := m.Result.Type
	if t == nil {
		return false
	}
	if m.Result.Body != nil {
		if item, isStream := plan.StreamItem(m.Result.Body); isStream {
			return item == anyType || reflectx.Pointee(item) == reflect.TypeFor[web.Event]() || isModelAndView(item)
		}
	}
	return m.Result.Kind == plan.DynamicResult || m.Result.Kind == plan.CustomResult || isModelAndView(t)
}

func isModelAndView(t reflect.Type) bool {
	t = reflectx.Pointee(t)
	return t == reflect.TypeFor[web.ModelAndView]() || t == reflect.TypeFor[web.Fragments]()
}

// dotOf returns the dot of a method's own view, and whether the method is to be taken to show that.
func (s *showings) dotOf(m *plan.Method, isDefault bool) (dot, bool) {
	// A method that chooses among views is seldom meant to show its default one. That
	// of POST /owners, for one, is the list of GET /owners.
	choosesOwn := !isDefault || m.Route.TakesGet()
	switch t := m.Result.Type; {
	case m.Status == http.StatusNoContent || m.Status == http.StatusResetContent:
		return dot{}, false
	case holdsViews(m):
		return dot{}, choosesOwn
	case returnsName(m) && isDefault:
		return dot{}, choosesOwn
	case t == nil && isDefault && takes(m, reflect.TypeFor[http.ResponseWriter]()):
		return dot{}, false
	case t == nil || returnsName(m):
		return dot{Type: s.impliedDot(m)}, true
	case m.Result.Kind != plan.PageResult:
		return dot{}, false
	case t.Kind() == reflect.Pointer && s.postedForm(m) != nil:
		return dot{t, viewcheck.MayHaveOthers}, true // nil stands for the form
	default:
		return dot{Type: t}, true
	}
}

// impliedDot returns the dot of a method that gives no data: its form, else the
// model. It is nil where other code may bind the form that counts.
func (s *showings) impliedDot(m *plan.Method) reflect.Type {
	usesSchema := slices.ContainsFunc(m.Arguments, func(a plan.Argument) bool { return a.Schema })
	if usesSchema || takes(m, exchangeType) || !m.Page || m.Route == nil {
		return nil
	}
	return cmp.Or(s.postedForm(m), modelType)
}

// postedForm returns the type of a method's first parameter that has form tags, or nil.
func (s *showings) postedForm(m *plan.Method) reflect.Type {
	for _, a := range m.Arguments {
		if a.Source != plan.FromFields {
			continue
		}
		if f := s.in.Forms(a.Type); f != nil && f.IsPosted {
			return a.Type
		}
	}
	return nil
}

// addErrorViews adds the views of exception handlers, and those that are shown with a problem.
func (s *showings) addErrorViews() {
	problem := showing{dot: dot{Type: reflect.TypeFor[*web.Problem]()}}
	for _, c := range s.in.Components {
		if status, ok := component.As[*component.Status](c); ok && status.View != "" {
			s.add(status.View, problem)
		}
		for _, d := range c.Catches {
			if m := d.Compiled; m != nil {
				s.noteResult(m)
				if shown, ok := s.dotOf(m, false); ok && m.View != "" {
					s.add(m.View, showing{dot: shown, method: m})
				}
			}
		}
	}
	for _, view := range s.in.Folder.Names() {
		status, _ := strconv.Atoi(strings.TrimPrefix(view, "error/"))
		if view != "error" && (status < http.StatusBadRequest || !strings.HasPrefix(view, "error/")) {
			continue
		}
		// An application that shows its errors itself may leave the framework none to show.
		shown := problem
		if s.byView[view] != nil || s.in.Settings.ErrorPath != "" {
			shown.doubt = viewcheck.MayBeReplaced
		}
		s.add(view, shown)
	}
}

// use is all that is known of how a view, or one of its blocks, is shown.
type use struct {
	dots     []dot // at least one
	showings []showing
	isBlock  bool
}

// useOf joins the showings of a view or a block with the types that render.Expect gives it.
// names are those that lead to the view.
func (s *showings) useOf(names []string, block string) *use {
	u := &use{isBlock: block != ""}
	var expected, ofPage []reflect.Type
	for _, view := range names {
		u.showings = append(u.showings, s.byView[view][block]...)
		expected = append(expected, s.in.Expected[strings.TrimSuffix(view+"#"+block, "#")]...)
		ofPage = append(ofPage, s.in.Expected[view]...)
	}
	for _, t := range expected {
		u.addDot(dot{Type: t})
	}
	if len(expected) > 0 {
		return u
	}
	for _, shown := range u.showings {
		if shown.insteadOfPage && len(ofPage) == 1 {
			shown.dot = dot{Type: ofPage[0]}
		} else if s.namesViews {
			shown.doubt = max(shown.doubt, viewcheck.MayHaveOthers)
		}
		u.addDot(shown.dot)
	}
	if len(u.dots) == 0 {
		u.addDot(dot{})
	}
	return u
}

func (u *use) addDot(d dot) {
	if !slices.Contains(u.dots, d) {
		u.dots = append(u.dots, d)
	}
}

// blocksOf lists the blocks of a view that a handler or a render.Expect names.
func (s *showings) blocksOf(view templates.Outline) []string {
	var blocks []string
	for _, name := range view.Names {
		blocks = slices.AppendSeq(blocks, maps.Keys(s.byView[name]))
	}
	for name := range s.in.Expected {
		if name, block, _ := strings.Cut(name, "#"); slices.Contains(view.Names, name) {
			blocks = append(blocks, block)
		}
	}
	slices.Sort(blocks)
	return slices.DeleteFunc(slices.Compact(blocks), func(block string) bool { return view.Trees[block] == nil })
}

// maySet reports whether anything can put key in the model of a page.
func (s *showings) maySet(u *use, key string) bool {
	if s.setsAnyKey || slices.Contains(s.attributes, key) {
		return true
	}
	// An error page has the model of whichever handler failed.
	fills := func(shown showing) bool {
		return takes(shown.method, modelType) || (shown.route == nil && s.takesModel)
	}
	return slices.ContainsFunc(u.showings, fills) || (len(u.showings) == 0 && s.takesModel)
}
