package preference

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/web"
)

// Store keeps one text for each browser.
type Store interface {
	// Load returns the text, or "" if there is none or it cannot be read.
	Load(x *web.Exchange) string
	Save(x *web.Exchange, text string) error
}

// Cookie is a Store in a cookie. Its texts must be valid cookie values.
type Cookie struct {
	Name string
	Attributes
}

// Attributes are the settings of a Cookie. The zero value is the default.
type Attributes struct {
	Path, Domain string
	MaxAge       time.Duration
	Secure       bool
}

// CookieName returns the name of the cookie that s is, or "" for another store.
func CookieName(s Store) string {
	cookie, _ := s.(Cookie)
	return cookie.Name
}

// Check reports the settings for which a browser would drop the cookie.
func (c Cookie) Check() error {
	var errs []error
	check := func(ok bool, format string, args ...any) {
		if !ok {
			errs = append(errs, fmt.Errorf(format, args...))
		}
	}
	valid := func(name, path, domain string) bool {
		return (&http.Cookie{Name: name, Path: path, Domain: domain}).Valid() == nil //nolint:gosec // it is never sent
	}
	check(valid(c.Name, "", ""), "%q is not the name of a cookie; use letters, digits, - and _", c.Name)
	check(c.Path == "" || (c.Path[0] == '/' && valid("a", c.Path, "")),
		`%q is not the path of a cookie; pass one such as "/shop"`, c.Path)
	check(valid("a", "", c.Domain), `%q is not the domain of a cookie; pass one such as "example.com"`, c.Domain)
	check(c.MaxAge == 0 || c.MaxAge >= time.Second, "its MaxAge, %v, is under a second; pass a duration such as 365*24*time.Hour", c.MaxAge)
	check(!c.hasPrefix("__host-") || (c.Domain == "" && c.path() == "/"),
		"a __Host- cookie can have no Domain and no Path; drop the option, or the prefix")
	return errors.Join(errs...)
}

func (c Cookie) hasPrefix(prefix string) bool {
	return strings.HasPrefix(strings.ToLower(c.Name), prefix)
}

func (c Cookie) path() string {
	if c.Path == "" {
		return "/"
	}
	return c.Path
}

// Load reads the cookie, and tells caches that the response depends on it.
func (c Cookie) Load(x *web.Exchange) string {
	f := frame.Of(x)
	f.Lazy().VaryByCookie()
	cookie, err := f.Request().Cookie(c.Name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

// Save sets the cookie, in place of what an earlier Save of this request set.
func (c Cookie) Save(x *web.Exchange, text string) error {
	if frame.Of(x).Status != 0 {
		return fmt.Errorf("mvc: the cookie %q cannot be set, as the response has begun; make the change before writing", c.Name)
	}
	cookie := http.Cookie{ //nolint:gosec // Secure would lose the cookie on a site without TLS
		Name: c.Name, Value: text, Path: c.path(), Domain: c.Domain, MaxAge: int(c.MaxAge / time.Second),
		HttpOnly: true, SameSite: http.SameSiteLaxMode,
		Secure: c.Secure || x.Request().TLS != nil || c.hasPrefix("__host-") || c.hasPrefix("__secure-"),
	}
	h := x.Response().Header()
	others := slices.DeleteFunc(slices.Clone(h["Set-Cookie"]), func(line string) bool { return strings.HasPrefix(line, c.Name+"=") })
	h["Set-Cookie"] = append(others, cookie.String())
	return nil
}
