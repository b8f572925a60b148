package render_test

import (
	"html/template"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

type linkPages struct {
	mvc.Controller

	_ mvc.Get `path:"/list/**" handler:"Show" view:"page"`
	_ mvc.Get `path:"/items/{id}" handler:"Show" view:"page" name:"item"`
}

type linkPagesQuery struct {
	Text  string    `query:"q"`
	Page  int       `query:"page"`
	Tags  []string  `query:"tag"`
	Since time.Time `query:"since" timeLayout:"02.01.2006"`
	Price float64   `query:"price" localized:"true"`
	Rows  []struct {
		Price float64   `query:"price" localized:"true"`
		Day   time.Time `query:"day" timeLayout:"02.01.2006"`
	} `query:"rows"`
}

func (*linkPages) Show(q linkPagesQuery) linkPagesQuery { return q }

// compileWatcher fails a test if a page is not compiled.
type compileWatcher struct{ t *testing.T }

func (d compileWatcher) Write(line []byte) (int, error) {
	if strings.Contains(string(line), "a page is not compiled") {
		d.t.Errorf("%s", line)
	}
	return len(line), nil
}

// withLinkPage runs test on an application that shows page, compiled and then interpreted.
func withLinkPage(t *testing.T, cfg mvc.Config, page string, test func(*mvctest.Client), more ...any) {
	t.Helper()
	cfg.Logger = slog.New(slog.NewTextHandler(compileWatcher{t}, &slog.HandlerOptions{Level: slog.LevelDebug}))
	for _, option := range []render.TemplateOption{nil, render.NoCompile()} {
		test(apptest.Client(t, cfg, append(more, &linkPages{}, render.Templates(apptest.Files("page.html", page), option))...))
	}
}

func TestQuery(t *testing.T) {
	for _, row := range []struct{ args, target, want string }{
		{``, "/list", "/list"},
		{`"page" 2 "sort" "name"`, "/list?q=a+b&page=1&page=9", "/list?page=2&amp;q=a&#43;b&amp;sort=name"},
		{`"page" nil`, "/list?page=3", "/list"},
		{`"page" nil "q" ""`, "/list?page=3&tag=b&tag=a", "/list?q=&amp;tag=b&amp;tag=a"},
		{`"tag" "x" "tag" "y"`, "/list?tag[]=a&_tag=", "/list?tag=x&amp;tag=y"},
		{`"f" .Tags "tag" nil`, "/list?tag=a&f.a=1&f[0]=2&_f.b=&far=3", "/list?f=a&amp;far=3"},
		{`"f" 2 "g" nil`, "/list?f.size=5&g.size=6", "/list?f=2&amp;f.size=5&amp;g.size=6"},
		{`"copy" .Tags "tag" nil`, "/list?tag=a&tag=b", "/list?copy=a&amp;copy=b"},
		{`"since" .Since`, "/list?since=24.03.2026", "/list?since=24.03.2026"},
		{`"q" "\"><a&b=#"`, "/list", "/list?q=%22%3E%3Ca%26b%3D%23"},
		{``, "/list/a%2Fb/%22%3E;v=1?x=a;b", "/list/a%2Fb/%22%3E;v=1?x=a%3Bb"},
		{`"page" 2`, "/old?q=a", "/old?page=2&amp;q=a"},
	} {
		withLinkPage(t, mvc.Config{Prefix: "/shop"}, `<a href="{{query `+row.args+`}}">`, func(c *mvctest.Client) {
			c.Get("/shop" + row.target).WantBody(`<a href="/shop` + row.want + `">`)
		}, mvc.ViewController("/old", "forward:/list?inner=1"))
	}
}

func TestLinksWriteALocalizedNumberAsItIsRead(t *testing.T) {
	const page = `{{query "price" .Price}} {{url "item" 7 "price" .Price}} {{url "item" 7 .}} {{query "price" "1.000,5"}} {{url "item" 7 "other" 1.5}}`
	withLinkPage(t, mvc.Config{}, page, func(c *mvctest.Client) {
		c.Get("/list?price=1,5", mvctest.Header("Accept-Language", "de")).
			WantBody("/list?price=1%2C5 /items/7?price=1%2C5 /items/7?price=1%2C5 /list?price=1.000%2C5 /items/7?other=1.5")
	})
}

func TestLinksWriteANestedKeyAsItIsRead(t *testing.T) {
	const page = `{{range .Rows}}{{query "rows[0].price" .Price}} {{url "item" 7 "rows[0].day" .Day "rows[0].other" .Price}}{{end}}`
	withLinkPage(t, mvc.Config{}, page, func(c *mvctest.Client) {
		c.Get("/list?rows[0].price=1,5&rows[0].day=24.03.2026", mvctest.Header("Accept-Language", "de")).
			WantBody("/list?rows%5B0%5D.day=24.03.2026&amp;rows%5B0%5D.price=1%2C5 /items/7?rows%5B0%5D.day=24.03.2026&amp;rows%5B0%5D.other=1.5")
	})
}

func TestQueryNeverNamesAnotherHost(t *testing.T) {
	rewrite := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r = r.Clone(r.Context())
			r.URL.Path, r.URL.RawPath = "/list", ""
			next.ServeHTTP(w, r)
		})
	}
	withLinkPage(t, mvc.Config{}, `{{query "page" 2}}`, func(c *mvctest.Client) {
		for requestURI, want := range map[string]string{
			"//other.example/a":          "/other.example/a?page=2",
			`/\other.example`:            "/%5Cother.example?page=2",
			"http://other.example//list": "/list?page=2",
			"/list?a=%zz":                "/list?a=%25zz&amp;page=2",
		} {
			c.Get("/", func(r *http.Request) { r.RequestURI = requestURI }).WantBody(want)
		}
	}, rewrite)
}

func TestAbsoluteURL(t *testing.T) {
	cfg := mvc.Config{BaseURL: "https://shop.example:8443/", Prefix: "/shop"}
	withLinkPage(t, cfg, `<a href="{{absurl "item" "a b" .}}">{{url "item" 7 "page" 3 .}}`, func(c *mvctest.Client) {
		c.Get("http://other.example/shop/list?page=2&q=").WantBody(`<a href="https://shop.example:8443/shop/items/a%20b?page=2">/shop/items/7?page=3`)
	})
}

func TestLocaleFunction(t *testing.T) {
	withLinkPage(t, mvc.Config{}, `<html lang="{{locale}}">`, func(c *mvctest.Client) {
		c.Get("/list", mvctest.Header("Accept-Language", "de-AT")).WantBody(`<html lang="de-AT">`)
	})
}

func TestNonceFunction(t *testing.T) {
	const page = `<script nonce="{{nonce}}"></script>`
	buffering := func(next http.Handler) http.Handler { return http.TimeoutHandler(next, time.Hour, "") }
	withLinkPage(t, mvc.Config{}, page, func(c *mvctest.Client) {
		for range 2 {
			res := c.Get("/list")
			nonce := strings.Trim(strings.TrimPrefix(res.Header.Get("Content-Security-Policy"), "script-src 'nonce-"), "'")
			res.WantCount(`script[nonce="`+nonce+`"]:not([nonce=""])`, 1)
		}
	}, filter.SecureHeaders("script-src {nonce}"), buffering)
	withLinkPage(t, mvc.Config{}, page, func(c *mvctest.Client) { c.Get("/list").WantBody(`<script nonce=""></script>`) })

	own := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", "script-src 'self' 'nonce-abc'; img-src *")
			next.ServeHTTP(w, r)
		})
	}
	withLinkPage(t, mvc.Config{}, page, func(c *mvctest.Client) { c.Get("/list").WantBody(`<script nonce="abc"></script>`) }, own)
}

type receipts struct {
	mvc.Controller `idempotent:"1h"`

	_ mvc.Post `path:"/{view}" handler:"Create"`
}

func (*receipts) Create(view string) string { return view }

func TestAReplayedPageKeepsThePolicyOfItsNonce(t *testing.T) {
	guest := func(*mvc.Exchange) (string, error) { return "guest", nil }
	c := apptest.Serve(t, &receipts{}, idempotency.New(guest), filter.SecureHeaders("script-src {nonce}"),
		render.Templates(apptest.Files("script.html", `script-src 'nonce-{{nonce}}'`, "plain.html", "thanks")))
	post := func(view string) *mvctest.Response { return c.Post("/"+view, mvctest.Header("Idempotency-Key", view)) }
	first := post("script")
	post("script").WantHeader("Idempotent-Replayed", "true").WantBody(first.Body).WantHeader("Content-Security-Policy", first.Body)
	policy := post("plain").WantBody("thanks").Header.Get("Content-Security-Policy")
	if post("plain").Header.Get("Content-Security-Policy") == policy {
		t.Errorf("a page without the nonce is sent again under %s, want a new one", policy)
	}
}

func TestPageFunctionsYieldToTheUsers(t *testing.T) {
	own := template.FuncMap{"locale": strings.ToUpper, "query": strings.ToUpper, "absurl": strings.ToUpper}
	views := render.Templates(apptest.Files("page.html", `{{locale "a"}}{{query "b"}}{{absurl "c"}}{{nonce}}`), render.Funcs(own))
	app := apptest.New(t, mvc.Config{}, &linkPages{}, views, render.Helper("nonce", func(*mvc.Exchange) string { return "D" }))
	witness.WantWarnings(t, app)
	mvctest.New(t, app).Get("/list").WantBody("ABCD")
}

func TestMistakesInLinkFunctions(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &linkPages{}, render.Templates(apptest.Files("page.html", `{{2 | query "page"}}
		{{query "page"}}
		{{absurl "item" 1}}
		{{absurl "item" 2}}`)))
	const at = "render.Templates (pagefuncs_test.go): page.html:"
	witness.WantMistakes(t, err,
		at+"2: query: the last key has no value; pass pairs of key and value, with nil to drop a key",
		at+"3: absurl: Config.BaseURL is empty; set it to the site's address, such as https://shop.example.com")

	var log witness.Log
	apptest.Client(t, mvc.Config{Logger: slog.New(&log)}, &linkPages{}, render.Templates(apptest.Files("page.html", `{{query .Page 2}}`))).
		Get("/list").WantStatus(500)
	log.Want(t, "the key 0 is not a string; pass pairs of key and value")
}

func TestMistakesInBaseURL(t *testing.T) {
	const noAddress = "is not a site's address; write a scheme and a host, such as https://shop.example.com"
	for baseURL, want := range map[string]string{
		"shop.example":             noAddress,
		"ftp://shop.example":       noAddress,
		"https://":                 noAddress,
		"https://*.example":        noAddress,
		"https://a:b@shop.example": "BaseURL has a user's name, which every link would show; write https://shop.example",
		"https://shop.example/a":   "has more than a scheme and a host; write https://shop.example, and put a path in Prefix",
		"https://shop.example?":    "has more than a scheme and a host; write https://shop.example, and put a path in Prefix",
	} {
		if _, err := mvc.New(mvc.Config{BaseURL: baseURL}, &linkPages{}, render.Templates(apptest.Files("page.html", ""))); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", baseURL, err, want)
		}
	}
}

func TestPageFunctionsWithoutARequest(t *testing.T) {
	app := apptest.New(t, mvc.Config{BaseURL: "https://shop.example", Prefix: "/shop"}, &linkPages{}, render.Templates(apptest.Files(
		"page.html", `{{locale}} {{absurl "item" 7 .}}`, "query.html", `a{{query "page" 2}}`, "nonce.html", `a{{nonce}}`)))
	var out strings.Builder
	data := linkPagesQuery{Since: time.Date(2026, 3, 24, 23, 0, 0, 0, time.UTC)}
	for _, view := range []string{"query", "nonce"} {
		if err := app.Render(t.Context(), &out, view, data, mvc.Locale{}); err == nil || !strings.Contains(err.Error(), view+": it needs a request") {
			t.Errorf("%s: got %v", view, err)
		}
	}
	err := app.Render(t.Context(), &out, "page", data, mvc.Locale{Language: language.German, Zone: time.FixedZone("", 2*60*60)})
	if want := "de https://shop.example/shop/items/7?since=25.03.2026"; err != nil || out.String() != want {
		t.Errorf("got %q, %v, want %q", out.String(), err, want)
	}
}
