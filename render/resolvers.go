package render

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/web"
)

// builtin is embedded in this package's resolvers, and collects their mistakes.
// Those are not put in Origin.Err: that would take the resolver out of the chain,
// and each of its views would then be reported as missing too.
type builtin struct {
	component.Origin
	errs []error
}

func (b *builtin) refuse(format string, args ...any) {
	b.errs = append(b.errs, fmt.Errorf(format, args...))
}

func (b *builtin) mistakes() error { return errors.Join(b.errs...) }

// errWrapped is the failure of a resolver that needs the chain and is not in it.
func (b *builtin) errWrapped() error {
	return fmt.Errorf("mvc: %s works only if it is passed to mvc.New itself", b.Site)
}

// listed is a resolver that knows all its names at start-up.
type listed interface {
	names() []string
	// check reports whether it has the view, and what is wrong with the name if
	// it has the view but not the fragment.
	check(name string) (bool, error)
}

// attachable is a resolver that depends on the application. attach returns the
// resolver for that application and changes nothing, since one value may be
// passed to several applications.
type attachable interface {
	attach(r *renderer) web.ViewResolver
}

// checkable is a resolver with something to check once the chain is complete.
type checkable interface {
	// rivals are the earlier resolvers of its own container.
	checkChain(r *renderer, rivals []web.ViewResolver, report diag.Reporter)
}

// addViews makes the chain of the view resolvers among the components.
func (r *renderer) addViews(components []*component.Component) {
	var declared []*component.Component
	for _, c := range components {
		resolver, ok := component.As[web.ViewResolver](c)
		if !ok {
			continue
		}
		if a, ok := resolver.(attachable); ok {
			resolver = a.attach(r)
		}
		if own, ok := resolver.(interface{ mistakes() error }); ok {
			c.Report.Check(own.mistakes())
		}
		r.resolvers = append(r.resolvers, resolver)
		declared = append(declared, c)
		if _, negotiates := resolver.(*negotiating); !negotiates {
			r.plainResolvers = append(r.plainResolvers, resolver)
		}
	}
	for i, resolver := range r.resolvers {
		if c, ok := resolver.(checkable); ok {
			// A resolver of a nearer container may hide this one's views on purpose, so it is no rival.
			var rivals []web.ViewResolver
			for j, earlier := range r.resolvers[:i] {
				if declared[j].Depth == declared[i].Depth {
					rivals = append(rivals, earlier)
				}
			}
			c.checkChain(r, rivals, declared[i].Report)
		}
	}
}

// CheckView reports a view that no resolver has. A user's resolver may have
// any, so with one of those only a request can tell.
func (r *renderer) CheckView(name string, report diag.Reporter) {
	if plan.IsRedirectOrForward(name) {
		checkRedirectOrForward(name, report)
		return
	}
	switch found, err := r.has(name); {
	case err != nil:
		report.Addf("view %q: %w", name, err)
	case found:
	case len(r.resolvers) == 0:
		report.Addf("there is no view %q, as there is no view resolver; pass render.Templates to mvc.New", name)
	case !templates.IsView(withoutFragment(name)):
		report.Addf("there is no view %q, as the layout and partials are not views; name a page, or a block of one as in index#row", name)
	case r.hint(name) != "":
		report.Addf("there is no view %q%s", name, r.hint(name))
	default:
		report.Addf("there is no view %q; add the template %s.html, or name another view", name, withoutFragment(name))
	}
}

// checkRedirectOrForward reports a "redirect:" or "forward:" name whose target is malformed.
func checkRedirectOrForward(name string, report diag.Reporter) {
	kind, target, _ := strings.Cut(name, ":")
	_, isPath := plan.ForwardTarget(target)
	isForward := kind+":" == plan.ForwardPrefix
	if target == "" || target != strings.TrimSpace(target) || (isForward && !isPath) {
		report.Addf("view %q has no path right after its colon; write one such as %s:/home", name, kind)
	}
}

// LacksView reports whether a request for the view is certain to fail.
func (r *renderer) LacksView(name string) bool {
	found, _ := r.has(name)
	return !found
}

// has reports whether some resolver may have the view. The error is about the name's fragment.
func (r *renderer) has(name string) (bool, error) {
	for _, resolver := range r.plainResolvers {
		l, ok := resolver.(listed)
		if !ok {
			return true, nil
		}
		if found, err := l.check(name); found || err != nil {
			return found, err
		}
	}
	// Negotiation may find the view under an extension, or need none but its default views.
	if !r.negotiates() {
		return false, nil
	}
	names := r.names()
	hasFormat := func(f format) bool { return slices.Contains(names, name+"."+f.extension) }
	return len(r.plainResolvers) == 0 || slices.ContainsFunc(formats, hasFormat), nil
}

func (r *renderer) names() []string {
	var all []string
	for _, resolver := range r.plainResolvers {
		if l, ok := resolver.(listed); ok {
			all = append(all, l.names()...)
		}
	}
	return all
}

// hint suggests the view that a wrong name meant.
func (r *renderer) hint(name string) string {
	name = withoutFragment(name)
	names := r.names()
	bare := strings.TrimSuffix(strings.TrimPrefix(name, "/"), ".html")
	for _, known := range names {
		if known == bare && known != name {
			return `; write "` + bare + `", without a leading slash or .html`
		}
	}
	for _, known := range names {
		if folder, ok := strings.CutSuffix(known, "/"+bare); ok {
			return `; did you mean "` + known + `"? To name views from within that folder, pass fs.Sub(fsys, "` + folder + `")`
		}
	}
	return diag.Hint(name, slices.DeleteFunc(names, func(known string) bool { return known == name }))
}

func withoutFragment(name string) string {
	name, _, _ = strings.Cut(name, "#")
	return name
}

// byName is the resolver of Views.
type byName struct {
	builtin
	views map[string]web.View
}

// Views returns a resolver of the given views by their names. It is the way in
// for other template engines.
func Views(views map[string]web.View) web.ViewResolver {
	r := &byName{views: maps.Clone(views)}
	r.Site = diag.Caller("render.Views")
	for _, name := range r.names() {
		if reflectx.IsNil(views[name]) {
			r.refuse("the view %q is nil; give it a value or remove it", name)
		} else if plan.IsRedirectOrForward(name) {
			r.refuse("the name %q is never looked up, as it redirects or forwards; rename the view", name)
		}
	}
	return r
}

func (r *byName) ResolveView(_ *web.Exchange, name string) (web.View, error) {
	return r.views[name], nil
}

func (r *byName) names() []string { return slices.Sorted(maps.Keys(r.views)) }

func (r *byName) check(name string) (bool, error) {
	_, found := r.views[name]
	return found, nil
}
