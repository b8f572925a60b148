// These tests are compiled with the Go code of docs/recipes.md, by TestRecipesRun.
package page

import (
	"context"
	"iter"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

// started fails the test unless the application has started without a warning.
func started(t *testing.T, app *mvc.App, err error) *mvctest.Client {
	t.Helper()
	if err == nil {
		err = app.Check()
	}
	if err != nil {
		t.Fatal(err)
	}
	return mvctest.New(t, app)
}

// addTemplate writes a file that the recipe leaves to its reader.
func addTemplate(t *testing.T, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join("templates", name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

type noteList []string

func (l *noteList) Find(string) []string                   { return *l }
func (l *noteList) Add(text string)                        { *l = append(*l, text) }
func (l *noteList) Added(context.Context) iter.Seq[string] { return slices.Values(*l) }

func TestNotes(t *testing.T) {
	app, err := newNotesApp(new(noteList))
	c := started(t, app, err)
	swap := c.With(mvctest.Header("HX-Request", "true"))
	form := c.Get("/notes")
	swap.Submit(form, "form", url.Values{"text": {" "}}).WantStatus(422).WantCount("[role=alert]", 1).WantCount("ul", 0)
	swap.Submit(form, "form", url.Values{"text": {"<b>"}}).WantHeader("HX-Redirect", "/notes")
	c.Get("/notes").WantText("[role=status]", "Added.")
	swap.Get("/notes").WantBody("<li>&lt;b&gt;</li>")
	c.Get("/notes/events").WantBodyContains("data: <li>&lt;b&gt;</li>\n\n")
}

func TestMail(t *testing.T) {
	messages := fstest.MapFS{
		"messages.properties":    {Data: []byte("reminder.subject=Soon\nreminder.text={0} at {1}")},
		"messages_de.properties": {Data: []byte("reminder.subject=Demnächst\nreminder.text={0} um {1}")},
	}
	visit := mvc.Tagged(`name:"visit"`, mvc.Handle("GET /visits/{id}", http.NotFoundHandler()))
	app, err := mvc.New(mvc.Config{BaseURL: "https://example.com"}, append(mailViews, visit, i18n.Messages(messages, language.English))...)
	started(t, app, err)
	reminder := Reminder{ID: 7, Pet: "<Leo>", At: time.Date(2030, 1, 2, 9, 0, 0, 0, time.UTC)}
	subject, body, err := reminderMail(t.Context(), app, reminder, mvc.Locale{Language: language.German, Zone: time.FixedZone("CET", 3600)})
	if err != nil || subject != "=?utf-8?q?Demn=C3=A4chst?=" || body != "<Leo> um 2030-01-02 10:00\nhttps://example.com/visits/7\n" {
		t.Errorf("got %q, %q and %v", subject, body, err)
	}
}

func TestLayouts(t *testing.T) {
	addTemplate(t, "admin/users.html", "<p>users</p>")
	addTemplate(t, "print/bill.html", "<p>bill</p>")
	// layeredViews has read the folder before it had pages.
	views := render.Templates(os.DirFS("templates"), render.FolderLayouts())
	app, err := mvc.New(mvc.Config{}, views, mvc.ViewController("/users", "admin/users"), mvc.ViewController("/bill", "print/bill"))
	c := started(t, app, err)
	c.Get("/users").WantText("title", "Administration").WantText("main nav + p", "users")
	c.Get("/bill").WantText("body.paper p", "bill").WantCount("main", 0)
}

func TestWizard(t *testing.T) {
	var booked []string
	app, err := newTripsApp(func(where Destination, who Traveller) error {
		booked = append(booked, who.Name+" to "+where.City)
		return nil
	})
	c := started(t, app, err)
	first, otherTab := c.Follow(c.Get("/trips/new")), c.Follow(c.Get("/trips/new"))
	c.Submit(first, "form", nil).WantCount("[role=alert]", 1)
	next := c.Submit(first, "form", url.Values{"city": {"Oslo"}})
	c.Submit(otherTab, "form", url.Values{"city": {"Rome"}})
	c.Get(strings.TrimSuffix(next.Header.Get("Location"), "who")+"where").WantCount("input[value=Oslo]", 1)

	last := c.Submit(c.Follow(next), "form", nil).WantCount("[role=alert]", 1)
	for range 2 {
		c.Submit(last, "form", url.Values{"name": {"Ada"}}).WantHeader("Location", "/trips")
	}
	skipped := c.Submit(c.Get("/trips/new/unknown/who"), "form", url.Values{"name": {"Bob"}})
	c.Follow(skipped).WantText("[role=status]", "Please begin here.")
	if !slices.Equal(booked, []string{"Ada to Oslo"}) {
		t.Errorf("booked %q", booked)
	}
}
