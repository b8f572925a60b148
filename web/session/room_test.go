package session_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/session"
)

type door struct {
	mvc.RestController

	_ mvc.Post `handler:"SignIn"`
	_ mvc.Get  `handler:"Known"`
}

func (*door) SignIn(s *mvc.Session) error        { return s.Set("user", strings.Repeat("a", 1000)) }
func (*door) Known(s *mvc.Session) (bool, error) { return s.Get("user", new(string)) }

func TestOverlappingSignInsHoldInAFullStore(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &door{}, session.Memory(small))
	for range 100 {
		visitor := mvctest.New(t, app)
		visitor.Post("/")
		visitor.Get("/").WantBodyContains("true")
	}
	var users []*mvctest.Client
	for range 10 {
		user := mvctest.New(t, app)
		user.Post("/")
		users = append(users, user)
	}
	for _, user := range users {
		user.Get("/").WantBodyContains("true")
	}
}

func TestNewSessionsTakeAQuarterOfAFullStore(t *testing.T) {
	store := session.Memory(small)
	create(t, store, time.Hour, "a b c d e f g h")
	visit(t, store, "a b c d e f g h", "a b c d e f g h")
	for i := range 100 {
		create(t, store, time.Hour, fmt.Sprint(i))
	}
	visit(t, store, "a b c d e f g h 97 98 99", "c d e f g h 98 99")
}

func TestAGrowingSessionLeavesNewOnesTheirRoom(t *testing.T) {
	store := session.Memory(small)
	if err := store.CreateSession(t.Context(), "grows", map[string][]byte{}, time.Hour); err != nil {
		t.Fatal(err)
	}
	create(t, store, time.Hour, "a b c d e f g new")
	visit(t, store, "a b c d e f g grows", "a b c d e f g grows")
	if _, err := store.UpdateSession(t.Context(), "grows", "grows", map[string][]byte{"k": make([]byte, valueBytes)}, time.Hour); err != nil {
		t.Fatal(err)
	}
	visit(t, store, "a b grows new", "b grows new")
}
