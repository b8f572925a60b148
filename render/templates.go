package render

import (
	"errors"
	"html/template"
	"io/fs"
	"maps"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/templates"
	"github.com/mvc/mvc/web"
)

// TemplateOption changes how [Templates] works.
type TemplateOption func(*templateResolver)

// Funcs gives the templates further functions.
func Funcs(funcs template.FuncMap) TemplateOption {
	return func(r *templateResolver) { maps.Copy(r.funcs, funcs) }
}

// NoCache reads the templates again for every request, as Config.Development does.
func NoCache() TemplateOption { return func(r *templateResolver) { r.reloads = true } }

// Templates returns the resolver of the html/template files in fsys. The view
// owners/form is owners/form.html, or owners/form.de.html for a request in
// German if there is such a file. owners/form#row is its block "row" alone.
//
// If there is a layout.html it is run instead, and its block "content" is the
// page's text; the page's other defines replace the layout's blocks for that
// page only. What partials/*.html define is known to all pages.
//
// Every template is parsed and escaped here, and mvc.New reports what is wrong.
func Templates(fsys fs.FS, options ...TemplateOption) CachingResolver {
	r := &templateResolver{fsys: fsys, funcs: template.FuncMap{}, evicted: new(sync.Map)}
	r.Site = mistake.Caller("render.Templates")
	for _, option := range options {
		option(r)
	}
	if plan.IsNil(fsys) {
		r.Refuse("its file system is nil; pass an embed.FS or os.DirFS")
		return r
	}
	if r.Err = errors.Join(templates.CheckFuncs(r.funcs)...); r.Err != nil {
		return r
	}
	// These wait for attach, so that the views which do load can be checked too.
	r.folder, r.faults = templates.Load(fsys, r.funcs)
	if len(r.faults) == 0 {
		r.faults = r.folder.Check()
	}
	return r
}

type templateResolver struct {
	component.Origin
	fsys    fs.FS
	funcs   template.FuncMap
	reloads bool
	folder  *templates.Folder
	faults  []error
	// evicted maps a view's name to the folder as read since, or to nil until it is.
	evicted *sync.Map
}

func (r *templateResolver) attach(to *Renderer, report mistake.Reporter) web.ViewResolver {
	for _, err := range r.faults {
		report.Addf("%s", strings.TrimPrefix(err.Error(), "html/"))
	}
	attached := *r
	attached.reloads = r.reloads || to.development
	return &attached
}

func (r *templateResolver) Evict(name string) {
	r.evicted.Store(withoutFragment(name), (*templates.Folder)(nil))
}

func (r *templateResolver) ResolveView(x *web.Exchange, name string) (web.View, error) {
	view := withoutFragment(name)
	folder, err := r.folderFor(view)
	if err != nil {
		return nil, err
	}
	if folder.HasVariants(view) {
		for _, tag := range locales.Parents(x.Locale()) {
			if variant := view + "." + tag.String(); folder.Has(variant) {
				name = variant + name[len(view):]
				break
			}
		}
	}
	page, err := folder.Page(name)
	if page == nil {
		return nil, err
	}
	return page, nil
}

func (r *templateResolver) folderFor(view string) (*templates.Folder, error) {
	if r.folder == nil {
		return nil, r.Err
	}
	since, evicted := r.evicted.Load(view)
	switch {
	case !r.reloads && !evicted:
		return r.folder, nil
	case !r.reloads && since.(*templates.Folder) != nil:
		return since.(*templates.Folder), nil
	}
	folder, errs := templates.Load(r.fsys, r.funcs)
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	if evicted {
		r.evicted.CompareAndSwap(view, since, folder)
	}
	return folder, nil
}

func (r *templateResolver) names() []string { return r.folder.Views() }

func (r *templateResolver) check(name string) (bool, error) {
	if len(r.faults) > 0 {
		return r.folder.Has(withoutFragment(name)), nil
	}
	page, err := r.folder.Page(name)
	if page != nil && name != withoutFragment(name) {
		err = page.Check()
	}
	return page != nil, err
}

func isOwn(view web.View) bool {
	_, ok := view.(*templates.Page)
	return ok
}

// WarnOfUnknown logs each call of a template function whose literal argument
// is not known. The call may be in a branch that never runs, so it is no error.
func (r *Renderer) WarnOfUnknown(app *plan.App, function string, known func(string) bool) {
	for _, resolver := range r.plainResolvers {
		t, ok := resolver.(*templateResolver)
		if !ok {
			continue
		}
		for _, use := range t.folder.Uses(function) {
			if !known(use.Argument) {
				app.Log().Warn("a template names what does not exist", "at", use.Position, "function", function, "name", use.Argument)
			}
		}
	}
}
