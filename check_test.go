package mvc_test

import (
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
)

func TestCheckReturnsWhatStartUpLogs(t *testing.T) {
	log := new(witness.Log)
	app := apptest.New(t, mvc.Config{Name: "shop", Logger: slog.New(log)}, backOffice{},
		mvc.ViewController("/", "index"), render.Templates(apptest.Files("index.html", `{{url "home"}}`)))
	witness.WantWarnings(t, app,
		`index.html:1:2: url: no route is named "home"; give one that name tag, or name another`,
		"backOffice, component 1 of mvc.New (apptest.go): paths: /amdin/** matches no route, so the component never runs there; correct the pattern, or remove it")
	log.Want(t, `mvc: index.html:1:2: url: no route is named "home"`, "or remove it app=shop")
	if text := app.Check().Error(); !strings.HasPrefix(text, "mvc: 2 warnings:\n  index.html") {
		t.Errorf("Check's text is %q", text)
	}
}

func TestCheckIsNilWithoutWarnings(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, mvc.Handle("/", http.NotFoundHandler()))
	if err := app.Check(); err != nil {
		t.Error(err)
	}
}
