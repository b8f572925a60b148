package mvc

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
)

// App is an application: an http.Handler that dispatches to its components.
// It is safe for concurrent use, and does not change after [New].
type App struct {
	handler    http.Handler
	dispatcher *dispatcher
	reloads    *reloads // a pointer, so that App stays comparable
	explainer  *describe.Explainer
	warnings   error
	described
}

// described lets package openapi reach the description of an App. It is an alias
// so that the embedded field is unexported.
type described = describe.Holder

// New compiles the components into an application. Its error lists every
// wiring mistake, one to a line, each with its place and its fix. What is wrong
// but does not stop start-up is logged, and [App.Check] returns it.
func New(cfg Config, components ...any) (*App, error) {
	began := time.Now()
	var mistakes diag.List
	site := diag.Caller("mvc.New")
	container, inspected := assemble(&cfg, components, site, &mistakes)
	s := &startup{Config: cfg, components: inspected, mistakes: &mistakes}
	app := s.build(container, mistakes.At(configSite(site)))
	if err := mistakes.Err(); err != nil {
		return nil, err
	}

	upload.RemoveStale(cfg.UploadDir)
	for _, warning := range mistakes.Warnings() {
		s.app.Log().Warn("mvc: "+warning.Error(), "app", s.app.Name)
	}
	details := "masked"
	if cfg.LogRequestDetails {
		details = "logged"
	}
	s.app.Log().Info("mvc is ready", "app", s.app.Name, "took", time.Since(began), "request_details", details)
	return app, nil
}

// Check returns the warnings that [New] has logged, or nil if there are none. Each
// is something that does not do what it seems to, such as a guard that guards
// nothing. The error has a line for each, and Unwrap() []error lists them.
//
// Hold it to nil in a test. A later release may find more, but never stops an
// application that starts today.
func (a *App) Check() error { return a.warnings }

// ServeHTTP passes the request through the filters to the dispatcher.
func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) { a.handler.ServeHTTP(w, r) }

// RouteInfo describes one route: a controller's, or a [Handle], [Static] or [ViewController].
type RouteInfo struct {
	// Methods are those declared, without the implied HEAD and OPTIONS. A route
	// without any takes all but OPTIONS.
	Methods []string
	// Pattern includes the prefix of [Mount], but not Config.Prefix.
	Pattern string
	// Handler names it, as in Users.Show, and Position is its file:line.
	Handler, Position string
	// Tags are its other tags and its controller's, such as conditions, name and
	// claimed keys.
	Tags reflect.StructTag
}

// RouteTable is a list of routes that prints as a table.
type RouteTable []RouteInfo

// String returns a line for each route, in aligned columns.
func (t RouteTable) String() string {
	rows := make([][]string, len(t))
	for i, r := range t {
		rows[i] = []string{describe.Methods(r.Methods), r.Pattern, r.Handler, r.Position, describe.Brief(r.Tags)}
	}
	return describe.Columns("", rows)
}

// Routes returns the application's routes, sorted by pattern. The caller may
// change the table.
func (a *App) Routes() RouteTable {
	described := describe.Of(a)
	var table RouteTable
	for _, r := range described.Routes {
		table = append(table, RouteInfo{
			Methods:  slices.Clone(r.Methods),
			Pattern:  r.PatternText,
			Handler:  r.Site.Name,
			Position: r.Site.Position,
			Tags:     describe.Tags(described, r),
		})
	}
	reflectx.Sort(table, func(a, b RouteInfo) int { return strings.Compare(a.Pattern, b.Pattern) })
	return table
}

// Explain says what the application would do with r: which route it takes, or
// why each that comes near does not fit; the filters and interceptors in order;
// the source of each argument; and the advice and exception handlers that apply,
// each with its file and line. The text is for people, and its form may change.
//
// It runs none of the application's own code, so it cannot foresee what a filter
// or a [HandlerMapping] decides. It does not change r or read its body, and shows
// nothing of it but the method and the path. It does show the application's
// insides, so it is not for strangers.
//
// It also shows what gives the input and the result their form: the request's version and
// where that came from, a merge patch, a form's JSON parts, a Reply's headers, a stream's
// formats, declared types at any depth, and the validator, decoder or jsoniter in use.
//
// "Not taken" has every other route whose pattern matches, with the first condition that
// it fails. If only catch-alls match, or nothing does, up to five near routes follow: those
// with a misspelt segment, one too many or too few, a trailing slash, or a regular expression
// that refuses the value. A 405 also lists the near routes of the request's method.
//
// A params condition is given an empty form, and a HandlerMapping is taken to pass. The
// path is escaped and cut to 200 bytes, and a version is named only if it is the application's.
func (a *App) Explain(r *http.Request) string { return a.explainer.Explain(r) }

// Render writes a view to w without a request, for a mail or a job. data is the
// template's dot. l is the reader's language and time zone; the zero Locale gives the
// default language, and i18n.DefaultZone or else UTC. On an error nothing is written.
//
// A view's name is that of a page, so mail/welcome#content has no layout. The
// functions attr and flash are empty, theme gives the default theme's values, and one
// that needs a request, such as field, is an error. A [View] or [ViewResolver] of your own
// gets an Exchange whose request has nothing but ctx.
func (a *App) Render(ctx context.Context, w io.Writer, view string, data any, l Locale) error {
	if ctx == nil || reflectx.IsNil(w) {
		return errors.New("mvc: app.Render needs a context and a writer; pass both")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	a.reloads.run()
	blank := &http.Request{Method: http.MethodGet, URL: &url.URL{Path: "/"}, Header: http.Header{}, Body: http.NoBody}
	f := a.dispatcher.app.NewFrame(nowhere{http.Header{}}, blank.WithContext(ctx))
	defer f.Release()
	f.WithoutRequest = true
	preference.Impose(f, l)

	var text []byte
	err := f.Run(func(f *frame.Frame) (err error) {
		text, err = a.dispatcher.renderer.ViewText(f, view, data)
		return err
	})
	if err != nil {
		return err
	}
	_, err = w.Write(text)
	return err
}

// nowhere is the http.ResponseWriter of a frame without a request.
type nowhere struct{ header http.Header }

func (w nowhere) Header() http.Header { return w.header }

func (nowhere) WriteHeader(int) {}

func (nowhere) Write(p []byte) (int, error) { return len(p), nil }
