package sessions_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/session"
)

var errDown = errors.New("the store is down")

// spy is a store in memory that notes its calls, and fails those of one kind.
type spy struct {
	mvc.SessionStore

	mu      sync.Mutex
	calls   []string
	failing string
}

func (s *spy) note(ctx context.Context, call string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.calls = append(s.calls, call)
	if call == s.failing {
		return errDown
	}
	return ctx.Err()
}

func (s *spy) LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	if err := s.note(ctx, "load"); err != nil {
		return nil, err
	}
	return s.SessionStore.LoadSession(ctx, id, idle)
}

func (s *spy) CreateSession(ctx context.Context, id string, values map[string][]byte, idle time.Duration) error {
	if err := s.note(ctx, "create"); err != nil {
		return err
	}
	return s.SessionStore.CreateSession(ctx, id, values, idle)
}

func (s *spy) UpdateSession(ctx context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	if err := s.note(ctx, "update"); err != nil {
		return false, err
	}
	return s.SessionStore.UpdateSession(ctx, id, newID, changes, idle)
}

func (s *spy) DeleteSession(ctx context.Context, id string) error {
	if err := s.note(ctx, "delete"); err != nil {
		return err
	}
	return s.SessionStore.DeleteSession(ctx, id)
}

// script does what the query's do keys say, in order, and responds with the
// session's values a, b and user.
type script struct {
	mvc.Controller

	_ mvc.Route `path:"/do" handler:"Do"`
	_ mvc.Get   `path:"/quiet/**" handler:"Quiet" view:"quiet"`
	_ mvc.Route `path:"/**" handler:"Page" view:"page"`

	// pause holds a request at the step "pause", between two sends.
	pause chan struct{}
}

type steps struct {
	Do []string `query:"do"`
}

func (*script) Page()  {}
func (*script) Quiet() {}

func (c *script) Do(x *mvc.Exchange, s *mvc.Session, flash *mvc.Flash, in steps) (mvc.Entity[[]byte], error) {
	response := mvc.Entity[[]byte]{Header: http.Header{}}
	for _, step := range in.Do {
		verb, arg, _ := strings.Cut(step, ":")
		var err error
		switch verb {
		case "set":
			key, value, _ := strings.Cut(arg, "=")
			err = s.Set(key, value)
		case "delete":
			s.Delete(arg)
		case "renew":
			s.Renew()
		case "destroy":
			s.Destroy()
		case "flash":
			err = flash.Set("notice", arg)
		case "redirect":
			err = x.Redirect(arg)
		case "location":
			_, err = fmt.Sscanf(arg, "%d", &response.Status)
			response.Header.Set("Location", arg[len("303 "):])
		case "cache":
			response.Header.Add("Cache-Control", arg)
		case "write":
			_, _ = fmt.Fprint(x.Response(), "written")
		case "status":
			x.Response().WriteHeader(http.StatusAccepted)
		case "flush":
			_ = http.NewResponseController(x.Response()).Flush()
		case "pause":
			<-c.pause
			<-c.pause
		case "fail":
			err = &mvc.Problem{Status: http.StatusConflict}
		}
		if err != nil {
			return response, err
		}
	}
	var held []string
	for _, key := range []string{"a", "b", "user"} {
		var value string
		if ok, _ := s.Get(key, &value); ok {
			held = append(held, key+"="+value)
		}
	}
	response.Body = []byte(strings.Join(held, " "))
	return response, nil
}

// site is an application and one browser.
type site struct {
	*mvctest.Client
	t      *testing.T
	app    *mvc.App
	store  *spy
	script *script
	log    *strings.Builder
}

func newSite(t *testing.T, components ...any) *site {
	t.Helper()
	s := &site{t: t, store: &spy{SessionStore: session.Memory(0)}, script: &script{pause: make(chan struct{})}, log: new(strings.Builder)}
	views := render.Templates(fstest.MapFS{
		"page.html":  {Data: []byte(`[{{flash "notice"}}]`)},
		"quiet.html": {Data: []byte(`quiet`)},
	})
	var err error
	if s.app, err = mvc.New(mvc.Config{Logger: slog.New(slog.NewTextHandler(s.log, &slog.HandlerOptions{Level: slog.LevelWarn}))}, append(components, s.script, s.store, views)...); err != nil {
		t.Fatal(err)
	}
	s.Client = mvctest.New(t, s.app)
	return s
}

var escape = strings.NewReplacer("%", "%25", "&", "%26", " ", "+", "#", "%23")

func doing(steps ...string) string {
	target := "/do?"
	for _, step := range steps {
		target += "&do=" + escape.Replace(step)
	}
	return target
}

func (s *site) do(steps ...string) *mvctest.Response {
	s.t.Helper()
	return s.Post(doing(steps...))
}

// holds checks the browser's session.
func (s *site) holds(want string) {
	s.t.Helper()
	s.do().WantStatus(200).WantBody(want)
}

// opens checks the session of a cookie, from another browser.
func (s *site) opens(cookie, want string) {
	s.t.Helper()
	mvctest.New(s.t, s.app).Post("/do", mvctest.Cookie("session", cookie)).WantStatus(200).WantBody(want)
}

// called checks the store's calls since the last check.
func (s *site) called(want ...string) {
	s.t.Helper()
	if !slices.Equal(s.store.calls, want) {
		s.t.Errorf("the store's calls are %v, want %v", s.store.calls, want)
	}
	s.store.calls = nil
}

// around runs between while a request waits at its step "pause", and returns that request's response.
func (s *site) around(between func(), steps ...string) *mvctest.Response {
	response := make(chan *mvctest.Response)
	go func() { response <- s.do(steps...) }()
	s.script.pause <- struct{}{}
	between()
	s.script.pause <- struct{}{}
	return <-response
}

func cookieIn(t *testing.T, res *mvctest.Response, name string) *http.Cookie {
	t.Helper()
	for _, cookie := range (&http.Response{Header: res.Header}).Cookies() {
		if cookie.Name == name {
			return cookie
		}
	}
	t.Fatalf("no cookie %s in %v", name, res.Header)
	return nil
}

func idIn(t *testing.T, res *mvctest.Response) string {
	t.Helper()
	return cookieIn(t, res, "session").Value
}
