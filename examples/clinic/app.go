package main

import (
	"context"
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/theme"
)

// samplePassword is the password of every sample staff member.
const samplePassword = "sample"

// options are what differs between real use, development and tests.
type options struct {
	files        fs.FS
	development  bool
	passwordCost password.Cost
	logger       *slog.Logger
	sessions     mvc.SessionStore // nil keeps them in memory
}

// newApp seeds db if it is new, and puts the application together.
func newApp(ctx context.Context, db *store.Store, opts options) (*mvc.App, error) {
	passwords := password.NewHasher(opts.passwordCost)
	hash, err := passwords.Hash(ctx, samplePassword)
	if err != nil {
		return nil, err
	}
	if err := db.Seed(ctx, hash, time.Now()); err != nil {
		return nil, err
	}

	if opts.sessions == nil {
		opts.sessions = session.Memory(0)
	}
	config := mvc.Config{
		Logger:       opts.logger,
		Development:  opts.development,
		MaxBodyBytes: 1 << 20,
		MaxFileBytes: 4 * maxPhotoBytes, // a too-large photo below this limit gets a form error, not a 413
	}
	return mvc.New(config,
		&Home{Store: db},
		&Sessions{Store: db, Passwords: passwords},
		&Owners{Store: db},
		&Pets{Store: db},
		&Visits{Store: db},
		&Vets{Store: db},
		&Settings{},
		mvc.Tagged(`cacheControl:"no-cache"`, mvc.Static("/static/**", folder(opts.files, "static"))),

		securityHeaders,
		filter.HiddenMethod(),
		i18n.ChangeInterceptor("lang"),
		theme.ChangeInterceptor("theme"),
		opts.sessions,
		&Guard{},
		mvc.Arg(signedIn(db)),
		mvc.Rule("past", past),
		mvc.StatusFor(store.ErrNotFound, http.StatusNotFound),

		&Layout{},
		// These are registered by name. As Negotiating's default views, they would
		// expose the data of every page as JSON and XML.
		render.Views(map[string]mvc.View{"vets.json": render.JSON(), "vets.xml": render.XML()}),
		render.Negotiating(),
		render.Templates(folder(opts.files, "templates"), render.Funcs(template.FuncMap{"dict": dict, "inc": inc})),
		i18n.Messages(folder(opts.files, "messages"), language.English),
		i18n.Cookie("locale", i18n.MaxAge(settingsLifetime)),
		theme.Source(folder(opts.files, "themes"), "light"),
		theme.Cookie("theme", theme.MaxAge(settingsLifetime)),
	)
}
