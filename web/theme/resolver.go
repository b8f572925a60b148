package theme

import (
	"errors"
	"net/url"
	"time"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// Cookie keeps a user's theme in a cookie, whose value is the theme's name,
// percent-encoded. The cookie is HttpOnly and SameSite=Lax, and Secure under TLS.
func Cookie(name string, options ...Option) web.ThemeResolver {
	var s settings
	var err error
	for _, option := range options {
		if option == nil {
			err = errors.New("one of its options is nil; remove it")
			continue
		}
		option(&s)
	}
	cookie := preference.Cookie{Name: name, Attributes: s.Attributes}
	return &stored{component.Origin{Site: diag.Caller("theme.Cookie"), Err: errors.Join(err, cookie.Check())}, cookie}
}

// Session keeps a user's theme in the HTTP session, under the key "mvc.theme".
// Only a change begins a session.
func Session() web.ThemeResolver {
	return &stored{component.Origin{Site: diag.Caller("theme.Session")}, preference.Session("mvc.theme")}
}

type stored struct {
	component.Origin
	store preference.Store
}

// CookieName lets start-up find two cookies of one name.
func (r *stored) CookieName() string { return preference.CookieName(r.store) }

func (r *stored) ResolveTheme(x *web.Exchange) string {
	name, _ := url.PathUnescape(r.store.Load(x)) // "" if it is malformed
	return name
}

func (r *stored) SaveTheme(x *web.Exchange, name string) error {
	return r.store.Save(x, url.PathEscape(name))
}

// Fixed gives every request one theme. Changing it is then an error.
func Fixed(name string) web.ThemeResolver {
	r := &fixed{component.Origin{Site: diag.Caller("theme.Fixed")}, name}
	if name == "" {
		r.Err = errors.New(`its theme has no name; pass "dark" for dark.properties`)
	}
	return r
}

type fixed struct {
	component.Origin
	name string
}

func (r *fixed) ResolveTheme(*web.Exchange) string { return r.name }

func (*fixed) SaveTheme(*web.Exchange, string) error {
	return errors.New("mvc: theme.Fixed cannot change the theme; use theme.Cookie or theme.Session")
}

func (*fixed) Unchangeable() {}

// Option is a setting of [Cookie].
type Option func(*settings)

type settings struct{ preference.Attributes }

// MaxAge lets the cookie live for d after each change. Without it, the cookie
// ends when the browser is closed.
func MaxAge(d time.Duration) Option { return func(s *settings) { s.MaxAge = d } }

// Path limits the cookie to a path. The default is "/".
func Path(path string) Option { return func(s *settings) { s.Path = path } }

// Domain shares the cookie with a domain and its subdomains.
func Domain(domain string) Option { return func(s *settings) { s.Domain = domain } }

// Secure marks the cookie Secure even on a request without TLS, as behind a
// proxy that ends it.
func Secure() Option { return func(s *settings) { s.Secure = true } }

// ChangeInterceptor changes the theme when the query or a urlencoded form has
// param, as in ?theme=dark. A name that is not offered gives that request the
// default, and leaves the user's choice as it was.
//
// It needs a resolver that can save, such as [Cookie] or [Session]. Its order
// is -1000, so it runs before other interceptors.
func ChangeInterceptor(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.NewInterceptor(diag.Caller("theme.ChangeInterceptor"), "theme", param, (*web.Exchange).SetTheme)
}

// Switch is a [ChangeInterceptor] for links. After the change, it redirects a GET or
// HEAD to the same address without param. So Back, a reload or a bookmark does not
// undo a later choice. A client that keeps no cookies needs ChangeInterceptor.
func Switch(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.Switch{Interceptor: preference.NewInterceptor(diag.Caller("theme.Switch"), "theme", param, (*web.Exchange).SetTheme)}
}
