package render_test

import (
	"net/http/httptest"
	"net/url"
	"slices"
	"strconv"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

// inBothEngines runs a test on compiled pages and on interpreted ones.
func inBothEngines(t *testing.T, test func(t *testing.T, views func(files ...string) any)) {
	for name, option := range map[string]render.TemplateOption{"compiled": nil, "interpreted": render.NoCompile()} {
		t.Run(name, func(t *testing.T) {
			test(t, func(files ...string) any {
				return render.Templates(apptest.Files(files...), option, render.TextFiles(".txt"))
			})
		})
	}
}

const missingKey = "a template prints a key that the model lacks; set it, or test it with if or with app=app "

func TestAPrintedKeyThatTheModelLacksIsLoggedOnce(t *testing.T) {
	inBothEngines(t, func(t *testing.T, views func(...string) any) {
		s := pages(t, views(
			"a.html", "{{.q}}{{.one}}\n"+`{{attr "two"}}{{(attr "three").Name}}{{range 1}}{{$.four.Name}}{{end}}{{template "p" .}}`+"\n"+`{{if .q}}{{.rare}}{{end}}`,
			"partials/p.html", `{{define "p"}}<a title="{{.five}}" {{.q}}{{.six}}>{{end}}`, "b.txt", "<{{.seven}}>",
		))
		for range 2 {
			s.Get("/a").WantBody("\n" + `<a title="" ZgotmplZZgotmplZ>` + "\n")
		}
		s.log.Want(t, missingKey+"name=one at=a.html:1", "name=two at=a.html:2", "name=three at=a.html:2", "name=four at=a.html:2",
			"name=five at=partials/p.html:1", "name=six at=partials/p.html:1")
		s.Get("/a?q=x")
		s.log.Want(t, "name=rare at=a.html:3")
		s.Get("/b.txt").WantBody("<>")
		s.log.Want(t, "name=seven at=b.txt:1")
	})
}

func TestAKeyThatIsTestedIsNotLogged(t *testing.T) {
	inBothEngines(t, func(t *testing.T, views func(...string) any) {
		tested := `{{if .a}}{{end}}{{.a}}{{with attr "b"}}{{.}}{{end}}{{or .c "c"}}{{$d := .d}}{{range .e}}{{end}}{{if eq (attr "f") "x"}}{{end}}`
		pages(t, views("a.html", tested)).Get("/a").WantBody("c")
		// The keys of other maps are not the model's.
		s := open(t, mvc.Config{}, views("a.html", `{{.class}}{{with .inner}}{{.id}}{{end}}`), &showing{data: map[string]any{"inner": map[string]any{"a": 1}}})
		s.Get("/a").WantBody("")
	})
}

func TestLookingForKeysCostsACorrectPageNoAllocation(t *testing.T) {
	inBothEngines(t, func(t *testing.T, views func(...string) any) {
		allocations := func(page string) float64 {
			app := apptest.New(t, mvc.Config{}, views("a.html", page), &showing{})
			w, r := apptest.NewDiscard(), httptest.NewRequest("GET", "/a", nil)
			return apptest.LeastAllocations(func() { app.ServeHTTP(w, r) })
		}
		// A key that is tested is not looked for.
		const printed = `{{.q}}{{attr "q"}}`
		if watched, plain := allocations(printed+`{{if false}}{{end}}`), allocations(printed+`{{if false}}{{or .q (attr "q")}}{{end}}`); watched > plain {
			t.Errorf("%v allocations, but %v without the watch", watched, plain)
		}
	})
}

type findsNothing struct {
	mvc.Controller

	_ mvc.Get `path:"/printed" handler:"Show"`
	_ mvc.Get `path:"/ranged" handler:"Show"`
	_ mvc.Get `path:"/tested" handler:"Show"`
}

func (*findsNothing) Show() (*book, error) { return nil, nil }

func TestANilDotIsLoggedOnce(t *testing.T) {
	inBothEngines(t, func(t *testing.T, views func(...string) any) {
		s := open(t, mvc.Config{}, &findsNothing{}, views(
			"printed.html", `{{.ID}}{{.Title}}`, "ranged.html", `{{range .Authors}}{{end}}`, "tested.html", `{{if .ID}}{{.Title}}{{else}}none{{end}}`,
		))
		for range 2 {
			s.Get("/printed").WantBody("")
			s.Get("/ranged").WantBody("")
			s.Get("/tested").WantBody("none")
		}
		s.log.Want(t, "a page's dot is nil, so its fields are blank; have the handler return a value, or an error such as a 404 app=app name=printed at=/printed",
			"name=ranged at=/ranged")
	})
}

func TestAMissingMessageIsLoggedOnce(t *testing.T) {
	inBothEngines(t, func(t *testing.T, views func(...string) any) {
		s := pages(t, views("a.html", `{{msg .q}}`), i18n.Messages(apptest.Files("messages.properties", "hello=Hello"), language.English))
		for _, code := range []string{"hello", "", "helo", "helo", "bye"} {
			s.Get("/a?q=" + code).WantStatus(200)
		}
		s.log.Want(t, "a message is missing, so its code is shown; add it to the default language app=app name=helo", "name=bye")
	})
}

func TestClientsCannotFloodTheLogWithCodes(t *testing.T) {
	s := pages(t, render.Templates(apptest.Files("a.html", `{{msg .q}}`)))
	for i := range 300 {
		s.Get("/a?q=" + strconv.Itoa(i))
	}
	s.log.Want(t, slices.Repeat([]string{"a message is missing"}, 200)...)
}

type rejects struct {
	mvc.RestController

	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Post `path:"/bound" handler:"Bound"`
	_ mvc.Post `path:"/body" handler:"Body"`
}

type rejectedName struct {
	Field string `query:"field"`
}

func (*rejects) Form(name rejectedName, _ orderForm, errs *mvc.BindingResult) {
	errs.Reject(name.Field, "taken")
}

func (*rejects) Bound(x *mvc.Exchange, name rejectedName) error {
	errs, err := x.Bind(&orderForm{})
	if err == nil {
		errs.Reject(name.Field, "taken")
	}
	return err
}

func (*rejects) Body(name rejectedName, _ mvc.Body[*book], errs *mvc.BindingResult) {
	errs.Reject(name.Field, "taken")
}

func TestRejectingAnUnknownFieldIsLoggedOnce(t *testing.T) {
	s := open(t, mvc.Config{}, &rejects{})
	for _, path := range []string{"/form", "/bound"} {
		for _, field := range []string{"", "email", "lines", "lines[1].quantity", "Email", "Email", "lines[0].qty", "lines[1].qty"} {
			s.Post(path + "?field=" + url.QueryEscape(field)).WantStatus(204)
		}
		s.log.Want(t, `a handler rejects a field that its form lacks; name it as the client does, or reject "" for the whole form app=app name=Email at=`+path,
			"name=lines.qty")
	}
	s.Post("/body?field=Title").WantStatus(204)
}
