package render_test

import (
	"errors"
	"iter"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

func partTemplates(options ...render.TemplateOption) mvc.ViewResolver {
	return render.Templates(apptest.Files(
		"layout.html", `<main>{{template "content" .}}</main>`,
		"own.html", `own`,
		"parts.html", `{{define "dot"}}<p>{{.}}</p>{{end}}`+
			`{{define "model"}}[{{attr "user"}}{{with attr "n"}} {{.}}{{end}}]{{end}}`+
			`{{define "key"}}({{.n}}){{end}}`+
			`{{define "field"}}{{with field "name"}}{{.Value}}:{{len .Errors}};{{end}}{{end}}`+
			`{{define "broken"}}begun{{index . 3}}{{end}}`,
		"parts.de.html", `{{define "dot"}}<p lang="de">{{.}}</p>{{end}}`,
	), options...)
}

// partResults sends the same views in each of the ways that there are.
type partResults struct {
	mvc.RestController

	_ mvc.Get              `path:"/own" handler:"Result"`
	_ mvc.Get              `path:"/any" handler:"Any"`
	_ mvc.Get              `path:"/pointer" handler:"Pointer"`
	_ mvc.Post             `path:"/form" handler:"Form"`
	_ mvc.Get              `path:"/gone" handler:"Gone"`
	_ mvc.Get              `path:"/event" handler:"Event"`
	_ mvc.Get              `path:"/events" handler:"Events"`
	_ mvc.ExceptionHandler `handler:"Caught"`

	views mvc.Fragments
}

type partForm struct {
	Name string `form:"name" validate:"max=2"`
}

type partError struct{}

func (partError) Error() string       { return "gone" }
func (partError) ResponseStatus() int { return http.StatusGone }

func (p *partResults) Result() mvc.Fragments                           { return p.views }
func (p *partResults) Any() any                                        { return p.views }
func (p *partResults) Pointer() *mvc.Fragments                         { return &p.views }
func (p *partResults) Form(partForm, *mvc.BindingResult) mvc.Fragments { return p.views }
func (*partResults) Gone() error                                       { return partError{} }
func (p *partResults) Caught(partError) mvc.Fragments                  { return p.views }

func (p *partResults) Event() iter.Seq2[mvc.Event, error] {
	return func(yield func(mvc.Event, error) bool) { yield(mvc.Event{Name: "parts", Data: p.views}, nil) }
}

func (p *partResults) Events() <-chan mvc.Event {
	return filled(mvc.Event{Data: p.views[0]}, mvc.Event{Data: &p.views[1]}, mvc.Event{Data: []int{1}})
}

// partUser is a model attribute that counts its runs.
type partUser struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `handler:"User" name:"user"`

	runs int
	err  error
}

func (u *partUser) User() (string, error) {
	u.runs++
	return "ann", u.err
}

func sendingParts(t *testing.T, views ...mvc.ModelAndView) (*mvctest.Client, *witness.Log) {
	t.Helper()
	log := new(witness.Log)
	return apptest.Client(t, mvc.Config{Logger: slog.New(log)}, &partResults{views: views}, &partUser{}, partTemplates(),
		resolving(func(_ *mvc.Exchange, name string) (mvc.View, error) {
			return map[string]mvc.View{"text": plain("<b>"), "away": mvc.Redirect("/")}[name], nil
		})), log
}

func TestFragmentsHaveTheirOwnDataAndModel(t *testing.T) {
	views := mvc.Fragments{
		{Name: "parts#dot", Data: "<a>"},
		{Name: "parts#model", Model: mvc.Model{"n": 1, "user": "bob"}},
		{Name: "parts#model"},
		{Name: "parts#key", Model: mvc.Model{"n": 2}},
	}
	for _, options := range [][]render.TemplateOption{nil, {render.NoCompile()}} {
		user := new(partUser)
		c := apptest.Serve(t, &partResults{views: views}, user, partTemplates(options...))
		for _, path := range []string{"/own", "/any", "/pointer"} {
			c.Get(path).WantStatus(http.StatusOK).WantHeader("Content-Type", "text/html; charset=utf-8").WantBody("<p>&lt;a&gt;</p>[bob 1][ann](2)")
		}
		if user.runs != 3 {
			t.Errorf("the model attribute ran %d times in 3 requests", user.runs)
		}
	}
}

func TestAFragmentWithoutANameIsTheRoutesView(t *testing.T) {
	c, _ := sendingParts(t, mvc.ModelAndView{}, mvc.ModelAndView{Name: "own#content"})
	c.Get("/own").WantBody("<main>own</main>own")
}

func TestNoFragmentsAreAnEmptyPage(t *testing.T) {
	c, _ := sendingParts(t)
	c.Get("/own").WantStatus(http.StatusOK).WantHeader("Content-Type", "text/html; charset=utf-8").WantBody("")
	c.Get("/event").WantBody("event: parts\ndata: \n\n")
}

func TestFragmentsHaveTheFirstStatusThatIsSet(t *testing.T) {
	const name = "own#content"
	c, _ := sendingParts(t, mvc.ModelAndView{Name: name}, mvc.ModelAndView{Name: name, Status: 422}, mvc.ModelAndView{Name: name, Status: 201})
	c.Get("/own").WantStatus(422).WantBody("ownownown")
	c.Get("/gone").WantStatus(422)
	c.Get("/event").WantStatus(http.StatusOK)

	c, _ = sendingParts(t, mvc.ModelAndView{Name: name})
	c.Get("/gone").WantStatus(http.StatusGone).WantBody("own")

	c, _ = sendingParts(t, mvc.ModelAndView{Name: name, Status: http.StatusNoContent})
	c.Get("/own").WantStatus(http.StatusNoContent).WantBody("")
}

func TestAFragmentShowsTheBoundForm(t *testing.T) {
	c, _ := sendingParts(t, mvc.ModelAndView{Name: "parts#dot", Data: 1}, mvc.ModelAndView{Name: "parts#field"})
	c.Post("/form", mvctest.Form(url.Values{"name": {"long"}})).WantBody("<p>1</p>long:1;")
}

func TestAFragmentThatFailsSendsNoneOfThem(t *testing.T) {
	for name, want := range map[string]string{
		"redirect:/own": `the view "redirect:/own" redirects or forwards, which a fragment or an event cannot; return it by itself`,
		"forward:/own":  `the view "forward:/own" redirects or forwards`,
		"away":          `the view "away" redirects or forwards`,
		"part":          `no view is named "part"`,
		"parts#broken":  `index out of range`,
		"text":          `the fragment "text" is text/plain, but the first is text/html; charset=utf-8; all must have one media type`,
	} {
		c, log := sendingParts(t, mvc.ModelAndView{Name: "own"}, mvc.ModelAndView{Name: name, Data: []int{}})
		for _, path := range []string{"/own", "/event"} {
			wantWithout(t, c.Get(path).WantStatus(http.StatusInternalServerError).WantHeader("Location", ""), "<main>", "begun")
			log.Want(t, want)
		}
	}
}

func TestARedirectAmongFragmentsIsAnErrorUnderAStatusWithoutABody(t *testing.T) {
	c, log := sendingParts(t, mvc.ModelAndView{Name: "redirect:/own", Status: http.StatusNoContent})
	c.Get("/own").WantStatus(http.StatusInternalServerError)
	log.Want(t, "redirects or forwards")
}

func TestViewsInEventsHaveTheModelAttributes(t *testing.T) {
	user := new(partUser)
	views := mvc.Fragments{{Name: "parts#model", Model: mvc.Model{"n": 1}}, {Name: "parts#model"}}
	c := apptest.Serve(t, &partResults{views: views}, user, partTemplates())
	c.Get("/events").WantBody("data: [ann 1]\n\ndata: [ann]\n\ndata: [1]\n\n")
	if user.runs != 1 {
		t.Errorf("the model attribute ran %d times for one stream", user.runs)
	}
	c.Get("/event").WantHeader("Content-Type", "text/event-stream").WantBody("event: parts\ndata: [ann 1][ann]\n\n")
}

type partPages struct {
	mvc.Controller

	_ mvc.Get `path:"/events" handler:"Events"`
}

func (*partPages) Events(model mvc.Model) iter.Seq[mvc.Event] {
	model["n"] = 7
	return seq(mvc.Event{Data: mvc.ModelAndView{Name: "parts#model"}})
}

func TestAnEventOfAPageControllerHasItsModel(t *testing.T) {
	apptest.Serve(t, &partPages{}, &partUser{}, partTemplates()).Get("/events").WantBody("data: [ann 7]\n\n")
}

// partVisitor is a model attribute that reads the session and takes a unit of work.
type partVisitor struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `handler:"User" name:"user"`
}

type partWork struct{ user string }

func (*partVisitor) User(_ *mvc.Session, w *partWork) string { return w.user }

func TestAModelAttributeOfAnEventTakesWhatAHandlerCan(t *testing.T) {
	var ended []string
	work := mvc.Scoped[*partWork]{
		Open:   func(*mvc.Exchange) (*partWork, error) { return &partWork{"cy"}, nil },
		Commit: func(*mvc.Exchange, *partWork) error { ended = append(ended, "commit"); return nil },
		Close:  func(*mvc.Exchange, *partWork) { ended = append(ended, "close") },
	}
	c := apptest.Serve(t, &partResults{views: mvc.Fragments{{Name: "parts#model"}}}, &partVisitor{}, work, partTemplates())
	c.Get("/event").WantBody("event: parts\ndata: [cy]\n\n")
	if got := strings.Join(ended, " "); got != "commit close" {
		t.Errorf("the work ended with %q", got)
	}
}

func TestAFailedModelAttributeFailsTheEvent(t *testing.T) {
	log := new(witness.Log)
	user := &partUser{err: errors.New("no user")}
	c := apptest.Client(t, mvc.Config{Logger: slog.New(log)}, &partResults{views: mvc.Fragments{{Name: "own"}}}, user, partTemplates())
	c.Get("/event").WantStatus(http.StatusInternalServerError)
	log.Want(t, "no user")
}

func TestAViewInAnEventIsInTheUsersLanguage(t *testing.T) {
	c, _ := sendingParts(t, mvc.ModelAndView{Name: "parts#dot", Data: 1})
	c.Get("/event", speaking("de")).WantBody("event: parts\ndata: <p lang=\"de\">1</p>\n\n")
}

func TestUsersTextStaysInItsEvent(t *testing.T) {
	c, _ := sendingParts(t, mvc.ModelAndView{Name: "parts#dot", Data: "a\n\nevent: b\r\rid: c\r\n\r\n</p>"})
	c.Get("/event").WantBody("event: parts\ndata: <p>a\ndata: \ndata: event: b\ndata: \ndata: id: c\ndata: \ndata: &lt;/p&gt;</p>\n\n")
}

func TestAnEventMustNameItsView(t *testing.T) {
	c, log := sendingParts(t, mvc.ModelAndView{})
	c.Get("/event").WantStatus(http.StatusInternalServerError)
	log.Want(t, "a fragment or an event names no view; set the Name of its ModelAndView")
}

type misplacedParts struct {
	mvc.RestController

	_ mvc.Get `path:"/array" handler:"Array"`
	_ mvc.Get `path:"/entity" handler:"Entity"`
}

func (*misplacedParts) Array() iter.Seq[mvc.Fragments]    { return nil }
func (*misplacedParts) Entity() mvc.Entity[mvc.Fragments] { return mvc.Entity[mvc.Fragments]{} }

func TestFragmentsAreNeverSentAsJSON(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &misplacedParts{})
	witness.WantMistakes(t, err,
		"misplacedParts.Array (fragments_test.go): result iter.Seq[mvc.Fragments]: an item of type mvc.Fragments: views are streamed only in events; make it the Data of a mvc.Event",
		"misplacedParts.Entity (fragments_test.go): result mvc.Fragments: it is a whole response, and cannot be the Body of another; return it by itself")
}
