package mvc

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/files"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/returnvalue"
)

// ViewController maps GET requests for a pattern straight to a view, which may
// be "redirect:…" or "forward:…". It is a route like that of [Handle].
func ViewController(pattern, viewName string) Component {
	u := &component.URL{Pattern: pattern, View: viewName}
	if u.Site = diag.Caller(fmt.Sprintf("mvc.ViewController(%q)", pattern)); viewName == "" {
		u.Err = errors.New("its view has no name; pass one")
	}
	return u
}

// Static serves the files of fsys under a pattern such as "/static/**", looking
// up what the catch-all matched. It lists no folder and serves no dot file,
// .well-known aside. Files have an ETag, and Cache-Control: no-cache unless
// [Tagged] gives the route a cacheControl tag.
func Static(pattern string, fsys fs.FS) Component {
	u := &component.URL{Pattern: pattern, Files: fsys}
	if u.Site = diag.Caller(fmt.Sprintf("mvc.Static(%q)", pattern)); reflectx.IsNil(fsys) {
		u.Err = errors.New("its file system is nil; pass an embed.FS or os.DirFS")
	} else if _, err := fs.Stat(fsys, "."); err != nil {
		u.Err = fmt.Errorf("its folder cannot be read: %w; check the path, which is relative to the working directory", err)
	}
	return u
}

// simpleURL returns the steps of a route that Handle, ViewController or Static made.
func (w *wiring) simpleURL(r *plan.Route, entry *component.URL) frame.Steps {
	steps := frame.Steps{Render: frame.Render}
	switch {
	case entry.Files != nil:
		if !r.Pattern.HasCatchAll() && (len(r.Pattern.Variables()) > 0 || strings.HasSuffix(r.PatternText, "/") || strings.HasSuffix(r.PatternText, "*")) {
			r.Report.Addf("the pattern has no catch-all for the file's path; end it in /**")
		}
		steps.Handle = files.Static(entry.Files, r.Builtin.Get("cacheControl"))
	case entry.View != "":
		w.renderer.CheckView(entry.View, r.Report)
		steps.Handle = beforePage(func(f *frame.Frame) error {
			f.Adopt(&Result{ViewName: entry.View}, cmp.Or(r.Status, http.StatusOK), 0)
			return nil
		})
	default:
		steps, _ = w.adapters.adapt(entry.Handler)
		r.ReadsURL = true
	}
	return steps
}

// beforePage puts what every page handler needs before one.
func beforePage(handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		f.App.Sessions.Deliver(f)
		if err := f.App.Attributes.Run(f); err != nil {
			return err
		}
		if f.Status != 0 { // an attribute has answered
			f.Adopt(nil, 0, 0)
			return nil
		}
		return handle(f)
	}
}

// checkViews reports a view tag that nothing can serve, and notes a default
// view that is missing. That is only a warning: the method may always fail,
// write its own answer, or have an interceptor name the view.
func (c *methodCompiler) checkViews(m *plan.Method, body plan.Body) {
	switch {
	case m.View != "" && !m.Page && !returnvalue.NamesView(m):
		m.Report.Addf("it has a view tag, but its results are bodies; embed mvc.Controller or mvc.ControllerAdvice, or remove the tag")
	case m.View != "":
		c.renderer.CheckView(m.View, m.Report)
	case m.Route == nil && body.Dot != nil:
		m.Report.Addf("its result is the data of a page, but it has no view; add a view tag, or embed mvc.RestControllerAdvice to send it as the body")
	case m.Route != nil && c.translator == nil && returnvalue.ShowsDefaultView(m, body):
		if name := returnvalue.DefaultView(m.Route.Pattern); c.renderer.Lacks(name) {
			c.warnings = append(c.warnings, []any{"handler", m.Route.Site.String(), "view", name})
		}
	}
}

// checkErrorViews reports the views of exceptions.ViewFor that do not exist.
// A parent's may be for another of its applications, and gives way to the usual error page.
func (w *wiring) checkErrorViews() {
	for _, c := range w.components {
		if s, ok := component.As[*component.Status](c); ok && s.View != "" && !c.Inherited {
			w.renderer.CheckView(s.View, c.Report)
		}
	}
}

// checkErrorPath reports an ErrorPath that no route would answer.
func (w *wiring) checkErrorPath(routes []*plan.Route, report diag.Reporter) {
	var path pattern.Path
	if !strings.HasPrefix(w.ErrorPath, "/") || strings.ContainsAny(w.ErrorPath, "?#;{*") || path.Parse(&url.URL{Path: w.ErrorPath}) != nil {
		report.Addf("ErrorPath %q is not a path; write one such as /error", w.ErrorPath)
		return
	}
	for _, r := range routes {
		if r.Pattern.Matches(&path) && r.TakesGet() {
			return
		}
	}
	if w.DefaultHandler == nil && len(component.All[HandlerMapping](w.components)) == 0 {
		report.Addf("ErrorPath: no route takes GET %s; declare one, or remove the setting", w.ErrorPath)
	}
}

// warnOfPages logs what is probably wrong in the templates and default views.
func (w *wiring) warnOfPages(routes []*plan.Route, methods *methodCompiler) {
	for _, attrs := range methods.warnings {
		w.app.Log().Warn("a page handler's default view does not exist", attrs...)
	}
	named := map[string]bool{}
	for _, r := range routes {
		named[r.Tags.Get("name")] = true
	}
	w.renderer.WarnOfUnknown(&w.app.Settings, "url", func(route string) bool { return named[route] })
	if l := w.app.Languages; l.Messages != nil {
		w.renderer.WarnOfUnknown(&w.app.Settings, "msg", func(code string) bool {
			_, ok := l.Messages.Message(l.Offer.Default(), code, 1)
			return ok
		})
	}
}
