package render_test

import (
	"io"
	"log/slog"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

const html = "text/html; charset=utf-8"

var asBrowser = accepting(browser)

func accepting(types string) mvctest.Option { return mvctest.Header("Accept", types) }

func speaking(tag string) mvctest.Option { return mvctest.Header("Accept-Language", tag) }

// showing shows the view that the path names, with the query's q as the model's q.
type showing struct {
	mvc.Controller

	_ mvc.Get `path:"/{*view}" handler:"Show"`

	data any
}

func (c *showing) Show(x *mvc.Exchange, view string) mvc.ModelAndView {
	return mvc.ModelAndView{Name: strings.TrimPrefix(view, "/"), Data: c.data, Model: mvc.Model{"q": x.Request().URL.Query().Get("q")}}
}

// site is an application that must log nothing but what its test asks for.
type site struct {
	*mvctest.Client
	log *witness.Log
}

func open(t *testing.T, cfg mvc.Config, components ...any) site {
	t.Helper()
	log := new(witness.Log)
	cfg.Logger = slog.New(log)
	app := apptest.New(t, cfg, components...)
	t.Cleanup(func() { log.Want(t) })
	return site{mvctest.New(t, app), log}
}

func pages(t *testing.T, components ...any) site {
	t.Helper()
	return open(t, mvc.Config{}, append(components, &showing{})...)
}

// fixed is a view of a media type and a text.
type fixed [2]string

func (v fixed) ContentType() string { return v[0] }

func (v fixed) Render(w io.Writer, _ *mvc.Exchange, _ any) error {
	_, err := io.WriteString(w, v[1])
	return err
}

func plain(text string) fixed { return fixed{"text/plain", text} }

type resolving func(x *mvc.Exchange, name string) (mvc.View, error)

func (r resolving) ResolveView(x *mvc.Exchange, name string) (mvc.View, error) { return r(x, name) }

func wantWithout(t *testing.T, res *mvctest.Response, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if strings.Contains(res.Body, text) {
			t.Errorf("the response has %q:\n%s", text, res.Body)
		}
	}
}
