package render

import (
	"errors"
	"html/template"
	"io/fs"
	"maps"
	"path"
	"slices"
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

// Funcs gives the templates further functions. For one that needs the request, see [Helper].
func Funcs(funcs template.FuncMap) TemplateOption {
	return func(r *templateResolver) { maps.Copy(r.options.Funcs, funcs) }
}

// NoCache looks at a page's files again for every request, as Config.Development does.
//
// Only a file whose bytes have changed is parsed again, and added and removed files
// count too. A broken page breaks no other, a broken layout breaks its pages, and a
// broken partial all of them. To reload one view on demand, use
// [CachingResolver.Evict].
func NoCache() TemplateOption { return func(r *templateResolver) { r.reloads = true } }

// NoCompile leaves every page to html/template. Without it, a page that
// html/template has escaped is compiled, and gives the same output sooner.
//
// A compiled page has the same errors, and makes the same calls of methods and
// functions. A panic in one is an error of the page, and is logged with its stack; only
// for a method on a page that is not compiled is the stack lost. These parts are still
// left to html/template:
//
//   - The escaping of a value in a script, a style, an event handler, srcset, a
//     comment, an attribute's name or an unquoted attribute.
//   - template.HTML outside text, template.URL outside URLs, and similar types.
//   - A whole page with call, a variable set within parentheses, html or urlquery where
//     another escaper has to come first, or an action that can only fail. That is
//     logged once at DEBUG, with the reason.
//
// At start-up each compiled escaper is compared with that of the binary's
// html/template, and dropped if it differs.
func NoCompile() TemplateOption { return func(r *templateResolver) { r.interprets = true } }

// FolderLayouts makes admin/layout.html wrap the pages under admin/. It is itself
// wrapped by the layouts above it, unless it begins with <!doctype. Any layout may
// then have languages, as in layout.de.html.
//
// A folder's layout that has only defines is a set of blocks for the layouts above it.
// It may not define content, since each page would replace that. The nearest define
// wins: the page's, then those of the folders' layouts from the inside out, the
// partials', and the root layout's.
func FolderLayouts() TemplateOption {
	return func(r *templateResolver) { r.options.FolderLayouts = true }
}

// TextFiles makes the files with these extensions, such as ".txt", views of
// text/template. Such a view has its file's whole name, as in mail/welcome.txt, and
// no layout. Nothing in it is escaped, so it is sent as text/plain.
//
// A route may give it another type, such as text/calendar. HTML or XML is logged once,
// and text/plain is sent. mail/welcome.de.txt is the view in a language, and
// partials/*.txt has the defines for text views, which do not see those of pages. Nil
// and a missing key print nothing, but a nil pointer prints <nil>: test it with "with".
func TextFiles(extensions ...string) TemplateOption {
	return func(r *templateResolver) {
		if len(extensions) == 0 {
			r.refuse(`render.TextFiles has no extension; pass one such as ".txt"`)
		}
		for _, extension := range extensions {
			switch {
			case extension != path.Ext(extension) || len(extension) < 2:
				r.refuse(`render.TextFiles: %q is not an extension; pass one such as ".txt"`, extension)
			case strings.EqualFold(extension, ".html"):
				r.refuse(`render.TextFiles: .html files are pages, which must be escaped; pass another extension, such as ".txt"`)
			}
		}
		r.options.TextExtensions = append(r.options.TextExtensions, extensions...)
	}
}

// Templates returns the resolver of the html/template files in fsys. The view
// owners/form is owners/form.html, or owners/form.de.html for a request in
// German if there is such a file. owners/form#row is its block "row" alone.
//
// If there is a layout.html it is run instead, and its block "content" is the
// page's text; the page's other defines replace the layout's blocks for that
// page only. What partials/*.html define is known to all pages.
//
// Every template is parsed here. mvc.New escapes them, and reports what is wrong.
func Templates(fsys fs.FS, options ...TemplateOption) CachingResolver {
	r := &templateResolver{fsys: fsys, evicted: new(sync.Map), wrapped: new(sync.Map)}
	r.options.Funcs = template.FuncMap{}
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
	r.errs = append(r.errs, templates.CheckFuncs(r.options.Funcs)...)
	if len(r.errs) > 0 {
		return r
	}
	var err error
	r.source, err = templates.Read(fsys, r.options)
	if err != nil {
		r.errs = append(r.errs, err)
	}
	return r
}

type templateResolver struct {
	builtin
	fsys       fs.FS
	options    templates.Options
	reloads    bool
	interprets bool
	source     *templates.Source // nil if nothing could be read
	// evicted maps the name of each evicted view to its *eviction.
	evicted *sync.Map
	// wrapped has the attached copies for the applications in which a user's
	// resolver calls this one, by their *helpers.
	wrapped *sync.Map

	// These are set only in the copy that is attached to an application, and if there is a source.
	folder   *templates.Folder
	reloader *templates.Reloader
}

// eviction has the *templates.Folder that each application has loaded since a
// view was evicted, by its *templates.Reloader.
type eviction struct{ folders sync.Map }

func (r *templateResolver) attach(to *renderer) web.ViewResolver { return r.attachedTo(to) }

// attachedTo returns a copy of r whose templates have an application's functions.
func (r *templateResolver) attachedTo(to *renderer) *templateResolver {
	attached := *r
	attached.errs = slices.Clone(r.errs)
	attached.reloads = r.reloads || to.development
	if r.source == nil {
		return &attached
	}
	functions := templates.NewFunctions(r.options.Funcs, to.helpers.functions())
	compiles := !r.interprets && !attached.reloads // compiling would add to the wait after each edit
	folder, errs := r.source.Folder(functions, compiles)
	for _, err := range append(errs, folder.Check()...) {
		attached.refuse("%s", templates.Plain(err))
	}
	attached.folder = folder
	attached.reloader = r.source.Reloader(functions, compiles)
	return &attached
}

func (r *templateResolver) checkChain(to *renderer, _ []web.ViewResolver, report diag.Reporter) {
	for _, name := range slices.Sorted(maps.Keys(r.options.Funcs)) {
		if c := to.helpers.named(name); c != nil && !c.Inherited && !isAddedByAddon(c) {
			c.Report.Addf("the render.Funcs of %s have that name too; keep one", r.Site)
		}
	}
	if r.folder == nil {
		return
	}
	for _, err := range append(r.folder.CheckLiterals(), r.folder.CheckLinkFuncs(to.hasBaseURL)...) {
		report.Addf("%s", templates.Plain(err))
	}
	for _, err := range r.folder.IgnoredLayouts() {
		report.Warnf("%s", templates.Plain(err))
	}
}

func (*templateResolver) caches() {}

func (r *templateResolver) hasVariants() bool { return r.folder != nil && r.folder.HasAnyVariants() }

func (r *templateResolver) readFile(name string) ([]byte, error) { return fs.ReadFile(r.fsys, name) }

func (r *templateResolver) Evict(name string) {
	// A copy, as the name may be a piece of a request, which it would keep alive.
	r.evicted.Store(strings.Clone(withoutFragment(name)), new(eviction))
}

// ResolveView is called by a user's resolver that wraps this one. mvc.New has then
// not seen it, so it is attached by the application's first request.
func (r *templateResolver) ResolveView(x *web.Exchange, name string) (web.View, error) {
	f := frame.Of(x)
	app := f.App.Renderer.(*renderer)
	attached, ok := r.wrapped.Load(app.helpers)
	if !ok {
		attached, _ = r.wrapped.LoadOrStore(app.helpers, r.attachedTo(app))
	}
	return attached.(*templateResolver).find(f, name)
}

// find is ResolveView for an attached resolver, and needs no Exchange.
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

// folderFor returns the templates to take view from. It looks at the files again if the view was evicted or caching is off.
func (r *templateResolver) folderFor(view string) (*templates.Folder, error) {
	if r.reloads && r.reloader != nil {
		return r.reloader.Folder(view)
	}
	if len(r.errs) > 0 { // a user's resolver wraps this one, so mvc.New has not reported its mistakes
		return nil, r.mistakes()
	}
	evicted, ok := r.evicted.Load(view)
	if !ok {
		return r.folder, nil
	}
	loaded := &evicted.(*eviction).folders
	if folder, ok := loaded.Load(r.reloader); ok {
		return folder.(*templates.Folder), nil
	}
	folder, err := r.reloader.Folder(view)
	if err == nil && !folder.IsBroken() { // a broken view is read again until it is mended
		loaded.Store(r.reloader, folder)
	}
	return folder, err
}

func (r *templateResolver) names() []string {
	if r.folder == nil {
		return nil
	}
	return r.folder.Names()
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
