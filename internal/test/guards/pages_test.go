package guards_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

var notMarkup = regexp.MustCompile(`[^<>"']+`)

// wantShown checks that the page for text has the markup of that for a plain
// word, and shows the text wherever that shows the word.
func wantShown(t *testing.T, text string, pageFor func(text string) *mvctest.Response) {
	t.Helper()
	const word = "plainword"
	plain, page := pageFor(word), pageFor(text)
	if got := page.Header.Get("Content-Type"); got != "text/html; charset=utf-8" {
		t.Fatalf("the type is %q", got)
	}
	if notMarkup.ReplaceAllString(page.Body, "") != notMarkup.ReplaceAllString(plain.Body, "") {
		t.Errorf("the text changed the markup:\n%s", page.Body)
	}
	// html/template writes a NUL as browsers read it.
	shown, want := strings.Count(html.UnescapeString(page.Body), strings.ReplaceAll(text, "\x00", "\ufffd")), strings.Count(plain.Body, word)
	if shown != want || want == 0 {
		t.Errorf("the text is shown %d times, want %d:\n%s", shown, want, page.Body)
	}
}

func filesOf(texts map[string]string) fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

type note struct {
	Text  string         `form:"text"`
	Count int            `form:"count"`
	Named map[string]int `form:"named"`
}

type notePages struct {
	mvc.Controller

	_ mvc.Post `path:"/note" handler:"Save"`
	_ mvc.Post `path:"/strict" handler:"Refuse" strict:"true"`
	_ mvc.Post `path:"/flash" handler:"Flash"`
	_ mvc.Get  `path:"/flashed" handler:"Flashed"`
}

func (*notePages) Save(n note, _ *mvc.BindingResult, model mvc.Model) string {
	model["text"] = n.Text
	return "note"
}

func (*notePages) Refuse(note) string { return "note" }

func (*notePages) Flash(n note, flash *mvc.Flash) (string, error) {
	return "redirect:/flashed", flash.Set("text", n.Text)
}

func (*notePages) Flashed() string { return "flashed" }

func posting(pairs ...string) mvctest.Option {
	form := url.Values{}
	for i := 0; i+1 < len(pairs); i += 2 {
		form.Add(pairs[i], pairs[i+1])
	}
	return mvctest.Body("application/x-www-form-urlencoded", form.Encode())
}

func TestTextInTemplates(t *testing.T) {
	views := filesOf(map[string]string{
		"layout.html": `<title>{{attr "text"}}</title><main>{{block "content" .}}{{end}}</main>`,
		"note.html": `<p title='{{.Text}}'>{{.Text}} {{msg "hello" .Text "second"}}</p><textarea>{{(field "text").Value}}</textarea>` +
			`{{with field "count"}}<input value="{{.Value}}">{{range .Errors}}<em>{{.}}</em>{{end}}{{end}}`,
		"flashed.html": `<p>{{flash "text"}}</p>`,
	})
	messages := i18n.Messages(filesOf(map[string]string{"messages.properties": "hello=Hello {0} and {1}"}), language.English)
	eachText(t, func(t *testing.T, text string) {
		c := apptest.Serve(t, render.Templates(views), messages, &notePages{})
		wantShown(t, text, func(text string) *mvctest.Response {
			return c.Post("/note", posting("text", text, "count", text)).WantStatus(200)
		})
		wantShown(t, text, func(text string) *mvctest.Response { return c.Follow(c.Post("/flash", posting("text", text))) })
	})
}

func TestTextInErrorPages(t *testing.T) {
	own := render.Templates(filesOf(map[string]string{"error.html": `<h1>{{.Title}}</h1>{{.Detail}}{{range .Errors}}<p title="{{.Field}}">{{.Message}}</p>{{end}}`}))
	eachText(t, func(t *testing.T, text string) {
		for _, views := range [][]any{nil, {own}} {
			wantShown(t, text, func(text string) *mvctest.Response {
				problem := &mvc.Problem{Status: 409, Title: text, Detail: text, Errors: []mvc.FieldError{{Field: text, Message: text}}}
				return apptest.Serve(t, append(views, failing(problem))...).Get("/respond", browser).WantStatus(409)
			})
		}
		wantShown(t, text, func(text string) *mvctest.Response {
			return apptest.Client(t, mvc.Config{Development: true}, failing(errors.New(text))).Get("/respond", browser).WantStatus(500)
		})
	})
}

// The framework's own refusals name a key, or could name a path or a header.
func TestTheRequestInErrorPages(t *testing.T) {
	c := apptest.Serve(t, render.Templates(filesOf(map[string]string{"note.html": "", "flashed.html": ""})), &notePages{})
	eachBytes(t, func(t *testing.T, text string) {
		for name, ask := range map[string]func(text string) *mvctest.Response{
			"path":  func(text string) *mvctest.Response { return c.Get("/a"+url.PathEscape(text), browser) },
			"key":   func(text string) *mvctest.Response { return c.Post("/strict", browser, posting(text, "1")) },
			"value": func(text string) *mvctest.Response { return c.Post("/strict", browser, posting("count", text)) },
			"charset": func(text string) *mvctest.Response {
				return c.Post("/strict", browser, mvctest.Body("application/x-www-form-urlencoded; charset=x"+text, "a=1"))
			},
		} {
			plain, page := ask("plainword"), ask(text)
			if page.Status < 400 || notMarkup.ReplaceAllString(page.Body, "") != notMarkup.ReplaceAllString(plain.Body, "") {
				t.Errorf("as a %s: %d\n%s", name, page.Status, page.Body)
			}
		}
	})
}

type remark struct {
	Title string `json:"title" xml:"title,attr"`
	Text  string `json:"text" xml:"text"`
}

type remarks struct {
	mvc.RestController
	text string

	_ mvc.Get `path:"/remark" handler:"Show" produces:"application/json application/xml"`
}

func (c *remarks) Show() remark { return remark{c.text, c.text} }

func TestTextInBodies(t *testing.T) {
	eachText(t, func(t *testing.T, text string) {
		c := apptest.Serve(t, &remarks{text: text}, returning(text))
		c.Get("/respond", browser).WantHeader("Content-Type", "text/plain; charset=utf-8").WantBody(text)
		for _, accept := range []string{"text/html", "image/svg+xml", "application/xhtml+xml"} {
			if res := c.Get("/respond", mvctest.Header("Accept", accept)); res.Status == 200 {
				t.Errorf("a string was sent as %s", res.Header.Get("Content-Type"))
			}
		}
		apptest.Serve(t, returning([]byte(text))).Get("/respond", browser).
			WantHeader("Content-Type", "application/octet-stream").WantHeader("X-Content-Type-Options", "nosniff")

		var got remark
		if err := json.Unmarshal([]byte(c.Get("/remark").Body), &got); err != nil || got != (remark{text, text}) {
			t.Errorf("JSON gave %q, %v", got, err)
		}
		// XML 1.0 has no way to write these.
		want := strings.NewReplacer("\x1b", "\ufffd", "\x00", "\ufffd").Replace(text)
		if err := xml.Unmarshal([]byte(c.Get("/remark", mvctest.Header("Accept", "application/xml")).Body), &got); err != nil || got != (remark{want, want}) {
			t.Errorf("XML gave %q, %v", got, err)
		}
	})
}

// A value is no view name, so text that begins with redirect: leads nowhere.
func TestTextIsNoViewName(t *testing.T) {
	for _, text := range []string{"redirect:/marker", "forward:/users/marker"} {
		apptest.Serve(t, returning(text)).Get("/respond").WantStatus(200).WantBody(text)
	}
}
