package htmx

import (
	"fmt"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/internal/test/browsertest"
	"github.com/mvc/mvc/web/filter"
)

func TestInABrowser(t *testing.T) {
	browser := browsertest.Start(t)
	for _, r := range releases {
		for _, scene := range []struct {
			name string
			play func(*tab)
		}{
			{"live search and Back", searchAndGoBack},
			{"a form with errors, then a redirect", submitTheForm},
			{"a redirect to an anchor", goToAnAnchor},
			{"boosted links", followBoostedLinks},
			{"fragments", swapOutOfBand},
			{"an error", fail},
			{"the cache", loadPageAndBlock},
			{"signing in", signIn},
			{"events", listen},
		} {
			t.Run(r.Name+"/"+scene.name, func(t *testing.T) { scene.play(openTab(browser, t, serveNotes(t, r))) })
		}
	}
}

func searchAndGoBack(b *tab) {
	b.open("/notes")
	b.typeInto("#search", "d")
	b.wantAddress("/notes?q=d")
	b.wantTexts("#list > *", "dog")
	b.typeInto("#search", "c")
	b.wantAddress("/notes?q=c")
	b.wantTexts("#list > *", "cat")

	b.run(`history.back()`)
	b.wantTexts("#list > *", "dog")
	b.wantTexts("h1", "Notes")
	b.wantSamePage(true)

	// On the way back from another page, the browser takes this one from its cache.
	b.typeInto("#search", "a")
	b.wantAddress("/notes?q=a")
	b.open("/signin")
	b.run(`history.back()`)
	b.wantTexts("h1", "Notes")
	b.wantTexts("#list > *", "cat")
}

func submitTheForm(b *tab) {
	b.open("/notes")
	b.typeInto("#text", `"<`)
	b.click("#add")
	b.want(`document.querySelectorAll("form #error").length`, "1")
	b.want(`document.querySelector("#text").value`, `"<`)
	b.wantTexts("h1", "Notes")
	b.wantSamePage(true)

	b.typeInto("#text", "müsli")
	b.click("#add")
	b.wantAddress("/notes?q=m%C3%BCsli")
	b.wantTexts("#flash", "Added.")
	b.wantTexts("#list > *", "müsli")
	b.wantSamePage(false)
}

func goToAnAnchor(b *tab) {
	b.open("/notes")
	b.click("#anchor")
	b.wantTexts("#flash", "Anchored.")
}

func followBoostedLinks(b *tab) {
	b.open("/signin")
	b.click("#to-notes")
	b.wantTexts("h1", "Notes")
	b.click("#to-moved")
	b.wantAddress("/notes?q=cat")
	b.wantTexts("#list > *", "cat")
	b.wantSamePage(true)
}

func swapOutOfBand(b *tab) {
	b.open("/notes")
	b.click("#copy")
	b.wantTexts("#list > *", "cat", "dog", "copy")
	b.wantTexts("#count", "3 for ann")
}

func fail(b *tab) {
	b.open("/notes")
	b.click("#fail")
	b.wantTexts("#out h1", "500 Internal Server Error")
}

func loadPageAndBlock(b *tab) {
	for range 2 {
		b.open("/cached")
		b.wantTexts("h1", "Cached")
		b.open("/notes")
		b.click("#cached")
		b.wantTexts("#out > *", "part")
	}
}

func signIn(b *tab) {
	b.open("/notes?q=dog")
	b.click("#private")
	b.wantTexts("h1", "Sign in")
	b.click("#signin")
	b.wantAddress("/notes?q=dog")
	b.click("#private")
	b.wantTexts("#out > *", "part")
}

func listen(b *tab) {
	b.open("/live")
	b.wantTexts("#list > *", strings.ReplaceAll(awkwardText, "\r", "\n"))
	b.wantTexts("#count", "1 for ann")
}

func TestTheBuiltinErrorPagesBreakNoPolicy(t *testing.T) {
	browser := browsertest.Start(t)
	const styled, unstyled = "system-ui, sans-serif", ""
	for policy, font := range map[string]string{strictPolicy: styled, "default-src 'self'": unstyled} {
		for _, development := range []bool{false, true} {
			t.Run(fmt.Sprint("styled=", font == styled, ",development=", development), func(t *testing.T) {
				b := openTab(browser, t, serve(t, mvc.Config{Development: development}, filter.SecureHeaders(policy), &Broken{}))
				for path, heading := range map[string]string{"/broken": "500 Internal Server Error", "/brokem": "404 Not Found"} {
					b.open(path)
					b.wantTexts("h1", heading)
					b.want(`document.styleSheets.length ? getComputedStyle(document.body).fontFamily : ""`, font)
				}
			})
		}
	}
}

type Broken struct {
	mvc.RestController

	_ mvc.Get `path:"/broken" handler:"Panic"`
}

func (*Broken) Panic() { panic("broken") }
