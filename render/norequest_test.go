package render_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

func wantRendered(t *testing.T, app *mvc.App, view string, data any, l mvc.Locale, want string) {
	t.Helper()
	var got strings.Builder
	if err := app.Render(t.Context(), &got, view, data, l); err != nil || got.String() != want {
		t.Errorf("%s: got %q and %v, want %q", view, &got, err, want)
	}
}

func TestRenderWithoutARequest(t *testing.T) {
	const text = `{{msg "hello" .Name}} {{date .At "15:04"}} {{url "home"}} {{absurl "home"}} {{locale}} {{zone}} {{theme "css"}} ({{attr "a"}}{{flash "f"}})`
	files := apptest.Files("layout.html", "["+layout+"]", "mail.html", text, "mail.txt", text, "note.html", "note", "note.de.html", "Notiz")
	data := map[string]any{"Name": "<Ada>", "At": time.Date(2024, 3, 1, 9, 0, 0, 0, time.UTC)}
	austrian := mvc.Locale{Language: language.MustParse("de-AT"), Zone: time.FixedZone("CET", 3600)}
	everyWay(t, func(t *testing.T, way render.TemplateOption) {
		log := new(witness.Log)
		app := apptest.New(t, mvc.Config{Prefix: "/shop", BaseURL: "https://example.com", Logger: slog.New(log)},
			render.Templates(files, render.TextFiles(".txt"), way), render.Negotiating(render.JSON()), &showing{},
			mvc.Tagged(`name:"home"`, mvc.ViewController("/home", "note")),
			render.Helper("zone", func(l mvc.Locale) string { return l.Zone.String() }),
			i18n.Messages(apptest.Files("messages.properties", "hello=Hello {0}", "messages_de.properties", "hello=Hallo {0}"), language.English), i18n.Session(),
			theme.Source(apptest.Files("light.properties", "css=light", "dark.properties", "css=dark"), "light"), theme.Session())
		const links = " /shop/home https://example.com/shop/home "
		wantRendered(t, app, "mail", data, mvc.Locale{}, "[Hello &lt;Ada&gt; 09:00"+links+"en UTC light ()]")
		wantRendered(t, app, "mail.txt", data, austrian, "Hallo <Ada> 10:00"+links+"de CET light ()")
		wantRendered(t, app, "note#content", nil, austrian, "Notiz")
		wantRendered(t, app, "note", nil, mvc.Locale{Language: language.French}, "[note]")
		log.Want(t)
	})
}

func TestRenderHasTheDefaultsOfThePages(t *testing.T) {
	views := render.Templates(apptest.Files("at.html", `{{locale}} {{date . "15:04"}}`))
	at := time.Date(2024, 3, 1, 9, 0, 0, 0, time.UTC)
	zone := i18n.DefaultZone(time.FixedZone("CET", 3600))
	for want, resolver := range map[string]mvc.LocaleResolver{"en 10:00": i18n.Cookie("lang", zone), "de 10:00": i18n.Fixed(language.German, zone)} {
		app := apptest.New(t, mvc.Config{}, views, resolver, &showing{})
		wantRendered(t, app, "at", at, mvc.Locale{}, want)
		wantRendered(t, app, "at", at, mvc.Locale{Language: language.French, Zone: time.UTC}, "fr 09:00")
	}
}

// viewing is a view that is a function.
type viewing func(w io.Writer, x *mvc.Exchange) error

func (viewing) ContentType() string { return plainText }

func (v viewing) Render(w io.Writer, x *mvc.Exchange, _ any) error { return v(w, x) }

func TestRenderAsksEveryResolver(t *testing.T) {
	type key struct{}
	own := viewing(func(w io.Writer, x *mvc.Exchange) error {
		_, err := fmt.Fprint(w, x.Locale(), x.Request().Context().Value(key{}))
		return err
	})
	app := apptest.New(t, mvc.Config{},
		render.Bundle(apptest.Files("views.properties", "welcome.view = a\nwelcome.model.title = Welcome")),
		render.Views(map[string]mvc.View{"own": own}),
		resolving(render.Templates(apptest.Files("a.html", `{{attr "title"}}`)).ResolveView))
	wantRendered(t, app, "welcome", nil, mvc.Locale{}, "Welcome")
	var got strings.Builder
	err := app.Render(context.WithValue(t.Context(), key{}, 7), &got, "own", nil, mvc.Locale{Language: language.German})
	if err != nil || got.String() != "de 7" {
		t.Errorf("got %q and %v", &got, err)
	}
}

func TestRenderWritesNothingOnAnError(t *testing.T) {
	const needsRequest = ": it needs a request, and app.Render has none; pass what it gives in the view's data"
	files := apptest.Files(
		"typed.html", `half {{q}}`, "reflected.html", `half {{say "a"}}`, "field.html", `half {{field "a"}}`,
		"query.html", `half {{query "a" 1}}`, "nonce.html", `half {{nonce}}`, "q.txt", `half {{q}}`,
	)
	own := render.Views(map[string]mvc.View{
		"panics":   viewing(func(io.Writer, *mvc.Exchange) error { panic("boom") }),
		"responds": viewing(func(_ io.Writer, x *mvc.Exchange) error { x.Response().WriteHeader(204); return nil }),
	})
	everyWay(t, func(t *testing.T, way render.TemplateOption) {
		app := apptest.New(t, mvc.Config{}, render.Templates(files, render.TextFiles(".txt"), way), own, render.Helper("q", queryOf), saying("say", ""))
		for view, want := range map[string]string{
			"typed": "q" + needsRequest, "reflected": "say" + needsRequest, "field": "field" + needsRequest,
			"query": "query" + needsRequest, "nonce": "nonce" + needsRequest, "q.txt": "q" + needsRequest,
			"tpyed": `mvc: no view is named "tpyed"; did you mean "typed"?`, "typed#row": `typed.html has no block "row"`,
			"redirect:/": "redirects or forwards, which needs a request", "panics": "boom", "responds": "the view wrote a response",
		} {
			var got strings.Builder
			if err := app.Render(t.Context(), &got, view, nil, mvc.Locale{}); err == nil || !strings.Contains(err.Error(), want) || got.Len() > 0 {
				t.Errorf("%s: got %q and %v, want an error with %q", view, &got, err, want)
			}
		}
	})
}

func TestRenderFailsWithItsContextOrItsWriter(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, render.Templates(apptest.Files("a.html", "a")))
	canceled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := app.Render(canceled, io.Discard, "a", nil, mvc.Locale{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with a canceled context: %v", err)
	}
	reader, closed := io.Pipe()
	_ = reader.Close()
	if err := app.Render(t.Context(), closed, "a", nil, mvc.Locale{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("with a closed writer: %v", err)
	}
	if err := app.Render(t.Context(), nil, "a", nil, mvc.Locale{}); err == nil {
		t.Error("a nil writer is taken")
	}
	err := apptest.New(t, mvc.Config{}).Render(t.Context(), io.Discard, "a", nil, mvc.Locale{})
	if err == nil || !strings.Contains(err.Error(), "there is no view resolver") {
		t.Errorf("without a resolver: %v", err)
	}
}
