package addons_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
)

// careless makes each mistake that the hooks for clients can see.
type careless struct{}

func (careless) Install(s *mvc.Setup) {
	always := mvc.HeaderCondition{Vary: []string{"X-Partial"}, Holds: func(http.Header) bool { return true }}
	s.PreferHTML(mvc.HeaderCondition{Holds: always.Holds})
	s.RewriteRedirects(always, nil)
	s.Routes()[0].ShowBlock("a", mvc.HeaderCondition{Vary: always.Vary})
	s.Routes()[0].ShowBlock("b", always)
}

func TestMistakesInTheHooksForClients(t *testing.T) {
	views := render.Templates(apptest.Files("page.html", `{{block "a" .}}{{end}}{{block "b" .}}{{end}}`))
	_, err := mvc.New(mvc.Config{}, careless{}, views, mvc.ViewController("/", "page"))
	const at = "careless, component 1 of mvc.New (clients_test.go): "
	const incomplete = " was given a HeaderCondition without Holds or without Vary; give it a function, and the header fields that it reads"
	witness.WantMistakes(t, err,
		at+"PreferHTML"+incomplete,
		at+"RewriteRedirects was given a nil function; pass one that returns the status to send",
		at+"ShowBlock"+incomplete,
		`mvc.ViewController("/") (clients_test.go): it is to show both the block "a" and the block "b"; keep one`)
}
