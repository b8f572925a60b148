package main

import (
	"context"
	"html/template"
	"io/fs"
	"log/slog"
	"net/http"
	"time"

	"github.com/redis/go-redis/v9"
	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/formats"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/addon/idempotency"
	keystore "github.com/mvc/mvc/addon/idempotency/redisstore"
	"github.com/mvc/mvc/addon/ratelimit"
	ratestore "github.com/mvc/mvc/addon/ratelimit/redisstore"
	"github.com/mvc/mvc/examples/clinic/store"
	"github.com/mvc/mvc/examples/internal/password"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/session/redisstore"
	"github.com/mvc/mvc/web/theme"
)

// samplePassword is the password of every sample staff member.
const samplePassword = "sample"

// contentSecurityPolicy lets a page use only the clinic's own files, so that
// markup injected into a page could run no script.
const contentSecurityPolicy = "default-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"

// options are what differs between real use, development and tests.
type options struct {
	files        fs.FS
	development  bool
	baseURL      string // of the links in mail
	passwordCost password.Cost
	logger       *slog.Logger

	// Instances share these through Redis. Left zero, they are in memory.
	sessions  mvc.SessionStore
	attempts  []ratelimit.Option
	submitted []idempotency.Option
}

// shareThrough keeps sessions, the counts of sign-ins and the forms that were sent in Redis.
func (o *options) shareThrough(client *redis.Client) {
	o.sessions = redisstore.New(client, redisstore.Prefix("clinic:session:"))
	o.attempts = []ratelimit.Option{ratelimit.Store(ratestore.New(client, ratestore.Prefix("clinic:rate:")))}
	o.submitted = []idempotency.Option{idempotency.Store(keystore.New(client, keystore.Prefix("clinic:once:")))}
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
		BaseURL:      opts.baseURL,
		MaxBodyBytes: 1 << 20,
		MaxFileBytes: 256 << 20, // a too-large photo below this limit gets a form error, not a 413
	}
	static := folder(opts.files, "static")
	return mvc.New(config,
		&Home{Store: db},
		&Sessions{Store: db, Passwords: passwords},
		&Owners{Store: db},
		&Pets{Store: db},
		&Visits{Store: db},
		&Vets{Store: db},
		&Settings{},
		assets.New("/assets/**", static),
		mvc.Tagged(`cacheControl:"no-cache"`, mvc.Static("/static/**", static)), // for links from elsewhere

		filter.SecureHeaders(contentSecurityPolicy),
		filter.HiddenMethod(),
		opts.sessions,
		auth.Session("staff", "/signin", staffByID(db)),
		auth.InvalidFor(store.ErrNotFound),
		auth.FormerKey("staff"),
		ratelimit.New(opts.attempts...),
		idempotency.New(submitter, opts.submitted...),
		htmx.Support(),
		mvc.Rule("phone", isPhone),
		mvc.StatusFor(store.ErrNotFound, http.StatusNotFound),

		// These are registered by name. As Negotiating's default views, they would
		// expose the data of every page as JSON and XML.
		render.Views(map[string]mvc.View{"vets.json": render.JSON(), "vets.xml": render.XML()}),
		render.Negotiating(),
		render.Templates(folder(opts.files, "templates"), render.FolderLayouts(), render.TextFiles(".txt"),
			render.Funcs(template.FuncMap{"languages": func() []Language { return languages }})),
		render.Helper("staff", signedIn),
		render.Helper("section", section),
		render.Helper("isWrite", isWrite),
		render.Helper("zone", func(l mvc.Locale) string { return l.Zone.String() }),
		render.Expect[store.Owner](reminderHTML),
		render.Expect[store.Owner](reminderText),
		formats.New(),

		i18n.Messages(folder(opts.files, "messages"), language.English),
		i18n.Cookie("locale", i18n.MaxAge(settingsLifetime)),
		i18n.Switch("lang"),
		theme.Source(folder(opts.files, "themes"), "light"),
		theme.Cookie("theme", theme.MaxAge(settingsLifetime)),
		theme.Switch("theme"),
	)
}
