package stored_test

import (
	"log/slog"
	"testing"
	"testing/fstest"
	"time"
	_ "time/tzdata" // for hosts that have no time zone database

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

// site shows all that it keeps for a browser.
type site struct {
	mvc.Controller

	_ mvc.Get  `path:"/basket" handler:"Show" view:"basket"`
	_ mvc.Get  `path:"/basket" params:"quiet" handler:"Quiet" view:"quiet"`
	_ mvc.Post `path:"/basket" handler:"Add"`
}

type item struct {
	Name  string
	Count int
}

type visitor struct {
	User   string `session:"user" default:"stranger"`
	Basket []item
	Zone   *time.Location
}

func (*site) Show(v visitor, s *mvc.Session, zone *time.Location) (visitor, error) {
	v.Zone = zone
	_, err := s.Get("basket", &v.Basket)
	return v, err
}

func (*site) Quiet() {}

func (*site) Add(s *mvc.Session) (mvc.View, error) {
	var basket []item
	if _, err := s.Get("basket", &basket); err != nil {
		return nil, err
	}
	return mvc.Redirect("/basket"), s.Set("basket", append(basket, item{"jam", 1}))
}

func newApp(t *testing.T, components ...any) *mvc.App {
	t.Helper()
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, append(components, &site{},
		render.Templates(fstest.MapFS{
			"basket.html": file(`{{msg "hello"}} {{.User}} {{.Basket}} {{.Zone}} {{theme "paper"}}{{with flash "notice"}} {{.}}{{end}}`),
			"quiet.html":  file(`quiet`),
		}),
		i18n.Messages(fstest.MapFS{
			"messages.properties": file("hello=hello"), "messages_de.properties": file("hello=hallo"), "messages_de_CH.properties": file("hello=grüezi"),
		}, language.English),
		theme.Source(fstest.MapFS{
			"light.properties": file("paper=white"), "dark.properties": file("paper=black"), "café noir.properties": file("paper=brown"),
		}, "light"))...)
	if err != nil {
		t.Fatal(err)
	}
	return app
}
