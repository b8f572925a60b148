package conformance_test

import (
	"context"
	"fmt"
	"mime"
	"net/http"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

func TestEmptyCollectionsAreNotNull(t *testing.T) {
	type page struct {
		List  []note
		Map   map[string]int
		Lists map[string][]int
		Any   any
		Inner *inBody[[]int]
		Some  mvc.Optional[[]int]
		None  *[]int
	}
	giving[[]note](t, nil).WantJSON(`[]`)
	giving[map[string]int](t, nil).WantJSON(`{}`)
	giving[any](t, []int(nil)).WantJSON(`[]`)
	giving(t, mvc.Entity[[]int]{}).WantJSON(`[]`)
	giving(t, page{Lists: map[string][]int{"a": nil}, Any: []int(nil), Inner: &inBody[[]int]{}, Some: mvc.Some[[]int](nil)}).
		WantJSON(`{"List":[],"Map":{},"Lists":{"a":[]},"Any":[],"Inner":{"v":[]},"Some":[],"None":null}`)
}

type refusal struct{ reason string }

func (r *refusal) Error() string { return r.reason }

type refusals []error

func (r refusals) Error() string { return r[0].Error() }

type nothings struct {
	mvc.RestController

	_ mvc.Get `path:"/typed" handler:"Typed"`
	_ mvc.Get `path:"/boxed" handler:"Boxed"`
	_ mvc.Get `path:"/list" handler:"List"`
	_ mvc.Get `path:"/any" handler:"Any"`
	_ mvc.Get `path:"/entity" handler:"Entity"`
	_ mvc.Get `path:"/tagged" handler:"Tagged" status:"204"`
	_ mvc.Get `path:"/status/{status}" handler:"Status"`
}

func (*nothings) Typed() (*note, *refusal)           { return nil, nil }
func (*nothings) Boxed() (*note, error)              { return nil, (*refusal)(nil) }
func (*nothings) List() error                        { return refusals(nil) }
func (*nothings) Any() (any, error)                  { return (*note)(nil), nil }
func (*nothings) Entity() (*mvc.Entity[note], error) { return nil, nil }
func (*nothings) Tagged() note                       { return note{"a"} }

func (*nothings) Status(status int) mvc.Entity[note] {
	return mvc.Entity[note]{Status: status, Body: note{"a"}}
}

func TestNothingIsAQuietSuccess(t *testing.T) {
	var log warnings
	c := apptest.Client(t, log.config(), &nothings{})
	for _, path := range []string{"/typed", "/boxed", "/list", "/any", "/entity", "/tagged", "/status/204"} {
		c.Get(path).WantStatus(204).WantBody("").WantHeader("Content-Type", "")
	}
	c.Get("/status/205").WantStatus(205).WantBody("")
	c.Get("/status/304").WantStatus(304).WantBody("")
	if log.String() != "" {
		t.Errorf("logged %s", &log)
	}
}

type pages struct {
	mvc.Controller

	_ mvc.Get `path:"/{*view}" handler:"Show"`

	data any
}

func (p *pages) Show(view string) mvc.ModelAndView {
	return mvc.ModelAndView{Name: view[1:], Data: p.data}
}

func TestPagesKeepToThemselves(t *testing.T) {
	c := apptest.Serve(t, &pages{data: []int{}}, render.Templates(apptest.Files(
		"layout.html", `{{block "title" .}}Site{{end}}: {{template "content" .}}`,
		"a/list.html", `{{define "title"}}A{{end}}first`,
		"b/list.html", `{{define "title"}}B{{end}}second`,
		"list.html", `third`,
		"broken.html", strings.Repeat("begun ", 10_000)+`{{index . 3}}`,
	)))
	for range 2 {
		c.Get("/a/list").WantBody("A: first")
		c.Get("/b/list").WantBody("B: second")
		c.Get("/list").WantBody("Site: third")
		if res := c.Get("/broken", header("Accept", "text/html")).WantStatus(500); strings.Contains(res.Body, "begun") {
			t.Error("half a page was sent")
		}
	}
}

func TestAMisspeltFieldIsLoggedOnce(t *testing.T) {
	var log warnings
	views := apptest.Files("right.html", `{{(field "rows[0].sku").Value}}{{(field "").Errors}}`, "wrong.html", `{{(field "rows[0].skew").Value}}{{(field "rows[1].skew").Value}}`)
	c := apptest.Client(t, log.config(), &pages{data: basket{}}, render.Templates(views))
	c.Get("/right").WantStatus(200)
	apptest.Client(t, log.config(), &pages{}, render.Templates(views)).Get("/wrong").WantStatus(200) // no form to hold it to
	if log.String() != "" {
		t.Fatalf("logged %s", &log)
	}
	c.Get("/wrong").WantStatus(200)
	c.Get("/wrong").WantStatus(200)
	if got := log.String(); strings.Count(got, "\n") != 1 || !strings.Contains(got, `did you mean \"rows.sku\"?`) || !strings.Contains(got, "view=wrong field=rows.skew") {
		t.Errorf("logged %s", got)
	}
}

func TestDownloadNamesSurvive(t *testing.T) {
	for _, name := range []string{"résumé 1.pdf", "東京.txt", `say "hi".txt`, "a;b,c=d.txt", "100%41.txt", "a+b's (1).txt"} {
		value := giving(t, mvc.File{Name: name, Attachment: true, Content: strings.NewReader("x")}).Header.Get("Content-Disposition")
		_, params, err := mime.ParseMediaType(value)
		if err != nil || params["filename"] != name || !strings.Contains(value, "filename=") || strings.ContainsFunc(value, func(r rune) bool { return r > '~' }) {
			t.Errorf("%s is sent as %s, %v", name, value, err)
		}
	}
}

type offers struct {
	mvc.RestController

	_ mvc.Get `path:"/note" handler:"Note" produces:"text/xml application/json"`
	_ mvc.Get `path:"/locale" handler:"Locale"`
}

func (*offers) Note() note                     { return note{} }
func (*offers) Locale(tag language.Tag) string { return tag.String() }

func TestWeightsDecide(t *testing.T) {
	c := apptest.Serve(t, &offers{})
	for accept, want := range map[string]string{
		"text/xml;q=0.1, application/json":          apptest.JSONType,
		"text/xml; Q=0.1, application/json ; q=0.2": apptest.JSONType,
		"text/xml;q=0, */*":                         apptest.JSONType,
		"text/*;q=0.1, */*":                         apptest.JSONType,
		"application/json;q=0.9, text/xml":          "text/xml",
		"text/html, image/gif, *; q=.2, */*; q=.2":  "text/xml", // Java's HttpURLConnection
		"application/json, text/plain, */*":         apptest.JSONType,
		"APPLICATION/JSON; charset=utf-8":           apptest.JSONType,
	} {
		if got := c.Get("/note", header("Accept", accept)).Header.Get("Content-Type"); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", accept, got, want)
		}
	}
}

func TestTheLanguageIsExactlyOneOnOffer(t *testing.T) {
	bundles := apptest.Files("messages.properties", "a=en", "messages_ms.properties", "a=ms", "messages_de.properties", "a=de", "messages_pt_BR.properties", "a=pt")
	c := apptest.Serve(t, &offers{}, i18n.Messages(bundles, language.English))
	for accept, want := range map[string]string{
		"en-SG, ms;q=0.8":      "en",
		"de-CH, en;q=0.9":      "de",
		"en;q=0.1, ms":         "ms",
		"ja, pt-br;q=0.5":      "pt-BR",
		"de;q=0, ms;q=0.1":     "ms",
		"de_DE":                "de",
		"x-nonsense!, de;q=.5": "de",
		"ja":                   "en",
		"*":                    "en",
	} {
		if got := c.Get("/locale", header("Accept-Language", accept)).Body; got != want {
			t.Errorf("%s: got %s, want %s", accept, got, want)
		}
	}
}

type hoarder struct {
	mvc.RestController

	_ mvc.Post `path:"/{id}" handler:"Keep"`

	kept []func() string
}

func (h *hoarder) Keep(ctx context.Context, id string, r *http.Request, x *mvc.Exchange, q *inQuery[[]string], in mvc.Body[*note]) {
	h.kept = append(h.kept, func() string {
		return fmt.Sprintln(ctx.Value(swapKey{}), id, r.PathValue("id"), x.PathValue("id"), q.V[0], in.Value.Text)
	})
}

func TestWhatAHandlerKeepsStaysItsOwn(t *testing.T) {
	h := &hoarder{}
	c := apptest.Serve(t, h)
	for i := range 50 {
		tagged := func(r *http.Request) { *r = *r.WithContext(context.WithValue(r.Context(), swapKey{}, i)) }
		c.Post(fmt.Sprintf("/%d?v=%[1]d", i), mvctest.JSON(note{fmt.Sprint(i)}), tagged).WantStatus(204)
	}
	for i, kept := range h.kept {
		if got := kept(); got != fmt.Sprintln(i, i, i, i, i, i) {
			t.Errorf("request %d now has %s", i, got)
		}
	}
}
