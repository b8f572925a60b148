package stored_test

import (
	"encoding/json"
	"io/fs"
	"net/http"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session"
	"github.com/mvc/mvc/web/session/redisstore"
	"github.com/mvc/mvc/web/theme"
)

// snapshot is a store and a browser just after a sign-in, which set two values,
// a locale, a theme and a flash for /basket?page=2. It was taken as the year 2000
// began, which is when the clock of [synctest.Test] starts.
type snapshot struct {
	// SetCookie has the headers of the session cookie and the flash marker.
	SetCookie []string
	// Ended has those of a session that was renewed and one that was destroyed.
	Ended []string
	// Records are by id in memory, and by key in Redis.
	Records map[string]map[string]string
}

func sample[T any](t *testing.T, name string) (v T) {
	t.Helper()
	data, err := fs.ReadFile(os.DirFS("testdata/v1"), name)
	must(t, err)
	must(t, json.Unmarshal(data, &v))
	return v
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// browser returns a client that was sent the Set-Cookie headers.
func browser(t *testing.T, app http.Handler, setCookie ...string) *mvctest.Client {
	t.Helper()
	var cookies []mvctest.Option
	for _, line := range setCookie {
		cookie, err := http.ParseSetCookie(line)
		must(t, err)
		cookies = append(cookies, mvctest.Cookie(cookie.Name, cookie.Value))
	}
	return mvctest.New(t, app, cookies...)
}

const (
	signedIn = "grüezi Jörg [{tea 2} {김치 1}] Europe/Berlin black"
	stranger = "hello stranger [] UTC white"
)

// wantWhole reads all that the snapshot holds, and then changes it.
func (s snapshot) wantWhole(t *testing.T, store mvc.SessionStore) {
	t.Helper()
	app := newApp(t, store, i18n.Session(), theme.Session())
	c := browser(t, app, s.SetCookie...)
	c.Get("/basket").WantBody(signedIn)
	c.Get("/basket?page=2").WantBody(signedIn + " Saved")
	c.Get("/basket?page=2").WantBody(signedIn)
	c.Follow(c.Post("/basket")).WantBody("grüezi Jörg [{tea 2} {김치 1} {jam 1}] Europe/Berlin black")
	for _, ended := range s.Ended {
		browser(t, app, ended).Get("/basket").WantBody(stranger)
	}
}

func (s snapshot) inMemory(t *testing.T, idle time.Duration) mvc.SessionStore {
	t.Helper()
	store := session.Memory(0)
	for id, record := range s.Records {
		values := map[string][]byte{}
		for key, value := range record {
			values[key] = []byte(value)
		}
		must(t, store.CreateSession(t.Context(), id, values, idle))
	}
	return store
}

func TestASessionInMemoryOpens(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sample[snapshot](t, "memory.json")
		s.wantWhole(t, s.inMemory(t, time.Hour))
	})
}

func TestASessionInRedisOpens(t *testing.T) {
	server := redistest.Start(t)
	synctest.Test(t, func(t *testing.T) {
		client := redistest.Closing(t, redis.NewClient(&redis.Options{Addr: server.Addr, ReadTimeout: time.Minute}))
		s := sample[snapshot](t, "redis.json")
		for key, hash := range s.Records {
			must(t, client.HSet(t.Context(), key, hash).Err())
			must(t, client.Expire(t.Context(), key, time.Hour).Err())
		}
		s.wantWhole(t, redisstore.New(client, redisstore.Timeout(time.Minute)))
	})
}

func TestASessionsTimesAreRead(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sample[snapshot](t, "memory.json")
		app := newApp(t, s.inMemory(t, 2*time.Hour), session.Settings{IdleTimeout: time.Hour, Lifetime: time.Hour}, i18n.Session(), theme.Session())
		c := browser(t, app, s.SetCookie...)
		time.Sleep(59 * time.Minute)
		c.Get("/basket?page=2").WantBody(signedIn) // the flash has expired
		time.Sleep(2 * time.Minute)
		c.Get("/basket").WantBody(stranger)
	})
}

// The marker makes a page use up its flash without showing it.
func TestTheFlashMarkerOpens(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sample[snapshot](t, "memory.json")
		for want, cookies := range map[string][]string{signedIn: s.SetCookie, signedIn + " Saved": s.SetCookie[:1]} {
			c := browser(t, newApp(t, s.inMemory(t, time.Hour), i18n.Session(), theme.Session()), cookies...)
			c.Get("/basket?page=2&quiet").WantBody("quiet")
			c.Get("/basket?page=2").WantBody(want)
		}
	})
}

func TestLocaleAndThemeCookiesOpen(t *testing.T) {
	app := newApp(t, i18n.Cookie("lang"), theme.Cookie("theme"))
	cookies := sample[map[string]string](t, "choices.json")
	for name, want := range map[string]string{
		"language":          "hallo stranger [] UTC white",
		"language and zone": "grüezi stranger [] Europe/Berlin white",
		"zone":              "hello stranger [] Europe/Berlin white",
		"fixed zone":        "hello stranger [] &#43;05:30 white",
		"theme":             "hello stranger [] UTC black",
		"escaped theme":     "hello stranger [] UTC brown",
	} {
		t.Run(name, func(t *testing.T) { browser(t, app, cookies[name]).Get("/basket").WantBody(want) })
	}
}
