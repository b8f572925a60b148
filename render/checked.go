package render

import (
	"maps"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/render/internal/appcheck"
	"github.com/mvc/mvc/web"
)

// checkedResolver is render.Templates. As an interface, it keeps the checker out of a program that has no templates.
type checkedResolver interface {
	web.ViewResolver
	listed
	warn(in *renderer, app *wiring.Application)
}

func (r *renderer) checkedResolvers() []checkedResolver {
	var all []checkedResolver
	for _, resolver := range r.plainResolvers {
		if t, ok := resolver.(checkedResolver); ok {
			all = append(all, t)
		}
	}
	return all
}

// WarnOfTemplates checks the templates against the application, which has no mistakes.
func (r *renderer) WarnOfTemplates(app *wiring.Application) {
	for _, t := range r.checkedResolvers() {
		t.warn(r, app)
	}
}

func (r *templateResolver) warn(in *renderer, app *wiring.Application) {
	input := appcheck.Input{Application: app, Folder: r.folder, Expected: map[string][]reflect.Type{}}
	input.Resolve = func(name string) []string { return leadsTo(r, in.plainResolvers, name) }
	for _, c := range app.Components {
		switch value := c.Value.(type) {
		case *expectation:
			for _, view := range in.expectedIn(r, value.view) {
				input.Expected[view] = append(input.Expected[view], value.dot)
			}
		case *bundle:
			input.ModelKeys = append(input.ModelKeys, value.modelKeys()...)
		case *templateResolver:
			input.IsShared = input.IsShared || (c.Inherited && value.Site == r.Site)
		}
	}
	appcheck.Check(input)
}

// leadsTo returns the views of t that a chain of resolvers is sure to give for name. A
// bundle can give one for each language. A user's resolver that comes first may take any name.
func leadsTo(t checkedResolver, chain []web.ViewResolver, name string) []string {
	for _, resolver := range chain {
		l, ok := resolver.(listed)
		if !ok {
			return nil
		}
		if found, _ := l.check(name); !found {
			continue
		}
		if resolver == t {
			return []string{name}
		}
		var views []string
		if b, ok := resolver.(*bundle); ok {
			for _, tag := range sortedTags(b.languages) {
				if d := b.languages[tag][name]; d != nil {
					views = append(views, leadsTo(t, b.rest.plainResolvers, d.view)...)
				}
			}
		}
		return views
	}
	return nil
}

// modelKeys lists the keys that the bundle's definitions add to models.
func (b *bundle) modelKeys() []string {
	var keys []string
	for _, definitions := range b.languages {
		for _, d := range definitions {
			keys = slices.AppendSeq(keys, maps.Keys(d.model))
		}
	}
	return keys
}
