package mvc

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/properties"
	"github.com/mvc/mvc/internal/sessions"
	"github.com/mvc/mvc/web/session"
)

// chooseStrategies fills the roles that only one component can, each with its
// default if none does.
func (s *startup) chooseStrategies() {
	app := s.app
	app.Multipart, _ = component.One[MultipartResolver](s.components, "mvc.MultipartResolver")
	manager := s.sessionManager()
	app.Sessions = manager

	var languages []language.Tag
	app.Languages.Resolver, _ = component.One[LocaleResolver](s.components, "mvc.LocaleResolver")
	app.Languages.Messages, _ = component.One[MessageSource](s.components, "mvc.MessageSource")
	if app.Languages.Messages != nil {
		languages = app.Languages.Messages.Languages()
	}
	app.Languages.Offer = locales.NewOffer(languages)

	app.Themes.Resolver, _ = component.One[ThemeResolver](s.components, "mvc.ThemeResolver")
	app.Themes.Source, _ = component.One[ThemeSource](s.components, "mvc.ThemeSource")
	if app.Themes.Source != nil {
		app.Themes.Names = slices.Clone(app.Themes.Source.Themes())
	}

	s.checkFixed(languages)
	s.checkCookieNames(manager.Cookie.Name)

	for _, c := range s.components {
		if own, ok := component.As[interface{ OwnKey() string }](c); ok {
			app.OwnKeys = append(app.OwnKeys, own.OwnKey())
		}
		if changer, ok := component.As[plan.Changer](c); ok {
			s.addChanger(changer, c)
		}
	}
}

// checkFixed reports an i18n.Fixed or theme.Fixed whose choice is not on offer,
// for which every request would get the default.
func (s *startup) checkFixed(languages []language.Tag) {
	if c := component.Chosen[LocaleResolver](s.components, "mvc.LocaleResolver"); isFixed(c) {
		tag := s.app.Languages.Resolver.ResolveLocale(nil).Language
		if _, ok := s.app.Languages.Offer.Find(tag); !ok {
			offered := make([]string, len(languages))
			for i, each := range languages {
				offered[i] = each.String()
			}
			c.Report.Addf("the messages are not offered in %s, only in %s; pass one of those, or add its messages", tag, strings.Join(offered, ", "))
		}
	}
	if c := component.Chosen[ThemeResolver](s.components, "mvc.ThemeResolver"); isFixed(c) && s.app.Themes.Source != nil {
		if name := s.app.Themes.Resolver.ResolveTheme(nil); !slices.Contains(s.app.Themes.Names, name) {
			c.Report.Addf("the source has no theme %q%s", name, component.Alternatives(name, s.app.Themes.Names))
		}
	}
}

// checkCookieNames reports a locale or theme cookie that would overwrite another
// of the application's. Different paths would not keep two apart, since a request
// does not say which path a cookie has.
func (s *startup) checkCookieNames(sessionCookie string) {
	owners := map[string]string{sessionCookie: "session", sessions.MarkerName: "flash"}
	check := func(kind string, resolver any) {
		for _, c := range s.components {
			own, ok := component.As[interface{ CookieName() string }](c)
			_, builtin := component.OriginOf(c.Value)
			if !ok || !builtin || c.Value != resolver || own.CookieName() == "" {
				continue
			}
			if owner, taken := owners[own.CookieName()]; taken {
				c.Report.Addf("the cookie %q is also the %s's; choose another name", own.CookieName(), owner)
			} else {
				owners[own.CookieName()] = kind
			}
			return
		}
	}
	check("locale", s.app.Languages.Resolver)
	check("theme", s.app.Themes.Resolver)
}

// isFixed reports whether c is one of the built-in resolvers whose choice is the same for every request.
func isFixed(c *component.Component) bool {
	if c == nil || c.Refused {
		return false
	}
	_, builtin := component.OriginOf(c.Value)
	_, fixed := component.As[plan.Unchangeable](c)
	return builtin && fixed
}

// addChanger notes the parameter of a ChangeInterceptor, and reports one whose change cannot be saved.
func (s *startup) addChanger(changer plan.Changer, c *component.Component) {
	kind, param := changer.ChangeParam()
	s.app.OwnKeys = append(s.app.OwnKeys, param)
	var resolver any = s.app.Languages.Resolver
	pkg := "i18n"
	if kind == "theme" {
		resolver, pkg = s.app.Themes.Resolver, "theme"
	}
	if _, fixed := resolver.(plan.Unchangeable); resolver == nil || fixed {
		c.Report.Addf("nothing can keep the %s that it changes; pass %s.Cookie or %[2]s.Session too", kind, pkg)
	}
}

// sessionManager returns the keeper of sessions and flashes, with the defaults filled in.
//
//nolint:gosec // the cookie is made Secure under TLS
func (s *startup) sessionManager() *sessions.Manager {
	settings, _ := component.One[*session.Settings](s.components, "session.Settings")
	given := *cmp.Or(settings, new(session.Settings))
	// Applications that share their parent's store share its sessions too.
	path := cmp.Or(s.app.Prefix.Escaped, "/")
	store := component.Chosen[SessionStore](s.components, "mvc.SessionStore")
	if store != nil && store.Inherited {
		path = "/"
	}
	m := &sessions.Manager{
		Idle: cmp.Or(given.IdleTimeout, 30*time.Minute),
		Cookie: http.Cookie{
			Name: cmp.Or(given.CookieName, "session"), Path: cmp.Or(given.Path, path), Domain: given.Domain,
			HttpOnly: true, Secure: given.Secure, SameSite: cmp.Or(given.SameSite, http.SameSiteLaxMode),
		},
	}
	m.Lifetime = cmp.Or(given.Lifetime, max(m.Idle, 24*time.Hour))
	if given.Persistent {
		m.Cookie.MaxAge = int(m.Lifetime.Seconds())
	}
	for _, c := range s.components {
		if own, _ := component.As[*session.Settings](c); own != nil && own == settings {
			m.Check(c.Report)
		}
	}
	m.Store, _ = component.One[SessionStore](s.components, "mvc.SessionStore")
	if m.Store == nil {
		m.Store = session.Memory(0)
	}
	m.Flashes, _ = component.One[FlashMapManager](s.components, "mvc.FlashMapManager")
	if m.Flashes == nil {
		m.Flashes = sessions.InSession{}
	}
	return m
}

// withSettingsByPointer lets session.Settings and Versions be passed by value too.
func withSettingsByPointer(components []*component.Component) {
	for _, c := range components {
		if s, ok := component.As[session.Settings](c); ok {
			c.Value = &s
		}
		if v, ok := component.As[Versions](c); ok {
			c.Value = &v
		}
	}
}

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
