package sessions_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/session"
)

func TestLoadedWhenAskedAndWrittenWhenChanged(t *testing.T) {
	s := newSite(t)
	s.do("renew", "delete:a").WantHeader("Set-Cookie", "").WantHeader("Vary", "Cookie")
	s.do("set:a=1", "delete:a").WantHeader("Set-Cookie", "")
	s.do("destroy").WantHeader("Set-Cookie", "")
	s.called()
	s.do("set:a=1", "set:b=2")
	s.called("create")
	s.Get("/quiet").WantHeader("Vary", "")
	s.called()
	s.do("set:a=1", "delete:user").WantBody("a=1 b=2").WantHeader("Set-Cookie", "")
	s.called("load")
	s.do("set:a=3", "delete:b").WantHeader("Set-Cookie", "")
	s.called("load", "update")
	s.holds("a=3")
}

func TestRenew(t *testing.T) {
	s := newSite(t)
	before := idIn(t, s.do("set:a=1"))
	after := idIn(t, s.do("renew", "set:user=ada"))
	s.opens(before, "")
	s.opens(after, "a=1 user=ada")
	s.opens(idIn(t, s.do("renew")), "a=1 user=ada")
	s.opens(after, "")
}

func TestDestroy(t *testing.T) {
	s := newSite(t)
	id := idIn(t, s.do("set:user=ada"))
	s.do("set:a=1", "renew", "destroy").WantBody("").WantHeader("Set-Cookie", "session=; Path=/; Max-Age=0; HttpOnly; SameSite=Lax")
	s.opens(id, "")

	id = idIn(t, s.do("set:user=ada"))
	s.do("destroy", "set:a=1")
	s.opens(id, "")
	s.holds("a=1")
}

func TestRequestInFlightRevivesNothing(t *testing.T) {
	for _, late := range [][]string{{"set:a=1"}, {"renew"}, {"renew", "set:a=1"}, {"flash:hi", "redirect:/"}} {
		s := newSite(t)
		id := idIn(t, s.do("set:user=ada"))
		res := s.around(func() { s.do("destroy") }, append([]string{"pause"}, late...)...)
		if set := strings.Join(res.Header["Set-Cookie"], " "); strings.Contains(set, "session=") {
			t.Errorf("%v: the late request sets %s", late, set)
		}
		s.opens(id, "")
		s.holds("")
	}
}

func TestOverlappingRequestsKeepEachOthersKeys(t *testing.T) {
	s := newSite(t)
	s.do("set:user=ada")
	s.around(func() { s.do("set:b=2", "delete:user") }, "set:a=1", "pause")
	s.holds("a=1 b=2")
	s.around(func() { s.do("set:b=3") }, "renew", "set:user=bo", "pause")
	s.holds("a=1 b=3 user=bo")
}

func TestManyRequestsAtOnce(t *testing.T) {
	const writers = 32
	s := newSite(t)
	id := strings.TrimPrefix(idIn(t, s.do("set:user=ada")), "v1.")
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() { s.do(fmt.Sprintf("set:key%d=1", i)) })
	}
	group.Wait()
	if record, _ := s.store.LoadSession(t.Context(), id, time.Hour); len(record) != writers+2 {
		t.Errorf("the record has %d keys, want the user, its own and %d more", len(record), writers)
	}
}

func TestIDIsNeverAdopted(t *testing.T) {
	s := newSite(t)
	for sent, calls := range map[string][]string{
		"v1." + strings.Repeat("A", 26): {"load", "create"},
		"v2." + strings.Repeat("A", 26): {"create"},
		"v1." + strings.Repeat("A", 65): {"create"},
		"v1." + strings.Repeat("a", 26): {"create"},
		"v1.":                           {"create"},
	} {
		id := idIn(t, s.Post(doing("set:user=ada"), mvctest.Cookie("session", sent)))
		if id == sent || !regexp.MustCompile(`^v1\.[A-Z2-7]{26,}$`).MatchString(id) {
			t.Errorf("after %q the cookie is %q", sent, id)
		}
		s.called(calls...)
		s.opens(sent, "")
		s.store.calls = nil
	}
}

func TestStaleCookiesBeforeTheLiveOne(t *testing.T) {
	s := newSite(t)
	live, stale := "session="+idIn(t, s.do("set:a=1")), "session=v1."+strings.Repeat("A", 26)+"; "
	other := mvctest.New(t, s.app)
	other.Post("/do", mvctest.Header("Cookie", stale+live)).WantBody("a=1")
	s.called("create", "load", "load")
	other.Post("/do", mvctest.Header("Cookie", strings.Repeat(stale, 50)))
	s.called("load", "load", "load")
}

func TestExpiry(t *testing.T) {
	for _, c := range []struct {
		settings       session.Settings
		idle, lifetime time.Duration
	}{
		{session.Settings{}, 30 * time.Minute, 24 * time.Hour},
		{session.Settings{IdleTimeout: time.Minute, Lifetime: time.Hour}, time.Minute, time.Hour},
		{session.Settings{IdleTimeout: 48 * time.Hour}, 48 * time.Hour, 48 * time.Hour},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := newSite(t, c.settings)
			s.do("set:a=1")
			time.Sleep(c.idle - time.Second)
			s.Get("/quiet") // does not use the session
			time.Sleep(time.Second)
			s.holds("")

			s.do("set:a=1")
			time.Sleep(c.idle - time.Second)
			s.do("renew")
			for end := time.Now().Add(c.lifetime - time.Second); time.Now().Before(end); {
				time.Sleep(min(c.idle-time.Second, time.Until(end)))
				s.holds("a=1")
			}
			time.Sleep(time.Second)
			s.holds("")
		})
	}
}

func TestCookieAttributes(t *testing.T) {
	for _, c := range []struct {
		settings     *session.Settings
		origin, want string
	}{
		{&session.Settings{}, "", "session=ID; Path=/; HttpOnly; SameSite=Lax"},
		{&session.Settings{}, "https://example.com", "session=ID; Path=/; HttpOnly; Secure; SameSite=Lax"},
		{&session.Settings{CookieName: "__Host-id", Secure: true}, "", "__Host-id=ID; Path=/; HttpOnly; Secure; SameSite=Lax"},
		{
			&session.Settings{Path: "/do", Domain: "example.com", SameSite: http.SameSiteStrictMode, Persistent: true, Lifetime: time.Hour},
			"", "session=ID; Path=/do; Domain=example.com; Max-Age=3600; HttpOnly; SameSite=Strict",
		},
	} {
		res := newSite(t, c.settings).Post(c.origin + doing("set:a=1"))
		if got := regexp.MustCompile(`v1\.\w+`).ReplaceAllString(res.Header.Get("Set-Cookie"), "ID"); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestResponseWithTheCookieIsNotShared(t *testing.T) {
	newSite(t).do("set:a=1", "cache:public, max-age=60").WantHeader("Cache-Control", "private, no-cache")
	newSite(t).do("set:a=1", "cache:no-store").WantHeader("Cache-Control", "no-store")
}

func TestVersion1(t *testing.T) {
	const id = "MFRGGZDFMZTWQ2LKNNWG23TPOA"
	synctest.Test(t, func(t *testing.T) { // whose clock starts in 2000
		s := newSite(t)
		put := func(header string) {
			err := s.store.CreateSession(t.Context(), id, map[string][]byte{
				"mvc.record": []byte(header),
				"user":       []byte(`"ada"`),
				"mvc.flash.NBSWY3DPEB3W64TMMQQGC3TEEA": []byte(
					`{"path":"/list","query":{"page":["2"]},"expires":"2000-01-01T00:03:00Z","order":0,"values":{"notice":"Saved"}}`),
			}, time.Hour)
			if err != nil {
				t.Fatal(err)
			}
		}
		put(`{"version":1,"created":"1999-12-31T23:00:00Z"}`)
		s.opens("v1.MFRGGZDFMZTWQ2LKNNWG23TPOA", "user=ada")
		s.Get("/list?page=2", mvctest.Cookie("session", "v1."+id)).WantBody("[Saved]")
		for _, unknown := range []string{`{"version":2,"created":"1999-12-31T23:00:00Z"}`, `{"version":1}`, `not JSON`} {
			put(unknown)
			s.opens("v1."+id, "")
		}

		written := strings.TrimPrefix(idIn(t, s.do("set:user=bo", "set:mvc.record=mine")), "v1.")
		record, _ := s.store.LoadSession(t.Context(), written, time.Hour)
		if got, want := fmt.Sprintf("%s", record), `map[mvc.record:{"version":1,"created":"2000-01-01T00:00:00Z"} user:"bo"]`; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func TestSavedHoweverTheResponseBegins(t *testing.T) {
	for _, begin := range []string{"write", "status", "flush", "redirect:/", "fail"} {
		s := newSite(t)
		s.opens(idIn(t, s.do("set:a=1", begin)), "a=1")
	}
}

func TestChangesAfterTheHeader(t *testing.T) {
	s := newSite(t)
	id := idIn(t, s.do("set:a=1"))
	s.do("write", "set:b=2")
	s.holds("a=1 b=2")
	if s.log.Len() > 0 {
		t.Errorf("logged %s", s.log)
	}
	s.do("write", "renew", "set:user=ada").WantBody("written")
	s.holds("a=1 b=2")
	s.do("write", "destroy", "set:b=3")
	s.opens(id, "")
	s.do("write", "set:a=1").WantHeader("Set-Cookie", "")
	if n := strings.Count(s.log.String(), "begun or renewed after the response's header was written"); n != 3 {
		t.Errorf("logged %d of 3 failures: %s", n, s.log)
	}
}

func TestFailingStoreSignsNobodyInOrOut(t *testing.T) {
	for _, c := range []struct {
		failing string
		steps   []string
	}{
		{"load", []string{"destroy"}},
		{"update", []string{"renew", "set:user=bo"}},
		{"update", []string{"renew", "set:user=bo", "flash:hi", "redirect:/"}},
		{"update", []string{"set:user=bo", "write"}},
		{"update", []string{"set:user=bo", "status", "write"}},
		{"update", []string{"set:user=bo", "flush", "set:a=1", "write"}},
		{"update", []string{"set:user=bo", "fail"}},
		{"delete", []string{"destroy"}},
		{"delete", []string{"destroy", "flash:bye", "redirect:/"}},
		{"create", []string{"destroy", "flash:bye", "redirect:/"}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			s := newSite(t)
			s.do("set:user=ada")
			s.store.failing = c.failing
			s.do(c.steps...).WantStatus(503).WantHeader("Set-Cookie", "").WantHeader("Location", "").
				WantJSON(`{"title":"Service Unavailable","status":503,"instance":"/do"}`)
			if strings.Count(s.log.String(), "level=ERROR") != 1 || !strings.Contains(s.log.String(), errDown.Error()) {
				t.Errorf("logged %s", s.log)
			}
			s.store.failing = ""
			s.holds("user=ada")
		})
	}
}

// greeter handles every error with the name in the session.
type greeter struct{}

func (greeter) ResolveException(x *mvc.Exchange, _ error) *mvc.Result {
	user := "nobody"
	if s, err := x.Session(); err == nil {
		_, _ = s.Get("user", &user)
	}
	return &mvc.Result{Body: user}
}

func TestErrorsResponseSeesNoRefusedSession(t *testing.T) {
	s := newSite(t, greeter{})
	s.store.failing = "create"
	s.do("set:user=ada").WantStatus(503).WantBody("nobody").WantHeader("Set-Cookie", "")
}

func TestSignOutOutlivesTheClient(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	s := newSite(t)
	id := idIn(t, s.do("set:user=ada"))
	s.Client = s.With(func(r *http.Request) { *r = *r.WithContext(ctx) })
	s.around(leave, "destroy", "pause")
	s.opens(id, "")
}

// stuck is a store that never finishes a write.
type stuck struct{ mvc.SessionStore }

func (stuck) CreateSession(ctx context.Context, _ string, _ map[string][]byte, _ time.Duration) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestWriteThatHangsIsGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		s.store.SessionStore = stuck{}
		s.do("set:a=1").WantStatus(503)
	})
}

func TestSavedBeforeHijack(t *testing.T) {
	var s *site
	s = newSite(t, mvc.Handle("/socket", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		own, _ := mvc.ExchangeOf(r).Session()
		_ = own.Set("a", "1")
		if _, _, err := http.NewResponseController(w).Hijack(); s.store.failing != "" && !strings.Contains(fmt.Sprint(err), errDown.Error()) {
			t.Errorf("Hijack: %v", err)
		}
		s.called("create")
	})))
	s.app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/socket", nil))
	s.store.failing = "create"
	s.Get("/socket").WantStatus(503)
}

type tagged struct {
	mvc.RestController

	_ mvc.Post `path:"/cart" handler:"Fill"`
	_ mvc.Get  `path:"/cart" handler:"Show"`
}

type visitor struct {
	User string         `session:"user" validate:"required"`
	Size int            `session:"a" default:"20"`
	Cart map[string]int `session:"cart"`
}

func (*tagged) Fill(s *mvc.Session) error { return s.Set("cart", map[string]int{"pen": 2}) }
func (*tagged) Show(v visitor) visitor    { return v }

func TestSessionTags(t *testing.T) {
	s := newSite(t, &tagged{})
	s.Get("/cart?user=ada").WantStatus(422).WantJSONAt("errors[0].in", "session").WantFieldError("user", "required")
	s.do("set:user=ada")
	s.Post("/cart")
	s.Get("/cart").WantJSON(`{"User":"ada","Size":20,"Cart":{"pen":2}}`)
	s.do("set:a=not a number")
	s.Get("/cart").WantStatus(500)
	s.store.failing = "load"
	s.Get("/cart").WantStatus(503)
}

func TestZeroValuesServeUnitTests(t *testing.T) {
	for _, values := range []interface {
		Get(string, any) (bool, error)
		Set(string, any) error
	}{new(mvc.Session), new(mvc.Flash)} {
		var n int
		if err := values.Set("n", 7); err != nil {
			t.Fatal(err)
		}
		if ok, err := values.Get("n", &n); !ok || err != nil || n != 7 {
			t.Errorf("%T: got %d, %v, %v", values, n, ok, err)
		}
		if err := values.Set("n", make(chan int)); err == nil {
			t.Errorf("%T stored a channel", values)
		}
	}
}

func TestMistakesInSettings(t *testing.T) {
	site := regexp.MustCompile(`^mvc: \S*Settings, component 1 of mvc.New \(sessions_test.go:\d+\): `)
	const insecure = "browsers refuse such a cookie unless it is Secure; set Secure"
	for settings, want := range map[session.Settings]string{
		{IdleTimeout: 1800}:                                    "IdleTimeout is 1.8µs; leave it 0 for the default, or write one such as 30 * time.Minute",
		{Lifetime: -time.Hour}:                                 "Lifetime is -1h0m0s; leave it 0 for the default, or write one such as 12 * time.Hour",
		{CookieName: "my id"}:                                  "the cookie cannot be sent: http: invalid Cookie.Name; mend CookieName, Path or Domain",
		{Domain: "https://example.com"}:                        "the cookie cannot be sent: http: invalid Cookie.Domain; mend CookieName, Path or Domain",
		{Path: "shop"}:                                         `browsers ignore the Path "shop"; write "/shop"`,
		{CookieName: "flash"}:                                  `the cookie "flash" is the flash's; choose another CookieName`,
		{CookieName: "__secure-id"}:                            insecure,
		{SameSite: http.SameSiteNoneMode}:                      insecure,
		{CookieName: "__Host-id", Secure: true, Path: "/shop"}: "browsers refuse a __Host- cookie with a Path or a Domain; leave both empty",
	} {
		_, err := mvc.New(mvc.Config{}, settings)
		if site.ReplaceAllString(fmt.Sprint(err), "") != want {
			t.Errorf("\n got %v\nwant %s", err, want)
		}
	}
	for role, twice := range map[string][]any{
		"session.Settings":    {session.Settings{}, &session.Settings{}},
		"mvc.SessionStore":    {session.Memory(0), session.Memory(0)},
		"mvc.FlashMapManager": {&mailbox{}, &mailbox{}},
	} {
		if _, err := mvc.New(mvc.Config{}, twice...); !strings.Contains(fmt.Sprint(err), "it is a second "+role+", after ") {
			t.Errorf("%s twice: %v", role, err)
		}
	}
}

func TestNoStoreHoldsOnAnyLineAndInAnyCase(t *testing.T) {
	for _, steps := range [][]string{{"cache:private", "cache:no-store"}, {"cache:No-Store"}} {
		res := newSite(t).do(append(steps, "set:a=1")...).WantStatus(200)
		got := strings.Join(res.Header.Values("Cache-Control"), ", ")
		if !strings.Contains(strings.ToLower(got), "no-store") {
			t.Errorf("%v: Cache-Control is %q", steps, got)
		}
	}
}

// impatient is a store whose client leaves while a load is on its way back.
type impatient struct {
	mvc.SessionStore

	leave context.CancelFunc
}

func (s *impatient) LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	values, err := s.SessionStore.LoadSession(ctx, id, idle)
	s.leave()
	return values, errors.Join(err, ctx.Err())
}

func TestAClientThatLeavesCannotProlongItsRecord(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSite(t)
		cookie := idIn(t, s.do("set:a=1"))
		ctx, leave := context.WithCancel(t.Context())
		defer leave()
		s.store.SessionStore = &impatient{s.store.SessionStore, leave}

		r := httptest.NewRequestWithContext(ctx, http.MethodPost, "/do", nil)
		r.Header.Set("Cookie", "session="+strings.Replace(cookie, "v1.", "v2.", 1)+".4000000000")
		s.app.ServeHTTP(httptest.NewRecorder(), r)

		time.Sleep(time.Hour)
		s.opens(cookie, "")
	})
}
