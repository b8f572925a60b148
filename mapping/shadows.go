package mapping

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// A controller's catch-all gives its method one decoded string, so the method of
// /files/{*rest} cannot tell /files/private%2Fa from /files/private/a. If the second
// goes to a route with a guard's tag, that guard is asked for the first too.

// FindShadows gives each controller's route that has a catch-all its Shadows.
func FindShadows(routes []*plan.Route, components []*component.Component, claimants component.Claimants) {
	for _, r := range routes {
		if r.Method == nil || !r.Pattern.HasCatchAll() {
			continue
		}
		for _, other := range routes {
			if pattern.Compare(other.Pattern, r.Pattern) > 0 || other.Pattern.Covers(r.Pattern) || !other.Pattern.Overlaps(r.Pattern) {
				continue
			}
			if s := shadowOf(r, other, claimants, components); s.Closed || len(s.Guards) > 0 {
				r.Shadows = append(r.Shadows, s)
				r.Use(plan.HasInterceptors)
			}
		}
	}
}

// shadowOf returns the guards that add-ons have given other, and what guards it, and not r, by a tag.
func shadowOf(r, other *plan.Route, claimants component.Claimants, components []*component.Component) plan.Shadow {
	s := plan.Shadow{Route: other}
	for _, i := range other.Interceptors {
		if i.Pre != nil && (i.Stage == plan.StageAdmit || i.Stage == plan.StageGuard) {
			s.Guards = append(s.Guards, i)
		}
	}
	reflectx.Sort(s.Guards, byStage)
	var asked []*component.Component
	for _, pair := range other.Tags {
		if list := claimants[pair.Key]; len(list) > 0 && !slices.Contains(r.Tags, pair) {
			asked = append(asked, list...)
			s.Closed = s.Closed || !slices.ContainsFunc(list, interceptsOrAdvisesResponses)
		}
	}
	for _, c := range components { // in their order, and each once
		guard, _ := plan.InterceptorOf(c.Value, nil)
		if guard.Pre == nil || !slices.Contains(asked, c) {
			continue
		}
		if left, canApply := c.Scope.Narrow(&other.Endpoint); canApply {
			guard.Scope = left
			s.Guards = append(s.Guards, guard)
		}
	}
	return s
}

// interceptsOrAdvisesResponses reports whether c can be asked, or is no guard. Any
// other claim may be for a mvc.Arg, a handler or request advice that refuses requests.
func interceptsOrAdvisesResponses(c *component.Component) bool {
	_, intercepts := plan.InterceptorOf(c.Value, nil)
	_, advises := component.As[web.ResponseBodyAdvice](c)
	return intercepts || advises || c.IsAddon // which is asked through the interceptors that it gives routes
}

// passShadows asks the guards of each shadow that the request's path may stand for,
// and reports whether all let it pass.
func passShadows(f *frame.Frame) (bool, error) {
	var decoded pattern.Path
	exact := plan.ReadAsCatchAll(&f.Path, &decoded)
	for _, s := range f.Handler.Shadows {
		r := s.Route
		if matchMethod(r, f.R.Method) == noMethod || (exact && !r.Pattern.Matches(&decoded)) {
			continue
		}
		if s.Closed {
			return false, &web.Problem{Status: http.StatusForbidden, Detail: "The path has an encoded slash or a backslash that hides a guarded route."}
		}
		standIn := &plan.Endpoint{
			Name: r.Name, PatternText: r.PatternText, PathValues: map[string]string{},
			Tags: r.Tags, Method: r.Method, MaxBody: r.MaxBody, Interceptors: s.Guards, ReadsURL: true,
		}
		if exact {
			for _, v := range r.Pattern.Variables() {
				standIn.PathValues[v.Name] = r.Pattern.Value(&decoded, v)
			}
		}
		if pass, err := passAs(f, standIn); !pass {
			return false, err
		}
	}
	return true, nil
}

// passAs runs the interceptors of e, which see its tags and variables, and ends them at once.
func passAs(f *frame.Frame, e *plan.Endpoint) (bool, error) {
	own, entered := f.Handler, f.Entered
	defer func() {
		f.SetHandler(own)
		f.Entered = entered
	}()
	defer keepPathValues(f, e)()
	defer AfterCompletion(f)
	f.SetHandler(&frame.Handler{Endpoint: e})
	f.Entered = 0
	return PreHandle(f)
}

// keepPathValues returns a function that takes the variables of e off the request
// again, where an interceptor's call of Exchange.Request has set them.
func keepPathValues(f *frame.Frame, e *plan.Endpoint) (restore func()) {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	before := map[string]string{}
	for name := range e.PathValues {
		before[name] = f.R.PathValue(name)
	}
	return func() {
		f.Guard.Lock()
		defer f.Guard.Unlock()
		for name, value := range before {
			f.R.SetPathValue(name, value)
		}
	}
}
