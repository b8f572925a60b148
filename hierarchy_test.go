package mvc_test

import (
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

func TestATemplateOverridesAParentsViewDefinition(t *testing.T) {
	shared := fstest.MapFS{"views.properties": {Data: []byte("home.view = plain")}, "plain.html": {Data: []byte("shared")}}
	root, err := inject.New(nil, render.Bundle(shared), render.Templates(shared))
	if err != nil {
		t.Fatal(err)
	}
	own := render.Templates(fstest.MapFS{"home.html": {Data: []byte("own")}})
	for want, components := range map[string][]any{"shared": nil, "own": {own}} {
		app := apptest.New(t, mvc.Config{Parent: root}, append(components, mvc.ViewController("/", "home"))...)
		mvctest.New(t, app).Get("/").WantBody(want)
	}
}
