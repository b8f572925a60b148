package plan

import (
	"log/slog"
	"net/http"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/web"
)

// Settings are an application's configuration, with the defaults filled in, and
// the strategies of which it has one.
type Settings struct {
	Name   string
	Prefix Prefix
	// BaseURL is the scheme and host of absolute links, without a trailing slash, or "".
	BaseURL string
	Limits  Limits
	Logger  *slog.Logger // nil for slog.Default
	// Details lets the log show parameters and headers.
	Details bool
	// ErrorPath is where failures are dispatched, or "".
	ErrorPath string
	// Development lets a page show what is meant for the program's author.
	Development bool

	// Types are the declarations mvc.Enum, mvc.OneOf and mvc.WireType.
	Types *declared.Types

	// Versions is nil without the component mvc.Versions.
	Versions *Versions

	Multipart web.MultipartResolver // nil for the built-in parser
	Languages Languages
	Themes    Themes
	// OwnKeys are the parameters that the framework's own components read, and
	// that a strict route therefore takes.
	OwnKeys []string
	// HiddenMethod says that filter.HiddenMethod is among the filters.
	HiddenMethod bool

	warned warned
}

// Log returns the application's logger, else the default one of the moment.
func (a *Settings) Log() *slog.Logger {
	if a.Logger != nil {
		return a.Logger
	}
	return slog.Default()
}

// Verbose reports whether the logger takes DEBUG. It is asked once in a request.
func (a *Settings) Verbose(r *http.Request) bool {
	return a.Log().Enabled(r.Context(), slog.LevelDebug)
}

// Limits are those of mvc.Config, with the defaults filled in.
type Limits struct {
	BodyBytes, UploadBytes        int64
	BodyDepth, BodyValues         int
	FormKeys, FormDepth, FormRows int
	FieldErrors                   int
	BindFactor, BindBytes         int64
	Upload                        upload.Limits
	// InFlight is shared by all the requests of the application.
	InFlight *inflight.Limit
}

// Languages is an application's locale resolver and messages, either of which may be nil.
type Languages struct {
	Resolver web.LocaleResolver
	Messages web.MessageSource
	Offer    *locales.Offer
}

// CheckedMessages is the message source of i18n.Messages, whose keys start-up can see.
type CheckedMessages interface {
	// DefaultCodes lists the codes of the default language.
	DefaultCodes() []string
	// WarnOfTranslations warns of the keys and the arguments that only a translation has.
	WarnOfTranslations(codes ErrorCodes, findings *diag.List)
}

// ErrorCodes tells the message keys of field errors, which need no text in the default language.
type ErrorCodes struct {
	// IsKnown reports whether a code is that of binding or of a rule.
	IsKnown func(code string) bool
	// MayBeOwn reports whether a key may be for a code that the application makes up while it runs.
	MayBeOwn func(key string) bool
}

// Themes is an application's theme resolver and source, either of which may be nil.
type Themes struct {
	Resolver web.ThemeResolver
	Source   web.ThemeSource
	// Names are those that the source offers; the first is the default.
	Names []string
	// Reloads says that Source follows its files, so it is asked in place of Names.
	Reloads bool
}

// Changer is an interceptor that changes the "locale" or the "theme" by a parameter.
type Changer interface {
	ChangeParam() (kind, param string)
}

// LocaleDefaults is a locale resolver that has a language or a zone for a user who has chosen none.
type LocaleDefaults interface{ LocaleWithoutChoice() web.Locale }

// Unchangeable is a locale or theme resolver whose choice is fixed, and cannot be saved.
type Unchangeable interface{ Unchangeable() }
