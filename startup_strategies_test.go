package mvc_test

import (
	"testing"
	"testing/fstest"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/theme"
)

func TestStartUpReportsABrokenResolverOnce(t *testing.T) {
	const nameless = ` @: "" is not the name of a cookie; use letters, digits, - and _`
	wantMistakes(t, startUp(i18n.Cookie(""), i18n.ChangeInterceptor("lang")), "i18n.Cookie"+nameless)
	wantMistakes(t, startUp(theme.Cookie(""), theme.ChangeInterceptor("theme")), "theme.Cookie"+nameless)
}

func TestStartUpChecksFixedChoices(t *testing.T) {
	some := &fstest.MapFile{Data: []byte("a=b")}
	messages := i18n.Messages(fstest.MapFS{"messages.properties": some, "messages_de.properties": some}, language.English)
	themes := theme.Source(fstest.MapFS{"light.properties": some, "dark.properties": some}, "light")
	wantMistakes(t, startUp(messages, i18n.Fixed(language.French)),
		"i18n.Fixed @: the messages are not offered in fr, only in en, de; pass one of those, or add its messages")
	wantMistakes(t, startUp(themes, theme.Fixed("drak")), `theme.Fixed @: the source has no theme "drak"; did you mean "dark"?`)
	wantMistakes(t, startUp(themes, theme.Fixed("")), `theme.Fixed @: its theme has no name; pass "dark" for dark.properties`)
	wantMistakes(t, startUp(messages, i18n.Fixed(language.MustParse("de-AT")), themes, theme.Fixed("dark")))
	wantMistakes(t, startUp(i18n.Fixed(language.French), theme.Fixed("any")))
}

func TestStartUpReportsTwoCookiesOfOneName(t *testing.T) {
	wantMistakes(t, startUp(theme.Cookie("prefs", theme.Path("/a")), i18n.Cookie("prefs")), `theme.Cookie @: the cookie "prefs" is also the locale's; choose another name`)
	wantMistakes(t, startUp(i18n.Cookie("session")), `i18n.Cookie @: the cookie "session" is also the session's; choose another name`)
	wantMistakes(t, startUp(theme.Cookie("id"), session.Settings{CookieName: "id"}), `theme.Cookie @: the cookie "id" is also the session's; choose another name`)
	wantMistakes(t, startUp(theme.Cookie("flash")), `theme.Cookie @: the cookie "flash" is also the flash's; choose another name`)
	wantMistakes(t, startUp(i18n.Cookie("session"), theme.Cookie("Session"), session.Settings{CookieName: "id"}))
	wantMistakes(t, startUp(i18n.Session(), theme.Session()))
}
