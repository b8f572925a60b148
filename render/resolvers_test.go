package render_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

type early struct{ resolving }

func (early) Order() int { return -1 }

func only(name string, view mvc.View, err error) resolving {
	return func(_ *mvc.Exchange, asked string) (mvc.View, error) {
		if asked != name {
			return nil, nil
		}
		return view, err
	}
}

func TestTheFirstResolverWithAViewWins(t *testing.T) {
	s := pages(t,
		only("a", (*fixed)(nil), nil), only("gone", nil, &mvc.Problem{Status: 410}),
		render.Views(map[string]mvc.View{"a": plain("named"), "c": plain("named"), "away": mvc.Redirect("/a"), "json": render.JSON()}),
		render.Templates(apptest.Files("a.html", "template", "b.html", "template", "gone.html", "template")),
		render.Cached(early{only("c", plain("early"), nil)}),
	)
	s.Get("/a").WantBody("named").WantHeader("Content-Type", "text/plain")
	s.Get("/b").WantBody("template")
	s.Get("/c").WantBody("early")
	s.Get("/gone").WantStatus(410)
	s.Get("/away").WantStatus(303).WantHeader("Location", "/a")
	s.Get("/json?q=1").WantJSON(`{"q":"1"}`)
}

func TestCached(t *testing.T) {
	made, failure := 0, error(nil)
	cache := render.Cached(resolving(func(*mvc.Exchange, string) (mvc.View, error) {
		made++
		return plain(fmt.Sprint(made)), failure
	}))
	s := pages(t, cache)
	for range 2 {
		s.Get("/a").WantBody("1")
		s.Get("/a", speaking("de")).WantBody("2")
		s.Get("/b").WantBody("3")
	}
	cache.Evict("a")
	s.Get("/a", speaking("de")).WantBody("4")
	s.Get("/b").WantBody("3")

	failure = errors.New("down")
	s.Get("/a").WantStatus(500)
	s.log.Want(t, "down")
	failure = nil
	s.Get("/a").WantBody("6")

	developed := open(t, mvc.Config{Development: true}, cache, &showing{})
	developed.Get("/a").WantBody("7")
	developed.Get("/a").WantBody("8")

	for i := range 1024 {
		s.Get(fmt.Sprint("/n", i))
	}
	s.Get("/b").WantBody("1033")
}

func TestBundle(t *testing.T) {
	bundle := render.Bundle(apptest.Files(
		"views.properties", "welcome.view = home  \nwelcome.model.title = Welcome\nwelcome.model.q = unused\n"+
			"map.view = home\nmap.contentType = application/xml \nhome.view = home\nhome.model.title = Home\n"+
			"old.view = redirect:/welcome\nsame.view = forward:/welcome\nnamed.view = away\n",
		"views_de.properties", "welcome.model.title = Willkommen",
		"views_de_CH.properties", "welcome.view = swiss",
	))
	away := render.Views(map[string]mvc.View{"away": mvc.Redirect("/x")})
	s := pages(t, bundle, away, render.Templates(apptest.Files("home.html", `{{or .title ""}} {{attr "q"}}`, "swiss.html", `{{.title}}!`)))
	other := pages(t, bundle, away, render.Templates(apptest.Files("home.html", "other", "swiss.html", "")))
	s.Get("/welcome?q=1").WantBody("Welcome 1").WantHeader("Content-Type", html)
	s.Get("/welcome?q=1", speaking("de-AT")).WantBody("Willkommen 1")
	s.Get("/welcome", speaking("de-CH")).WantBody("Willkommen!")
	s.Get("/home").WantBody("Home ")
	s.Get("/map", speaking("de")).WantHeader("Content-Type", "application/xml")
	s.Get("/old").WantStatus(302).WantHeader("Location", "/welcome")
	s.Get("/same?q=2").WantStatus(200).WantBody("Welcome 2")
	s.Get("/named").WantStatus(303).WantHeader("Location", "/x")
	other.Get("/welcome").WantBody("other")
}

type Vet struct {
	Name string `json:"name" xml:"name"`
}

func TestNegotiating(t *testing.T) {
	negotiating := render.Negotiating(render.JSON(), render.XML())
	s := open(t, mvc.Config{}, &showing{data: Vet{"<Ada>"}},
		render.Templates(apptest.Files("vets.html", `<p>{{block "row" .}}{{.Name}}{{end}}`)),
		render.Views(map[string]mvc.View{"vets.csv": fixed{"text/csv", "csv"}, "sheet.csv": fixed{"text/csv", "sheet"}, "away": mvc.Redirect("/")}),
		negotiating,
	)
	other := pages(t, negotiating, render.Templates(apptest.Files("vets.html", "other")))
	const page = "<p>&lt;Ada&gt;"
	s.Get("/vets", asBrowser).WantBody(page).WantHeader("Vary", "Accept")
	s.Get("/vets").WantBody(page)
	s.Get("/vets", accepting("text/*")).WantBody(page)
	s.Get("/vets", accepting("application/json")).WantJSON(`{"name":"<Ada>"}`).WantHeader("Content-Type", "application/json")
	s.Get("/vets", accepting("application/json, text/plain, */*")).WantJSONAt("name", "<Ada>")
	s.Get("/vets", accepting("text/html;q=0.5, application/xml")).WantBodyContains("<Vet><name>&lt;Ada&gt;</name></Vet>")
	s.Get("/vets", accepting("text/csv")).WantBody("csv")
	s.Get("/vets?format=JSON", asBrowser).WantJSONAt("name", "<Ada>").WantHeader("Vary", "")
	s.Get("/vets?format=csv", asBrowser).WantBody("csv")
	s.Get("/vets?format=html", accepting("application/json")).WantBody(page)
	s.Get("/vets?format=", asBrowser).WantBody(page)
	s.Get("/vets%23row", asBrowser).WantBody("&lt;Ada&gt;")
	s.Get("/sheet").WantBody("sheet")
	s.Get("/away", accepting("application/json")).WantStatus(303)
	s.Get("/vets", accepting("image/png")).WantStatus(406).WantHeader("Accept", "text/html, application/json, application/xml")
	s.Get("/vets?format=../x").WantStatus(406).WantJSONAt("detail", "The format parameter must name one of: text/html, application/json, application/xml.")

	other.Get("/vets").WantBody("other")
	other.Get("/vets?format=xml").WantStatus(406) // a map has no XML form

	wantWithout(t, s.Get("/vest", asBrowser).WantStatus(500), "Ada")
	s.log.Want(t, `did you mean "vets"?`)
}

func TestDefaultViewsAloneServeAnyName(t *testing.T) {
	open(t, mvc.Config{}, &showing{data: Vet{"Ada"}}, render.Negotiating(render.JSON())).Get("/any", asBrowser).WantJSONAt("name", "Ada")
}

func TestANamedViewThatCannotWriteItsDataIsAServerError(t *testing.T) {
	s := pages(t, render.Views(map[string]mvc.View{"feed": render.XML()}))
	s.Get("/feed").WantStatus(500)
	s.log.Want(t, "request failed")
}

func TestResolversThatNeedTheChainCannotBeWrapped(t *testing.T) {
	for _, inner := range []mvc.ViewResolver{render.Negotiating(render.JSON()), render.Bundle(apptest.Files("views.properties", "a.view = b"))} {
		s := pages(t, resolving(inner.ResolveView))
		s.Get("/a").WantStatus(500)
		s.log.Want(t, "works only if it is passed to mvc.New itself")
	}
}
