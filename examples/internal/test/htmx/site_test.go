package htmx

import (
	"context"
	"errors"
	"iter"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

// npmFolder is where "make htmx" installs.
const npmFolder = "../../../../.bin/npm/node_modules"

// release is a major version of htmx.
type release struct {
	Name    string
	Scripts []string
	Config  string
}

// htmx 2 is told to swap errors in, as htmx 4 does, and to ask the server for its history.
var releases = []release{
	{"htmx2", []string{"htmx2/dist/htmx.js", "htmx-ext-sse/dist/sse.js"},
		`{"includeIndicatorStyles": false, "historyCacheSize": 0, "responseHandling": [{"code": "204", "swap": false}, {"code": "...", "swap": true}]}`},
	{"htmx4", []string{"htmx4/dist/htmx.js", "htmx4/dist/ext/hx-sse.js"}, `{}`},
}

const strictPolicy = "default-src 'none'; script-src 'self'; style-src {nonce}; connect-src 'self'; img-src data:; form-action 'self'; base-uri 'none'"

// awkwardText would end an event, and begin an element, if it did not stay text.
const awkwardText = "a\n\nevent: b\r\rdata: <b>c</b>"

type Notes struct {
	mvc.Controller `security:"none"`

	_ mvc.ModelAttribute `handler:"Release" name:"release"`
	_ mvc.ModelAttribute `handler:"User" name:"user"`

	_ mvc.Get  `path:"/notes" handler:"List" fragment:"rows"`
	_ mvc.Post `path:"/notes" handler:"Add" view:"new" fragment:"form"`
	_ mvc.Post `path:"/copy" handler:"Copy"`
	_ mvc.Post `path:"/anchor" handler:"Anchor"`
	_ mvc.Get  `path:"/moved" handler:"Show" view:"redirect:/notes?q=cat"`
	_ mvc.Get  `path:"/fail" handler:"Fail" view:"new"`
	_ mvc.Get  `path:"/cached" handler:"Cached" fragment:"part"`
	_ mvc.Get  `path:"/live" handler:"Show"`
	_ mvc.Get  `path:"/events" handler:"Events"`
	_ mvc.Get  `path:"/private" handler:"Show" view:"cached#part" security:"staff"`
	_ mvc.Get  `path:"/signin" handler:"Show"`
	_ mvc.Post `path:"/signin" handler:"SignIn"`

	release release
	mu      sync.Mutex
	notes   []string
}

type search struct {
	Text string `query:"q"`
}

type note struct {
	Text string `form:"text" validate:"min=3"`
}

func (n *Notes) Release() release { return n.release }
func (*Notes) User() string       { return "ann" }
func (*Notes) Show()              {}
func (*Notes) Fail() error        { return errors.New("broken") }

func (n *Notes) List(in search) []string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(n.notes), func(text string) bool { return !strings.Contains(text, in.Text) })
}

func (n *Notes) Add(in note, result *mvc.BindingResult, flash *mvc.Flash) (mvc.ModelAndView, error) {
	if result.HasErrors() {
		return mvc.ModelAndView{Status: http.StatusUnprocessableEntity}, nil
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.notes = append(n.notes, in.Text)
	return mvc.ModelAndView{Name: "redirect:/notes?q=" + in.Text}, flash.Set("notice", "Added.")
}

func (*Notes) Anchor(flash *mvc.Flash) (string, error) {
	return "redirect:/notes#list", flash.Set("notice", "Anchored.")
}

func (*Notes) Copy() mvc.Fragments {
	return mvc.Fragments{{Name: "notes#row", Data: "copy"}, {Name: "notes#count", Data: 3}}
}

// Cached lets the browser keep its response, and has it ask each time whether that still holds.
func (*Notes) Cached() mvc.Result {
	return mvc.Result{ViewName: "cached", Header: http.Header{
		"Etag": {`"v1"`}, "Last-Modified": {"Mon, 02 Jan 2006 15:04:05 GMT"}, "Cache-Control": {"no-cache"},
	}}
}

func (*Notes) Events(ctx context.Context) iter.Seq[mvc.Event] {
	return func(yield func(mvc.Event) bool) {
		if yield(mvc.Event{Data: mvc.Fragments{{Name: "notes#row", Data: awkwardText}, {Name: "notes#count", Data: 1}}}) {
			<-ctx.Done()
		}
	}
}

func (*Notes) SignIn(x *mvc.Exchange) (mvc.View, error) {
	return mvc.Redirect(auth.Next(x)), auth.SignIn(x, "ann")
}

type member struct{}

// serve returns the URL of an application.
func serve(t *testing.T, cfg mvc.Config, components ...any) string {
	t.Helper()
	cfg.Logger = slog.New(slog.DiscardHandler)
	app, err := mvc.New(cfg, components...)
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Check(); err != nil {
		t.Error(err)
	}
	server := httptest.NewServer(app)
	t.Cleanup(server.Close)
	return server.URL
}

// serveNotes returns the URL of a site that has two notes, and loads r.
func serveNotes(t *testing.T, r release) string {
	t.Helper()
	for _, script := range r.Scripts {
		if _, err := os.Stat(npmFolder + "/" + script); err != nil {
			if os.Getenv("CI") == "true" {
				t.Fatalf("CI must have htmx: %v", err)
			}
			t.Skipf(`this test needs htmx, which "make htmx" installs: %v`, err)
		}
	}
	return serve(t, mvc.Config{}, &Notes{release: r, notes: []string{"cat", "dog"}},
		htmx.Support(),
		filter.SecureHeaders(strictPolicy),
		auth.Session("staff", "/signin", func(context.Context, string) (member, error) { return member{}, nil }),
		render.Templates(os.DirFS("testdata")),
		mvc.Static("/npm/**", os.DirFS(npmFolder)),
	)
}
