package render

import (
	"errors"
	"html/template"
	"io/fs"
	"iter"
	"maps"
	"strings"
	"sync"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/templates"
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

// NoCompile leaves every page to html/template. Without it, a page that
// html/template has escaped is compiled, and gives the same output sooner.
func NoCompile() TemplateOption { return func(r *templateResolver) { r.interprets = true } }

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
	r.Site = diag.Caller("render.Templates")
	for _, option := range options {
		if option != nil {
			option(r)
		}
	}
	if reflectx.IsNil(fsys) {
		r.refuse("its file system is nil; pass an embed.FS or os.DirFS")
		return r
	}
	r.errs = templates.CheckFuncs(r.funcs)
	if len(r.errs) > 0 {
		return r
	}
	folder, errs := templates.Load(fsys, r.funcs, !r.interprets)
	r.folder = folder
	if folder != nil {
		errs = append(errs, folder.Check()...)
	}
	for _, err := range errs {
		r.refuse("%s", templates.Plain(err))
	}
	return r
}

type templateResolver struct {
	builtin
	fsys       fs.FS
	funcs      template.FuncMap
	reloads    bool
	interprets bool
	folder     *templates.Folder // nil if nothing could be read
	// evicted maps the name of each evicted view to the *templates.Folder that was
	// loaded after its eviction. That is nil until a request loads it.
	evicted *sync.Map
}

func (r *templateResolver) attach(to *renderer) web.ViewResolver {
	attached := *r
	attached.reloads = r.reloads || to.development
	return &attached
}

func (*templateResolver) caches() {}

func (r *templateResolver) Evict(name string) {
	// A copy, as the name may be a piece of a request, which it would keep alive.
	r.evicted.Store(strings.Clone(withoutFragment(name)), (*templates.Folder)(nil))
}

func (r *templateResolver) ResolveView(x *web.Exchange, name string) (web.View, error) {
	return r.find(frame.Of(x), name)
}

// find is ResolveView without an Exchange.
func (r *templateResolver) find(f *frame.Frame, name string) (web.View, error) {
	view := withoutFragment(name)
	folder, err := r.folderFor(view)
	if err != nil {
		return nil, err
	}
	if folder.HasVariants(view) {
		name = folder.Variant(view, preference.Locale(f)) + name[len(view):]
	}
	page, err := folder.Page(name)
	if page == nil {
		return nil, err
	}
	return page, nil
}

// folderFor returns the templates to take view from, and loads them again if it was evicted or caching is off.
func (r *templateResolver) folderFor(view string) (*templates.Folder, error) {
	if len(r.errs) > 0 { // a user's resolver wraps this one, so mvc.New has not reported its mistakes
		return nil, r.mistakes()
	}
	reloaded, evicted := r.evicted.Load(view)
	switch {
	case !r.reloads && !evicted:
		return r.folder, nil
	case !r.reloads && reloaded.(*templates.Folder) != nil:
		return reloaded.(*templates.Folder), nil
	}
	// A page that is shown once is not worth compiling.
	folder, errs := templates.Load(r.fsys, r.funcs, !r.interprets && !r.reloads)
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	if evicted {
		r.evicted.CompareAndSwap(view, reloaded, folder)
	}
	return folder, nil
}

func (r *templateResolver) names() []string {
	if r.folder == nil {
		return nil
	}
	return r.folder.Views()
}

func (r *templateResolver) check(name string) (bool, error) {
	if r.folder == nil {
		return true, nil
	}
	found, err := r.folder.CheckName(name)
	if err != nil {
		err = errors.New(templates.Plain(err))
	}
	return found, err
}

// LiteralArguments lists each call of a template function whose first argument is
// a literal, with its place.
func (r *renderer) LiteralArguments(function string) iter.Seq2[diag.Site, string] {
	return func(yield func(diag.Site, string) bool) {
		for _, resolver := range r.plainResolvers {
			t, ok := resolver.(*templateResolver)
			if !ok {
				continue
			}
			for _, use := range t.folder.Uses(function) {
				if !yield(diag.Site{Name: use.Position}, use.Argument) {
					return
				}
			}
		}
	}
}
