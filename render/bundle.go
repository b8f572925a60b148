package render

import (
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Bundle returns a resolver of the views that views.properties in fsys defines.
// views_de.properties and so on change them for a language.
//
//	welcome.view = home/index
//	welcome.model.title = Welcome
//	sitemap.view = sitemap
//	sitemap.contentType = application/xml
//	old-home.view = redirect:/
//
// A definition's view is one of another resolver, a redirect or a forward. Its
// model values are added to the request's, where that lacks them.
func Bundle(fsys fs.FS) web.ViewResolver {
	b := &bundle{languages: map[language.Tag]map[string]*definition{}}
	b.Site = diag.Caller("render.Bundle")
	if reflectx.IsNil(fsys) {
		b.refuse("its file system is nil; pass an embed.FS or os.DirFS")
		return b
	}
	files, err := properties.Bundle(fsys, "views")
	if err != nil {
		b.errs = append(b.errs, err)
		return b
	}
	b.Warning = properties.BundleWarnings(fsys, "views")
	for _, tag := range sortedTags(files) {
		// A language inherits the keys of views.properties and of its parent languages.
		merged := maps.Clone(files[language.Und])
		if merged == nil {
			merged = map[string]string{}
		}
		for _, parent := range slices.Backward(locales.Parents(tag)) {
			maps.Copy(merged, files[parent])
		}
		b.languages[tag] = b.define(merged)
	}
	return b
}

// bundle is the resolver that Bundle returns.
type bundle struct {
	builtin
	languages map[language.Tag]map[string]*definition
	// rest resolves the views that the definitions name. It is the chain without
	// bundles and negotiation, and is nil until checkChain has run.
	rest *renderer
}

// sortedTags returns m's languages in alphabetical order, so that mistakes are reported in a fixed order.
func sortedTags[T any](m map[language.Tag]T) []language.Tag {
	return slices.SortedFunc(maps.Keys(m), func(a, b language.Tag) int { return strings.Compare(a.String(), b.String()) })
}

// definition is what the properties say of one view name.
type definition struct {
	view, contentType string
	model             web.Model
}

// define parses the properties of one language into definitions, by view name.
func (b *bundle) define(values map[string]string) map[string]*definition {
	definitions := map[string]*definition{}
	misspelt := map[string]bool{}
	entry := func(name string) *definition {
		if definitions[name] == nil {
			definitions[name] = &definition{model: web.Model{}}
		}
		return definitions[name]
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if name, attribute, ok := strings.Cut(key, ".model."); ok {
			entry(name).model[attribute] = values[key]
		} else if name, ok := strings.CutSuffix(key, ".view"); ok {
			entry(name).view = strings.TrimSpace(values[key])
		} else if name, ok := strings.CutSuffix(key, ".contentType"); ok {
			entry(name).contentType = strings.TrimSpace(values[key])
			if t, ok := mediatype.Parse(entry(name).contentType); !ok || !t.Concrete() {
				b.refuse("%s: %q is not a media type; write one such as application/xml", key, values[key])
			}
		} else {
			misspelt[strings.TrimSuffix(key, path.Ext(key))] = true
			b.refuse("the key %q defines nothing; end it in .view or .contentType, or write <view>.model.<name>", key)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(definitions)) {
		if definitions[name].view == "" && !misspelt[name] {
			b.refuse("%q has no view; add %[1]s.view", name)
		}
	}
	return definitions
}

func (b *bundle) attach(*renderer) web.ViewResolver {
	attached := *b
	return &attached
}

func (b *bundle) checkChain(r *renderer, rivals []web.ViewResolver, report diag.Reporter) {
	others := slices.DeleteFunc(slices.Clone(r.plainResolvers), func(other web.ViewResolver) bool {
		_, isBundle := other.(*bundle)
		return isBundle
	})
	b.rest = &renderer{resolvers: others, plainResolvers: others}
	earlier := &renderer{plainResolvers: rivals}
	for _, name := range b.names() {
		if slices.Contains(earlier.names(), name) {
			report.Addf("%q is never used, as an earlier resolver has a view of that name; pass the bundle first, or rename it", name)
		}
		for _, tag := range sortedTags(b.languages) {
			if d := b.languages[tag][name]; d != nil && d.view != "" {
				b.rest.CheckView(d.view, report.In("%s.view", name))
			}
		}
	}
}

func (b *bundle) names() []string {
	var names []string
	for _, definitions := range b.languages {
		names = slices.AppendSeq(names, maps.Keys(definitions))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (b *bundle) check(name string) (bool, error) {
	return len(b.errs) > 0 || slices.Contains(b.names(), name), nil
}

func (b *bundle) ResolveView(x *web.Exchange, name string) (web.View, error) {
	if b.rest == nil {
		return nil, b.errWrapped()
	}
	definitions := b.languages[language.Und]
	if len(b.languages) > 1 || definitions == nil {
		for _, tag := range locales.Parents(x.Locale()) {
			if own, ok := b.languages[tag]; ok {
				definitions = own
				break
			}
		}
	}
	d := definitions[name]
	switch {
	case d == nil:
		return nil, nil
	case plan.IsRedirectOrForward(d.view):
		return aliasView{d.view}, nil
	}
	view, err := resolve(frame.Of(x), b.rest.resolvers, d.view)
	switch {
	case err != nil || isRedirectOrForward(view):
		return view, err
	case view == nil:
		return nil, fmt.Errorf("mvc: views.properties defines %q as the view %q, which no resolver has", name, d.view)
	default:
		return definedView{view, d}, nil
	}
}

// definedView is a view with the settings of its definition.
type definedView struct {
	web.View
	*definition
}

func (v definedView) ContentType() string {
	if v.contentType != "" {
		return v.contentType
	}
	return v.View.ContentType()
}

func (v definedView) Render(w io.Writer, x *web.Exchange, data any) error {
	f := frame.Of(x)
	model := f.Result.Model // the request's, or a fragment's own
	if model == nil {
		model = f.Model()
	}
	for name, value := range v.model {
		if _, ok := model[name]; !ok {
			model[name] = value
		}
	}
	return v.View.Render(w, x, data)
}
