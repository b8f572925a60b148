package i18n_test

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/i18n"
)

// wantVary checks how often a response's Vary lists a header.
func wantVary(t *testing.T, res *mvctest.Response, name string, times int) {
	t.Helper()
	if got := strings.Join(res.Header.Values("Vary"), ", "); strings.Count(got, name) != times {
		t.Errorf("Vary is %q, want %s %d times", got, name, times)
	}
}

func TestAcceptLanguageDecidesByDefault(t *testing.T) {
	c := greeter(t)
	for header, want := range map[string]string{
		"":                   "Hello en UTC",
		"fr":                 "Hello en UTC",
		"de-AT":              "Hallo de UTC",
		"de-ch, de;q=0.9":    "Grüezi de-CH UTC",
		"en-SG, ko;q=0.8":    "Hello en UTC",
		"de;q=0.2, ko;q=0.8": "안녕하세요 ko UTC",
		"../../x;;;, ko;q=0": "Hello en UTC",
	} {
		wantVary(t, c.Get("/", speaks(header)).WantStatus(200).WantBody(want), "Accept-Language", 1)
	}
	c.Get("/", mvctest.Header("Accept-Language", "fr"), func(r *http.Request) { r.Header.Add("Accept-Language", "ko;q=0.5") }).WantBody("안녕하세요 ko UTC")
}

func TestWithoutMessagesEveryLanguageIsOffered(t *testing.T) {
	c := mvctest.New(t, start(t, &Greeter{}))
	c.Get("/", speaks("fr-CA")).WantBody("hello fr-CA UTC")
	c.Get("/").WantBody("hello en UTC")
}

func TestUnusedLocaleIsNotResolved(t *testing.T) {
	res := greeter(t, i18n.Cookie("lang"), i18n.ChangeInterceptor("lang")).Get("/ping").WantBody("pong")
	wantVary(t, res, "Cookie", 0)
	wantVary(t, res, "Accept-Language", 0)
}

func TestChoiceIsKept(t *testing.T) {
	for name, resolver := range map[string]web.LocaleResolver{"cookie": i18n.Cookie("lang"), "session": i18n.Session()} {
		t.Run(name, func(t *testing.T) {
			app := start(t, &Greeter{}, greetings(), resolver)
			c := mvctest.New(t, app, speaks("ko"))
			wantVary(t, c.Get("/").WantBody("안녕하세요 ko UTC").WantHeader("Set-Cookie", ""), "Cookie", 1)

			// A zone alone leaves the language to the browser.
			c.Get("/choose?zone=Asia/Seoul").WantBody("안녕하세요 ko Asia/Seoul")
			c.Get("/", speaks("de")).WantBody("Hallo de Asia/Seoul")

			c.Get("/choose?language=de-AT").WantBody("Hallo de Asia/Seoul")
			wantVary(t, c.Get("/").WantBody("Hallo de Asia/Seoul").WantHeader("Set-Cookie", ""), "Cookie", 1)
			c.Get("/choose?zone=ship")
			c.Get("/").WantBody("Hallo de -03:30")

			c.Get("/choose?language=fr").WantBody("Hello en -03:30").WantHeader("Set-Cookie", "")
			c.Get("/").WantBody("Hallo de -03:30")
			mvctest.New(t, app).Get("/").WantBody("Hello en UTC")
		})
	}
}

func TestCookieValues(t *testing.T) {
	c := greeter(t, i18n.Cookie("lang")).With(speaks("ko"))
	for value, want := range map[string]string{
		"de":                      "Hallo de UTC",
		"de_CH":                   "Grüezi de-CH UTC",
		"de-AT/Europe/Vienna":     "Hallo de Europe/Vienna",
		"de/+05:30":               "Hallo de +05:30",
		"-/Europe/Berlin":         "안녕하세요 ko Europe/Berlin",
		"fr/Europe/Paris":         "Hello en Europe/Paris",
		"de/Europe/Nowhere":       "Hallo de UTC",
		"de/Local":                "Hallo de UTC",
		"de/../../zone.tab":       "Hallo de UTC",
		"2:de/Europe/Berlin":      "안녕하세요 ko UTC",
		"":                        "안녕하세요 ko UTC",
		strings.Repeat("a", 5000): "안녕하세요 ko UTC",
	} {
		c.Get("/", mvctest.Cookie("lang", value)).WantStatus(200).WantBody(want).WantHeader("Set-Cookie", "")
	}
}

func TestAnUnofferedLanguageIsNotStoredAgain(t *testing.T) {
	greeter(t, i18n.Cookie("lang")).Get("/choose?zone=Asia/Seoul", mvctest.Cookie("lang", "fr")).
		WantHeader("Set-Cookie", "lang=-/Asia/Seoul; Path=/; HttpOnly; SameSite=Lax")
}

func TestCookieAttributes(t *testing.T) {
	all := []i18n.Option{i18n.MaxAge(time.Hour), i18n.Path("/shop"), i18n.Domain("example.com"), i18n.Secure()}
	for _, c := range []struct {
		resolver     web.LocaleResolver
		target, want string
	}{
		{i18n.Cookie("lang"), "/choose?language=de", "lang=de; Path=/; HttpOnly; SameSite=Lax"},
		{i18n.Cookie("lang"), "/choose?zone=Europe/Berlin", "lang=-/Europe/Berlin; Path=/; HttpOnly; SameSite=Lax"},
		{i18n.Cookie("lang"), "https://example.com/choose?language=de", "lang=de; Path=/; HttpOnly; Secure; SameSite=Lax"},
		{i18n.Cookie("__Host-lang"), "/choose?language=de", "__Host-lang=de; Path=/; HttpOnly; Secure; SameSite=Lax"},
		{i18n.Cookie("lang", all...), "/choose?language=de", "lang=de; Path=/shop; Domain=example.com; Max-Age=3600; HttpOnly; Secure; SameSite=Lax"},
	} {
		greeter(t, c.resolver).Get(c.target).WantHeader("Set-Cookie", c.want)
	}
}

func TestSeveralChangesSetOneCookie(t *testing.T) {
	filter := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Add("Set-Cookie", "language=other")
			w.Header().Add("Vary", "Origin, Cookie")
			next.ServeHTTP(w, r)
		})
	}
	res := greeter(t, filter, i18n.Cookie("lang")).Get("/choose?language=ko&language=de&zone=Europe/Berlin")
	want := []string{"language=other", "lang=de/Europe/Berlin; Path=/; HttpOnly; SameSite=Lax"}
	if got := res.Header["Set-Cookie"]; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	wantVary(t, res, "Cookie", 1)
}

func TestChangeAfterTheResponseBeganIsAnError(t *testing.T) {
	var err error
	late := mvc.Handle("/late", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.WriteHeader(http.StatusAccepted)
		err = mvc.ExchangeOf(r).SetLocale(language.German)
	}))
	greeter(t, late, i18n.Cookie("lang")).Get("/late").WantStatus(202)
	if err == nil || !strings.Contains(err.Error(), `the cookie "lang" cannot be set, as the response has begun`) {
		t.Errorf("got %v", err)
	}
}

func TestDefaultZone(t *testing.T) {
	berlin := i18n.DefaultZone(zone("Europe/Berlin"))
	for _, resolver := range []web.LocaleResolver{i18n.Cookie("lang", berlin), i18n.Session(berlin), i18n.Fixed(language.English, berlin)} {
		greeter(t, resolver).Get("/").WantBody("Hello en Europe/Berlin")
	}
	c := greeter(t, i18n.Cookie("lang", berlin))
	c.Get("/choose?language=de").WantHeader("Set-Cookie", "lang=de; Path=/; HttpOnly; SameSite=Lax")
	c.Get("/choose?zone=UTC")
	c.Get("/").WantBody("Hallo de UTC")
}

func TestTimesAreBoundInTheUsersZone(t *testing.T) {
	c := greeter(t, i18n.Cookie("lang"))
	c.Get("/at?at=2026-07-01T12:00").WantBody("2026-07-01T12:00:00Z")
	c.Get("/choose?zone=Europe/Berlin")
	c.Get("/at?at=2026-07-01T12:00").WantBody("2026-07-01T10:00:00Z")
	c.Get("/at?at=2026-01-01T12:00").WantBody("2026-01-01T11:00:00Z")
	c.Get("/at?at=2026-07-01T12:00:00Z").WantBody("2026-07-01T12:00:00Z")
}

func TestSessionKey(t *testing.T) {
	swap := mvc.Handle("/swap", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var text string
		session, err := mvc.ExchangeOf(r).Session()
		if err == nil {
			_, err = session.Get("mvc.locale", &text)
			err = errors.Join(err, session.Set("mvc.locale", 7))
		}
		if err != nil {
			t.Error(err)
		}
		w.Header().Set("Stored", text)
	}))
	c := greeter(t, swap, i18n.Session())
	c.Get("/choose?language=de&zone=Europe/Berlin")
	c.Get("/swap").WantHeader("Stored", "de/Europe/Berlin")
	c.Get("/").WantBody("Hello en UTC")
}

// downStore is a session store that cannot be reached.
type downStore struct{ web.SessionStore }

func (downStore) LoadSession(context.Context, string, time.Duration) (map[string][]byte, error) {
	return nil, errors.New("the store is down")
}

func TestSessionStoreThatIsDown(t *testing.T) {
	cookie := greeter(t, i18n.Session()).Get("/choose?language=de").Header.Get("Set-Cookie")
	pair, _, _ := strings.Cut(cookie, ";")
	c := greeter(t, i18n.Session(), downStore{}).With(mvctest.Header("Cookie", pair), speaks("ko"))
	c.Get("/").WantBody("안녕하세요 ko UTC")
	c.Get("/choose?language=de").WantStatus(503)
}

func TestFixedAndHeaderCannotChange(t *testing.T) {
	fixed := greeter(t, i18n.Fixed(language.German)).With(speaks("ko"))
	wantVary(t, fixed.Get("/").WantBody("Hallo de UTC"), "Accept-Language", 0)
	for _, c := range []*mvctest.Client{fixed, greeter(t)} {
		c.Get("/choose?language=ko").WantStatus(500)
		c.Get("/choose?zone=Asia/Seoul").WantStatus(500)
	}
}

// byHost is a user's resolver, which cannot save.
type byHost struct{ calls int }

func (r *byHost) ResolveLocale(x *mvc.Exchange) web.Locale {
	r.calls++
	name, _, _ := strings.Cut(x.Request().Host, ".")
	return web.Locale{Language: language.Make(name), Zone: zone("Asia/Seoul")}
}

func (*byHost) SaveLocale(*mvc.Exchange, web.Locale) error {
	return &mvc.Problem{Status: http.StatusConflict}
}

// shouting is a user's source.
type shouting struct{}

func (shouting) Languages() []language.Tag { return []language.Tag{language.Dutch, language.Korean} }

func (shouting) Message(tag language.Tag, code string, _ ...any) (string, bool) {
	return strings.ToUpper(code + "-" + tag.String()), code == "hello"
}

func TestUsersOwnResolverAndSource(t *testing.T) {
	resolver := &byHost{}
	c := mvctest.New(t, start(t, &Greeter{}, resolver, shouting{}, i18n.ChangeInterceptor("lang")))
	c.Get("http://ko-KR.example.com/").WantBody("HELLO-KO ko Asia/Seoul")
	if resolver.calls != 1 {
		t.Errorf("one request asked the resolver %d times", resolver.calls)
	}
	c.Get("http://de.example.com/").WantBody("HELLO-NL nl Asia/Seoul")
	c.Get("/?lang=ko").WantStatus(409)
}

func TestResolverMistakes(t *testing.T) {
	for want, resolver := range map[string]web.LocaleResolver{
		`Cookie (here): "" is not the name of a cookie; use letters, digits, - and _`:                    i18n.Cookie(""),
		`Cookie (here): "my lang" is not the name of a cookie; use letters, digits, - and _`:             i18n.Cookie("my lang"),
		`Cookie (here): "shop" is not the path of a cookie; pass one such as "/shop"`:                    i18n.Cookie("l", i18n.Path("shop")),
		`Cookie (here): "a.com:80" is not the domain of a cookie; pass one such as "example.com"`:        i18n.Cookie("l", i18n.Domain("a.com:80")),
		`Cookie (here): its MaxAge, 3.6µs, is under a second; pass a duration such as 365*24*time.Hour`:  i18n.Cookie("l", i18n.MaxAge(3600)),
		`Cookie (here): a __Host- cookie can have no Domain and no Path; drop the option, or the prefix`: i18n.Cookie("__Host-l", i18n.Path("/a")),
		`Cookie (here): one of its options is nil; remove it`:                                            i18n.Cookie("l", nil),
		`Session (here): MaxAge, Path, Domain and Secure are for i18n.Cookie; remove them`:               i18n.Session(i18n.Secure()),
		`Session (here): its DefaultZone is nil; check the error of time.LoadLocation`:                   i18n.Session(i18n.DefaultZone(nil)),
		`Fixed (here): its tag is no language; pass one, such as language.English`:                       i18n.Fixed(language.Und),
	} {
		wantMistake(t, "mvc: i18n."+want, resolver)
	}
	wantMistake(t, "mvc: i18n.Session (here): it is a second mvc.LocaleResolver, after i18n.Cookie (here); keep one", i18n.Cookie("l"), i18n.Session())
}
