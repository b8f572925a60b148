package i18n_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/i18n"
)

func changeable(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	return greeter(t, append(components, i18n.Cookie("lang"), i18n.ChangeInterceptor("lang"))...)
}

func TestChangeShowsAtOnceAndLasts(t *testing.T) {
	c := changeable(t)
	c.Get("/?lang=de_CH").WantBody("Grüezi de-CH UTC")
	c.Get("/").WantBody("Grüezi de-CH UTC")
	c.Get("/?lang=DE-at").WantHeader("Set-Cookie", "lang=de; Path=/; HttpOnly; SameSite=Lax")
	c.Post("/", mvctest.Form(url.Values{"lang": {"ko"}})).WantBody("안녕하세요 ko UTC")
	c.Get("/?lang=").WantBody("안녕하세요 ko UTC").WantHeader("Set-Cookie", "")
	c.Post("/?lang=en", mvctest.Form(url.Values{"lang": {"de"}})).WantBody("Hello en UTC")
}

func TestBadChangeGivesTheDefaultOnce(t *testing.T) {
	c := changeable(t).With(speaks("ko"))
	c.Get("/?lang=de")
	for _, value := range []string{"fr", "und", "-", "../messages_de", "de\r\nX: y", "de/Europe/Berlin", "\xff\x00", strings.Repeat("de-", 3000)} {
		c.Get("/?lang="+url.QueryEscape(value)).WantStatus(200).WantBody("Hello en UTC").WantHeader("Set-Cookie", "")
	}
	c.Get("/").WantBody("Hallo de UTC")
}

func TestStrictRoutesPassOverTheParameter(t *testing.T) {
	c := changeable(t)
	c.Get("/at?at=2026-07-01&lang=de").WantStatus(200)
	c.Post("/at", mvctest.Form(url.Values{"at": {"2026-07-01"}, "lang": {"de"}})).WantBody("2026-07-01T00:00:00Z")
	c.Get("/at?at=2026-07-01&language=de").WantStatus(400)
}

func TestTheBodyIsLeftToTheHandler(t *testing.T) {
	c := changeable(t, mvc.Handle("POST /plain", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, len(r.FormValue("name")), " ", mvc.ExchangeOf(r).Locale()) //nolint:gosec // the app limits the body
	})))
	c.Post("/plain", mvctest.Form(url.Values{"name": {"Ada"}, "lang": {"de"}})).WantBody("3 de")

	unreadable := mvctest.Body("application/x-www-form-urlencoded", `{"lang":"ko"}`)
	c.Post("/", unreadable).WantBody("Hallo de UTC")
	c.Post("/at", unreadable).WantStatus(400)
}

type refuser struct{}

func (refuser) PreHandle(x *mvc.Exchange) (bool, error) {
	return false, &mvc.Problem{Status: http.StatusUnauthorized, Detail: x.Message("hello")}
}

func TestChangeComesBeforeUsersInterceptors(t *testing.T) {
	changeable(t, refuser{}).Get("/?lang=de").WantStatus(401).WantJSONAt("detail", "Hallo").
		WantHeader("Set-Cookie", "lang=de; Path=/; HttpOnly; SameSite=Lax")
}

func TestInterceptorMistakes(t *testing.T) {
	wantMistake(t, `mvc: i18n.ChangeInterceptor (here): its parameter has no name; pass one, such as "locale"`, i18n.Cookie("l"), i18n.ChangeInterceptor(""))

	const unkept = "mvc: i18n.ChangeInterceptor (here): nothing can keep the locale that it changes; pass i18n.Cookie or i18n.Session too"
	wantMistake(t, unkept, i18n.ChangeInterceptor("lang"))
	wantMistake(t, unkept, i18n.ChangeInterceptor("lang"), i18n.Fixed(language.German))
}
