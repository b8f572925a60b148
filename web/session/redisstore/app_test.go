package redisstore_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"testing"

	"github.com/redis/go-redis/v9"
	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/session/redisstore"
	"github.com/mvc/mvc/web/theme"
)

type site struct {
	mvc.Controller

	_ mvc.Get  `path:"/" handler:"Home" view:"home"`
	_ mvc.Get  `path:"/about" handler:"About" view:"home"`
	_ mvc.Get  `path:"/ping" handler:"Ping"`
	_ mvc.Post `path:"/signin" handler:"SignIn"`
	_ mvc.Post `path:"/signout" handler:"SignOut"`
}

type visitor struct {
	Name string `session:"user" default:"stranger"`
}

func (*site) Home(v visitor) visitor { return v }

func (*site) About() visitor { return visitor{Name: "anybody"} }

func (*site) Ping() []byte { return []byte("pong") }

func (*site) SignIn(s *mvc.Session, flash *mvc.Flash) (mvc.View, error) {
	s.Renew()
	if err := s.Set("user", "ada"); err != nil {
		return nil, err
	}
	return mvc.Redirect("/"), flash.Set("notice", "welcome")
}

func (*site) SignOut(s *mvc.Session) mvc.View {
	s.Destroy()
	return mvc.Redirect("/")
}

func newApp(t *testing.T, store web.SessionStore) *mvc.App {
	t.Helper()
	const choices = `{{msg "hello"}} {{theme "paper"}}{{with flash "notice"}} {{.}}{{end}}`
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &site{}, store,
		render.Templates(apptest.Files("home.html", "{{.Name}} "+choices, "error.html", "{{.Status}} "+choices)),
		i18n.Messages(apptest.Files("messages.properties", "hello=hello", "messages_de.properties", "hello=hallo"), language.English),
		i18n.Session(), i18n.ChangeInterceptor("lang"),
		theme.Source(apptest.Files("light.properties", "paper=white", "dark.properties", "paper=black"), "light"),
		theme.Session(), theme.ChangeInterceptor("theme"))
	must(t, err)
	return app
}

func TestInstancesShareFlashLocaleAndTheme(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	c := mvctest.New(t, inTurn(newApp(t, redisstore.New(server.Client(), patient)), newApp(t, redisstore.New(server.Client(), patient))))

	c.Get("/?lang=de").WantBody("stranger hallo white")
	c.Get("/?theme=dark").WantBody("stranger hallo black")
	c.Follow(c.Post("/signin")).WantBody("ada hallo black welcome")
	c.Get("/").WantBody("ada hallo black")
	c.Follow(c.Post("/signout")).WantBody("stranger hello white")
}

// inTurn is a load balancer that never sends two requests in a row to one instance.
func inTurn(this, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		this.ServeHTTP(w, r)
		this, next = next, this
	})
}

func TestOutages(t *testing.T) {
	t.Parallel()
	for name, begin := range map[string]func(*redistest.Server, testing.TB) (end func()){
		"down":  func(s *redistest.Server, _ testing.TB) func() { s.Kill(); return s.Restart },
		"hangs": (*redistest.Server).Freeze,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			server := redistest.Start(t)
			// This client would wait for ever, so any response is owed to the store's timeout.
			client := redistest.Closing(t, redis.NewClient(&redis.Options{Addr: server.Addr, ReadTimeout: -1, MaxRetries: 1 << 30}))
			app := newApp(t, redisstore.New(client))
			ada, stranger := mvctest.New(t, app), mvctest.New(t, app)
			served(t, func() *mvctest.Response { return ada.Post("/signin") }).WantStatus(303)

			end := begin(server, t)
			ada.Get("/", mvctest.Header("Accept", "text/html")).WantStatus(503).WantBody("503 hello white").WantHeader("Set-Cookie", "")
			ada.Post("/signout").WantStatus(503).WantHeader("Set-Cookie", "")
			stranger.Post("/signin").WantStatus(503).WantHeader("Set-Cookie", "")
			ada.Get("/ping").WantStatus(200)
			stranger.Get("/").WantStatus(200)

			end()
			served(t, func() *mvctest.Response { return ada.Get("/") }).WantBodyContains("ada hello white")
			stranger.Get("/").WantBody("stranger hello white")
		})
	}
}

// served sends a request until its response is not 503.
func served(t *testing.T, send func() *mvctest.Response) (res *mvctest.Response) {
	t.Helper()
	redistest.Eventually(t, "Redis to serve", func() error {
		if res = send(); res.Status == 503 {
			return fmt.Errorf("still 503: %s", res.Body)
		}
		return nil
	})
	return res
}
