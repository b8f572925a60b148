package guards_test

import (
	"io/fs"
	"net/http"
	"path"
	"strings"
	"testing/fstest"

	"github.com/mvc/mvc"
)

// watch is what happened in one request. Each handler decides for itself, from
// what it was given, whether it is serving something secret.
type watch struct {
	refuse  bool   // what the guards do
	guarded bool   // one has run
	secret  string // the kind of handler that served a secret
	exposed bool   // it did so before a guard had run
}

func (w *watch) PreHandle(*mvc.Exchange) (bool, error) {
	w.guarded = true
	return !w.refuse, nil
}

func (w *watch) serve(kind string, secret bool) {
	if secret {
		w.secret, w.exposed = kind, w.exposed || !w.guarded
	}
}

func (w *watch) handler(kind string, secret func(*http.Request) bool) http.Handler {
	return http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { w.serve(kind, secret(r)) })
}

type pathGuard struct {
	mvc.Interceptor `paths:"/admin/** /inner/** /files/private/** /api/** /metrics /legacy/** /plugin/**" exclude:"/admin/login /api/health /legacy/open /plugin/open"`
	*watch
}

type assetGuard struct {
	mvc.Interceptor `paths:"/assets/private/**" exclude:"/**/*.css"`
	*watch
}

type roleGuard struct {
	mvc.Interceptor `tag:"role"`
	*watch
}

type admin struct {
	mvc.RestController `path:"/admin"`
	seen               *watch

	_ mvc.Get    `path:"/login" handler:"Login"`
	_ mvc.Get    `path:"/{page}" handler:"Page"`
	_ mvc.Delete `path:"/users/{id}" handler:"Remove"`
}

func (*admin) Login()          {}
func (c *admin) Page(string)   { c.seen.serve("controller", true) }
func (c *admin) Remove(string) { c.seen.serve("DELETE", true) }

type notes struct {
	mvc.RestController `path:"/notes"`
	seen               *watch

	_ mvc.Get `handler:"List"`
	_ mvc.Put `handler:"Replace" role:"editor"`
}

func (c *notes) List(x *mvc.Exchange) {
	c.seen.serve("Mount", strings.HasPrefix(x.Pattern(), "/inner"))
}
func (c *notes) Replace() { c.seen.serve("tag", true) }

type downloads struct {
	mvc.RestController
	seen *watch

	_ mvc.Get `path:"/files/{*name}" handler:"Send"`
}

func (c *downloads) Send(name string) {
	c.seen.serve("catch-all", under("/private", cleaned(name)))
}

type forwarder struct {
	mvc.Controller

	_ mvc.Route `path:"/go" handler:"Forward"`
}

func (*forwarder) Forward(r *http.Request) string { return "forward:" + r.URL.Query().Get("to") }

// assets notes even a look at a secret file.
type assets struct{ seen *watch }

func (a assets) Open(name string) (fs.File, error) {
	a.seen.serve("Static", under("private", name) && path.Ext(name) != ".css" && path.Ext(path.Dir(name)) != ".css")
	return fstest.MapFS{"a.txt": {}, "private/a.txt": {}, "private/a.css": {}, "private/index.html": {}}.Open(name)
}

// plugins is a mapping that is lenient about paths.
type plugins struct{ seen *watch }

func (p plugins) Match(x *mvc.Exchange) (*mvc.Match, error) {
	name := cleaned(x.Request().URL.Path)
	if !under("/plugin", name) {
		return nil, nil
	}
	return &mvc.Match{Handler: p.seen.handler("mapping", func(*http.Request) bool { return name != "/plugin/open" })}, nil
}

func cleaned(name string) string { return path.Clean("/" + strings.ReplaceAll(name, `\`, "/")) }

func under(folder, name string) bool { return strings.HasPrefix(name+"/", folder+"/") }

func always(*http.Request) bool { return true }

// site returns the components that every application of the test has.
func site(seen *watch) []any {
	api := http.NewServeMux()
	api.HandleFunc("/api/health", func(http.ResponseWriter, *http.Request) {})
	api.Handle("/api/", seen.handler("inner router", always))
	return []any{
		pathGuard{watch: seen}, assetGuard{watch: seen}, roleGuard{watch: seen},
		&admin{seen: seen}, &downloads{seen: seen}, &forwarder{},
		mvc.Mount("/inner/{tenant}", &notes{seen: seen}), mvc.Mount("/outer", &notes{seen: seen}),
		mvc.Static("/assets/**", assets{seen}),
		mvc.Handle("/api/**", api),
		mvc.Handle("GET /metrics", seen.handler("Handle", always)),
		mvc.Tagged(`role:"auditor"`, mvc.Handle("/audit", seen.handler("Tagged", always))),
		mvc.ViewController("/desk", "forward:/admin/home"),
	}
}
