package mvc

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/internal/reflectx"
)

// Render writes a view to w without a request, for a mail or a job. data is the
// template's dot. l is the reader's language and time zone; the zero Locale gives the
// default language, and i18n.DefaultZone or else UTC. On an error nothing is written.
//
// A view's name is that of a page, so mail/welcome#content has no layout. The
// functions attr and flash are empty, theme gives the default theme's values, and one
// that needs a request, such as field, is an error. A [View] or [ViewResolver] of your own
// gets an Exchange whose request has nothing but ctx.
func (a *App) Render(ctx context.Context, w io.Writer, view string, data any, l Locale) error {
	if ctx == nil || reflectx.IsNil(w) {
		return errors.New("mvc: app.Render needs a context and a writer; pass both")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	a.reloads.run()
	blank := &http.Request{Method: http.MethodGet, URL: &url.URL{Path: "/"}, Header: http.Header{}, Body: http.NoBody}
	f := a.dispatcher.app.NewFrame(nowhere{http.Header{}}, blank.WithContext(ctx))
	defer f.Release()
	f.WithoutRequest = true
	preference.Impose(f, l)

	var text []byte
	err := f.Run(func(f *frame.Frame) (err error) {
		text, err = a.dispatcher.renderer.ViewText(f, view, data)
		return err
	})
	if err != nil {
		return err
	}
	_, err = w.Write(text)
	return err
}

// nowhere is the http.ResponseWriter of a frame without a request.
type nowhere struct{ header http.Header }

func (w nowhere) Header() http.Header       { return w.header }
func (nowhere) WriteHeader(int)             {}
func (nowhere) Write(p []byte) (int, error) { return len(p), nil }

// reloads each bring one source of texts up to date with its files. Only Config.Development has any.
type reloads []func()

func (all reloads) run() {
	for _, reload := range all {
		reload()
	}
}

// before returns next, with the reloads run before each request.
func (all reloads) before(next http.Handler) http.Handler {
	if len(all) == 0 {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		all.run()
		next.ServeHTTP(w, r)
	})
}

// followFiles makes the built-in sources of messages and themes follow their files, under
// Config.Development. The application gets its own copies, as another may share the sources.
func (s *startup) followFiles() reloads {
	if !s.Development {
		return nil
	}
	var all reloads
	app := s.app
	logFailure := func(what string, err error) {
		if err != nil {
			app.Log().Error("the "+what+" have a mistake, so the last good ones stay", "app", app.Name, "error", err)
		}
	}
	if source, ok := app.Languages.Messages.(properties.Reloadable[MessageSource]); ok {
		messages := latestMessages{source.Follow(app.Languages.Messages)}
		offer := func(next MessageSource) { app.Languages.Offer.Replace(next.Languages()) }
		app.Languages.Messages = messages
		all = append(all, func() { logFailure("messages", messages.Reload(offer)) })
	}
	if source, ok := app.Themes.Source.(properties.Reloadable[ThemeSource]); ok {
		themes := latestThemes{source.Follow(app.Themes.Source)}
		app.Themes.Source = themes
		app.Themes.Reloads = true
		all = append(all, func() { logFailure("themes", themes.Reload(nil)) })
	}
	return all
}

// latestMessages is the MessageSource that was last read from the files.
type latestMessages struct {
	*properties.Follower[MessageSource]
}

func (m latestMessages) Languages() []language.Tag { return m.Latest().Languages() }

func (m latestMessages) Message(tag language.Tag, code string, args ...any) (string, bool) {
	return m.Latest().Message(tag, code, args...)
}

// latestThemes is the ThemeSource that was last read from the files.
type latestThemes struct {
	*properties.Follower[ThemeSource]
}

func (t latestThemes) Themes() []string { return t.Latest().Themes() }

func (t latestThemes) ThemeValue(theme string, tag language.Tag, key string) (string, bool) {
	return t.Latest().ThemeValue(theme, tag, key)
}
