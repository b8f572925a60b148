// Package browser holds to Chromium what the library assumes of browsers.
package browser

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/examples/internal/test/browsertest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

func TestInChromium(t *testing.T) {
	ctx, cancel := context.WithTimeout(browsertest.Start(t), 5*time.Minute)
	defer cancel()
	t.Run("forms", func(t *testing.T) { testForms(ctx, t) })
	t.Run("assets", func(t *testing.T) { testAssets(ctx, t) })
}

// load takes a step that leads to another page, and returns that page's URL.
func load(ctx context.Context, t *testing.T, step chromedp.Action[chromedp.Void]) string {
	t.Helper()
	res, err := chromedp.RunResponse(ctx, step)
	if err != nil {
		t.Fatal(err)
	}
	return res.URL
}

// testForms submits the forms on which mvctest's Submit is tested.
func testForms(ctx context.Context, t *testing.T) {
	forms, err := os.ReadFile("../../../../mvctest/testdata/forms.txt")
	if err != nil {
		t.Fatal(err)
	}
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	defer server.Close()
	for i, form := range strings.Split(string(forms), "---\n") {
		controls, want, _ := strings.Cut(strings.TrimSpace(form), "\nsends ?")
		path := fmt.Sprintf("/%d", i)
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "<!doctype html><meta charset=utf-8><form id=f>"+controls+"</form>")
		})
		load(ctx, t, chromedp.Navigate(server.URL+path+"?unsent"))
		sent := load(ctx, t, chromedp.Evaluate[chromedp.Void](`document.forms[0].submit()`))
		if _, got, _ := strings.Cut(sent, "?"); got != want {
			t.Errorf("%s\nsends %s\n want %s", controls, got, want)
		}
	}
}

// testAssets loads a page under a strict policy, and again after a 304.
func testAssets(ctx context.Context, t *testing.T) {
	const odd = `");}p{color:red} (é)#?.css`
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	files := fstest.MapFS{
		"site.css":     file(`@import url(parts/\"\)\;\}p\{color\:red\}\ \(\e9 \)%23%3F.css); @import "/assets/last.css#\"";`),
		"parts/" + odd: file(`@import "../site.css"; p { width: 7px }`),
		"last.css":     file(`p { height: 9px }`),
	}
	views := fstest.MapFS{"home.html": file(`<!doctype html><link rel="stylesheet" href="{{asset "site.css"}}"><p>
		<script nonce="{{nonce}}">ran = "with nonce"</script><script>ran = "without"</script>`)}
	app, err := mvc.New(mvc.Config{Prefix: "/shop", Logger: slog.New(slog.DiscardHandler)},
		filter.SecureHeaders("default-src 'self'; script-src {nonce}"), unchanged{},
		assets.New("/assets/**", files), render.Templates(views), mvc.ViewController("/", "home"))
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(app)
	defer server.Close()

	const state = `(({width, height, color}) => [width, height, color, window.ran].join())(getComputedStyle(document.querySelector("p"))) + " " +
		performance.getEntriesByType("resource").filter(e => /\.css/.test(e.name) && !/-[0-9a-f]{16}\.css/.test(e.name)).length + " unhashed " +
		document.querySelector("script").nonce`
	var first string
	for _, step := range []chromedp.Action[chromedp.Void]{chromedp.Navigate(server.URL + "/shop/"), chromedp.Reload()} {
		load(ctx, t, step)
		got, err := chromedp.Run(ctx, chromedp.Evaluate[string](state))
		if want := "7px,9px,rgb(0, 0, 0),with nonce 0 unhashed "; err != nil || !strings.HasPrefix(got, want) {
			t.Errorf("got %q, %v, want %q and a nonce", got, err, want)
		}
		if first != "" && got != first {
			t.Errorf("got %q, want the page that was kept: %q", got, first)
		}
		first = got
	}
}

// unchanged gives the home page one entity tag for ever.
type unchanged struct {
	mvc.Interceptor `paths:"/"`
}

func (unchanged) PreHandle(x *mvc.Exchange) (bool, error) {
	return true, x.CheckPreconditions(`"1"`, time.Time{})
}
