package mvc_test

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"log"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/session"
)

type Cloakroom struct {
	mvc.RestController

	_ mvc.Post `path:"/enter/{name}" handler:"Enter"`
	_ mvc.Post `path:"/leave" handler:"Leave"`
	_ mvc.Get  `path:"/" handler:"Greet"`
}

type CloakroomGuest struct {
	Name string `session:"name" default:"stranger"`
}

func (*Cloakroom) Enter(name string, s *mvc.Session) (mvc.View, error) {
	s.Renew()
	return mvc.Redirect("/"), s.Set("name", name)
}

func (*Cloakroom) Leave(s *mvc.Session, flash *mvc.Flash) (mvc.View, error) {
	s.Destroy()
	return mvc.Redirect("/"), flash.Set("notice", " You have left.")
}

func (*Cloakroom) Greet(guest CloakroomGuest, flash *mvc.Flash) (string, error) {
	var notice string
	_, err := flash.Get("notice", &notice)
	return "Hello, " + guest.Name + "." + notice, err
}

// browserOf returns a function that sends a request to a new application and
// prints the page. It keeps cookies and follows redirects.
func browserOf(components ...any) func(method, path, form string) {
	app, err := mvc.New(mvc.Config{}, components...)
	if err != nil {
		log.Fatal(err)
	}
	jar, _ := cookiejar.New(nil)
	var visit func(method, path, form string)
	visit = func(method, path, form string) {
		w, r := httptest.NewRecorder(), httptest.NewRequest(method, "http://example.com"+path, strings.NewReader(form))
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		for _, cookie := range jar.Cookies(r.URL) {
			r.AddCookie(cookie)
		}
		app.ServeHTTP(w, r)
		jar.SetCookies(r.URL, w.Result().Cookies())
		if location := w.Header().Get("Location"); location != "" {
			visit("GET", location, "")
			return
		}
		fmt.Println(w.Code, w.Body)
	}
	return visit
}

func ExampleSession() {
	visit := browserOf(&Cloakroom{}, session.Settings{IdleTimeout: time.Hour})
	visit("POST", "/enter/Ada", "")
	visit("GET", "/", "")
	visit("POST", "/leave", "")
	visit("GET", "/", "")
	// Output:
	// 200 Hello, Ada.
	// 200 Hello, Ada.
	// 200 Hello, stranger. You have left.
	// 200 Hello, stranger.
}

// HashedIDs hides session ids from a store, so that a copy of its data opens no session.
type HashedIDs struct{ Store mvc.SessionStore }

func hashedID(id string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(id))) }

func (h HashedIDs) LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	return h.Store.LoadSession(ctx, hashedID(id), idle)
}

func (h HashedIDs) CreateSession(ctx context.Context, id string, values map[string][]byte, idle time.Duration) error {
	return h.Store.CreateSession(ctx, hashedID(id), values, idle)
}

func (h HashedIDs) UpdateSession(ctx context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	return h.Store.UpdateSession(ctx, hashedID(id), hashedID(newID), changes, idle)
}

func (h HashedIDs) DeleteSession(ctx context.Context, id string) error {
	return h.Store.DeleteSession(ctx, hashedID(id))
}

func ExampleSessionStore() {
	visit := browserOf(&Cloakroom{}, HashedIDs{session.Memory(8 << 20)})
	visit("POST", "/enter/Ada", "")
	visit("POST", "/enter/Grace", "")
	// Output:
	// 200 Hello, Ada.
	// 200 Hello, Grace.
}

// KeyedFlashes keeps each flash under a random key, which a cookie carries to
// the target. A manager for production would also drop those that nobody collects.
type KeyedFlashes struct{ waiting sync.Map }

func (t *KeyedFlashes) SaveFlash(x *mvc.Exchange, target *url.URL, values map[string][]byte) error {
	key := rand.Text()
	t.waiting.Store(key+target.Path, values)
	http.SetCookie(x.Response(), &http.Cookie{ //nolint:gosec // Secure under TLS
		Name: "flash-key", Value: key, Path: target.EscapedPath(), MaxAge: 60,
		HttpOnly: true, Secure: x.Request().TLS != nil, SameSite: http.SameSiteLaxMode,
	})
	return nil
}

func (t *KeyedFlashes) TakeFlash(x *mvc.Exchange) (map[string][]byte, error) {
	for _, cookie := range x.Request().CookiesNamed("flash-key") {
		if values, ok := t.waiting.LoadAndDelete(cookie.Value + x.Request().URL.Path); ok {
			return values.(map[string][]byte), nil
		}
	}
	return nil, nil
}

func ExampleFlashMapManager() {
	visit := browserOf(&Cloakroom{}, &KeyedFlashes{})
	visit("POST", "/leave", "")
	visit("GET", "/", "")
	// Output:
	// 200 Hello, stranger. You have left.
	// 200 Hello, stranger.
}
