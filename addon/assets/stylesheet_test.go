package assets_test

import (
	"cmp"
	"math/rand/v2"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func TestRewriting(t *testing.T) {
	for _, c := range []struct{ css, want string }{
		{`a{b:url(a.png)}`, `a{b:url(a-#.png)}`},
		{`a{b:URL( "a.png" ),url( './a.png' ),url( a.png )}`, `a{b:URL( "a-#.png" ),url( './a-#.png' ),url( a-#.png )}`},
		{`url(../img/b.png) url(../../assets/img/b.png)`, `url(../img/b-#.png) url(../../assets/img/b-#.png)`},
		{`url(/assets/img/b.png) url(/shop/assets/img/b.png)`, `url(/shop/assets/img/b-#.png) url(/shop/assets/img/b-#.png)`},
		{`url(a.png?v=1#icon) url("a.png?#iefix")`, `url(a-#.png?v=1#icon) url("a-#.png?#iefix")`},
		{`@import "b.css" screen;@IMPORT/**/'b.css';@import url(b.css);`, `@import "b-#.css" screen;@IMPORT/**/'b-#.css';@import url(b-#.css);`},
		{`@import "b.css" supports(content:"a.png");`, `@import "b-#.css" supports(content:"a.png");`},
		{`image-set("a.png" 1x type("a.png"), url(a.png) 2x)`, `image-set("a-#.png" 1x type("a.png"), url(a-#.png) 2x)`},
		{`u\72 l(\61 .png) url("a.\` + "\n" + `png")`, `u\72 l(a-#.png) url("a-#.png")`},
		{`url("it's (1).png") url(it\'s\ \(1\).png) url(it%27s%20%281%29.png)`, `url("it%27s%20%281%29-#.png")` + strings.Repeat(` url(it%27s%20%281%29-#.png)`, 2)},
		{`url('");}*{color:red}.png')`, `url('%22%29%3B%7D%2A%7Bcolor%3Ared%7D-#.png')`},
		{`url(a.png#\"\)\a \<\\)`, `url(a-#.png#\22 \29 \a \3c \5c )`},
		{`url(./c:d.png) url(c%3Ad.png) url(100%.png)`, `url(./c%3Ad-#.png) url(c%3Ad-#.png) url(100%25-#.png)`},
		{`a{content:"\""}/* ' */b{c:url(a.png)}`, `a{content:"\""}/* ' */b{c:url(a-#.png)}`},
		{css: `/* url(a.png) */ a{content:"url(a.png)";b:"a.png";c:my-url(a.png)} /* url(a.png)`},
		{css: `url(data:image/png;base64,a.png) url(https://example.com/assets/css/a.png) url(//assets/css/a.png) url(c:d.png)`},
		{css: `url() url("") url(#a) url(?a) url(a.png/) url(a.png b) url(missing.png) url(../../a.png) url(/a.png) url(.hidden.png)`},
		{css: `@namespace a url(a.png); @namespace b url("a.png"); @charset "a.png";`},
		{css: "url(\"a.png\n) url(a.png"},
	} {
		s := newSite(t, mvc.Config{Prefix: "/shop"}, apptest.Files("css/site.css", c.css, "css/a.png", "a", "img/b.png", "b", "css/b.css", "",
			"css/it's (1).png", "", `css/");}*{color:red}.png`, "", "css/c:d.png", "", "css/100%.png", "", "css/.hidden.png", ""))
		want := cmp.Or(c.want, c.css)
		for _, target := range []string{s.url("css/site.css"), "/shop/assets/css/site.css"} {
			if got := masked(s.Get(target).WantHeader("Content-Type", "text/css; charset=utf-8").Body); got != want {
				t.Errorf("%s\n got %s\nwant %s", c.css, got, want)
			}
		}
	}
}

var unquotedURL = regexp.MustCompile(`url\(([^)]*)\)`)

// crawl follows the links of a stylesheet as a browser would, and adds each URL to seen.
func crawl(s site, target string, seen map[string]bool) {
	s.t.Helper()
	if seen[target] {
		return
	}
	seen[target] = true
	base, _ := url.Parse(target)
	body := s.Get(target).WantStatus(200).WantHeader("Cache-Control", forAYear).Body
	for _, match := range unquotedURL.FindAllStringSubmatch(body, -1) {
		next, err := base.Parse(match[1])
		if err != nil {
			s.t.Fatal(err)
		}
		crawl(s, next.String(), seen)
	}
}

func TestAChangeReachesEachStylesheetThatLeadsToIt(t *testing.T) {
	urls := func(font string) map[string]bool {
		s := newSite(t, mvc.Config{}, apptest.Files(
			"site.css", "@import url(parts/a.css); url(logo.png)", "logo.png", "logo",
			"parts/a.css", "@import url(b.css); @import url(a.css);",
			"parts/b.css", "@import url(../site.css); url(/assets/f.woff2)", "f.woff2", font))
		seen := map[string]bool{}
		crawl(s, s.url("site.css"), seen)
		return seen
	}
	before, after := urls("1"), urls("2")
	if len(before) != 5 {
		t.Errorf("URLs = %v, want one for each of the 5 files", before)
	}
	for target := range before {
		if after[target] != strings.Contains(target, "logo") {
			t.Errorf("%s is still there: %v", target, after[target])
		}
	}
}

// Whatever a stylesheet holds, rewriting only adds hashes.
func TestRewritingChangesNothingElse(t *testing.T) {
	pieces := []string{"url(a.png)", `url("a.png")`, "url(", `"`, "'", `\`, "\n", "(", ")", "/*", "*/", "@import", " ", ";", "\xff", "é", "@", "0"}
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the test must repeat
	fsys := apptest.Files("site.css", "", "a.png", "")
	s := newSite(t, mvc.Config{Development: true}, fsys)
	rewritten := 0
	for range 1000 {
		var css strings.Builder
		for range random.IntN(12) {
			css.WriteString(pieces[random.IntN(len(pieces))])
		}
		fsys["site.css"].Data = []byte(css.String())
		got := s.Get("/assets/site.css").WantStatus(200).Body
		if hash.ReplaceAllString(got, "") != css.String() {
			t.Fatalf("%q became %q", css.String(), got)
		}
		if got != css.String() {
			rewritten++
		}
	}
	if rewritten < 100 {
		t.Errorf("only %d stylesheets were rewritten", rewritten)
	}
}
