package mvc

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/sessions"
	"github.com/mvc/mvc/web/session"
)

// chooseStrategies fills the roles that only one component can, each with its
// default if none does.
func (s *startup) chooseStrategies() {
	app := s.app
	app.Multipart, _ = component.One[MultipartResolver](s.components, "mvc.MultipartResolver")
	manager := s.sessions()
	app.Sessions = manager

	var languages []language.Tag
	app.Languages.Resolver, _ = component.One[LocaleResolver](s.components, "mvc.LocaleResolver")
	if app.Languages.Messages, _ = component.One[MessageSource](s.components, "mvc.MessageSource"); app.Languages.Messages != nil {
		languages = app.Languages.Messages.Languages()
	}
	app.Languages.Offer = locales.NewOffer(languages)

	app.Themes.Resolver, _ = component.One[ThemeResolver](s.components, "mvc.ThemeResolver")
	if app.Themes.Source, _ = component.One[ThemeSource](s.components, "mvc.ThemeSource"); app.Themes.Source != nil {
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
			c.Report.Addf("the messages are not offered in %s, only in %s; pass one of those, or add its messages", tag, strings.ReplaceAll(strings.Trim(fmt.Sprint(languages), "[]"), " ", ", "))
		}
	}
	if c := component.Chosen[ThemeResolver](s.components, "mvc.ThemeResolver"); isFixed(c) && s.app.Themes.Source != nil {
		if name := s.app.Themes.Resolver.ResolveTheme(nil); !slices.Contains(s.app.Themes.Names, name) {
			c.Report.Addf("the source has no theme %q%s", name, component.Alternatives(name, s.app.Themes.Names))
		}
	}
}

// checkCookieNames reports a locale or theme cookie that would overwrite another
// of the application's. Paths do not keep two apart, as a request names none.
func (s *startup) checkCookieNames(sessionCookie string) {
	owners := map[string]string{sessionCookie: "session", sessions.MarkerName: "flash"}
	check := func(kind string, resolver any) {
		for _, c := range s.components {
			own, ok := component.As[interface{ CookieName() string }](c)
			if _, builtin := component.OriginOf(c.Value); !ok || !builtin || c.Value != resolver || own.CookieName() == "" {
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

// isFixed reports whether c is one of the built-in resolvers that need no request to answer.
func isFixed(c *component.Component) bool {
	if c == nil || c.Refused {
		return false
	}
	_, builtin := component.OriginOf(c.Value)
	_, fixed := component.As[plan.Unchangeable](c)
	return builtin && fixed
}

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

//nolint:gosec // the cookie is made Secure under TLS
func (s *startup) sessions() *sessions.Manager {
	settings, _ := component.One[*session.Settings](s.components, "session.Settings")
	given := *cmp.Or(settings, new(session.Settings))
	// Applications that share their parent's store share its sessions too.
	path, store := cmp.Or(s.app.Prefix.Escaped, "/"), component.Chosen[SessionStore](s.components, "mvc.SessionStore")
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
	var ok bool
	if m.Store, ok = component.One[SessionStore](s.components, "mvc.SessionStore"); !ok {
		m.Store = session.Memory(0)
	}
	if m.Flashes, ok = component.One[FlashMapManager](s.components, "mvc.FlashMapManager"); !ok {
		m.Flashes = sessions.InSession{}
	}
	return m
}

// withSettingsByPointer lets session.Settings be passed by value too.
func withSettingsByPointer(components []*component.Component) {
	for _, c := range components {
		if s, ok := component.As[session.Settings](c); ok {
			c.Value = &s
		}
	}
}
