package main

import (
	"errors"
	"log/slog"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

func client(t *testing.T, controller any) *mvctest.Client {
	t.Helper()
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, controller)
	if err != nil {
		t.Fatal(err)
	}
	if err := app.Check(); err != nil {
		t.Fatal(err)
	}
	return mvctest.New(t, app, mvctest.Header("Accept", "text/html"))
}

func TestGreet(t *testing.T) {
	client(t, &Greetings{}).Get("/hello/%3Cworld%3E").
		WantStatus(200).
		WantHeader("Content-Type", "text/html; charset=utf-8").
		WantBodyContains("<title>Greeting</title>").
		WantBodyContains("<h1>Hello, &lt;world&gt;!</h1>")
}

type failing struct {
	mvc.Controller

	_ mvc.Get `path:"/" handler:"Show"`
}

func (*failing) Show() mvc.View {
	return Page{templ.Join(greeting("world"), templ.Raw("", errors.New("out of ink")))}
}

func TestAFailingComponentSendsNothingOfItself(t *testing.T) {
	if res := client(t, &failing{}).Get("/").WantStatus(500); strings.Contains(res.Body, "Hello") {
		t.Errorf("the response has part of the page:\n%s", res.Body)
	}
}
