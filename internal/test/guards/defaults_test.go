package guards_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

func TestEveryCookieIsHTTPOnlyLaxAndSecureUnderTLS(t *testing.T) {
	setAll := &responder{with: func(x *mvc.Exchange) (any, error) {
		session, err := x.Session()
		if err != nil {
			return nil, err
		}
		return mvc.Redirect("/"), errors.Join(session.Set("a", 1), x.Flash().Set("a", 1), x.SetTheme("dark"), x.SetLocale(language.German))
	}}
	app := apptest.New(t, mvc.Config{}, setAll, themes{"light", "dark"}, theme.Cookie("theme"), i18n.Cookie("locale"))
	for _, scheme := range []string{"http", "https"} {
		lines := mvctest.New(t, app).Post(scheme + "://example.com/respond").Header["Set-Cookie"]
		if len(lines) != 4 {
			t.Errorf("%s: the cookies are %q", scheme, lines)
		}
		for _, line := range lines {
			cookie, err := http.ParseSetCookie(line)
			if err != nil || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure != (scheme == "https") {
				t.Errorf("%s: %q, %v", scheme, line, err)
			}
		}
	}
}

func TestAControlCharacterInAHeaderBecomesASpace(t *testing.T) {
	header := http.Header{"Note": {"a\r\nb\x00c\td\x7fe"}}
	for _, result := range []any{mvc.Entity[string]{Header: header}, &mvc.Problem{Status: 409, Header: header}} {
		apptest.Serve(t, returning(result)).Get("/respond").WantHeader("Note", "a  b c\td e")
	}
}

type xmlReader struct {
	mvc.RestController

	_ mvc.Post `handler:"Read" consumes:"application/xml"`
}

func (*xmlReader) Read(mvc.Body[remark]) {}

func TestNoDTDIsFetched(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the DTD was fetched") }))
	defer server.Close()
	body := `<!DOCTYPE remark SYSTEM "` + server.URL + `/remark.dtd"><remark/>`
	apptest.Serve(t, &xmlReader{}).Post("/", mvctest.Body(apptest.XMLType, body)).WantStatus(204)
}

// A matcher that backtracks would not finish these.
func TestMatchingALongPathDoesNotBacktrack(t *testing.T) {
	c := apptest.Serve(t, anyHandler("/glob/{a}-{b}-{c}-{d}x{e}"), anyHandler("/expression/{n:(?:-+)+x}"))
	for _, kind := range []string{"/glob/", "/expression/"} {
		c.Get(kind+strings.Repeat("-", 20_000)).WantStatus(404).WantHeader("Content-Type", "application/problem+json")
	}
}
