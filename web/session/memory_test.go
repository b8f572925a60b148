package session_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/session"
)

// Eight of the sessions that create makes fit into a small store.
const small, valueBytes = 80_000, 9_000

func create(t *testing.T, store mvc.SessionStore, idle time.Duration, ids string) {
	t.Helper()
	for id := range strings.FieldsSeq(ids) {
		if err := store.CreateSession(t.Context(), id, map[string][]byte{"k": make([]byte, valueBytes)}, idle); err != nil {
			t.Fatal(err)
		}
	}
}

// visit loads the sessions ids, and checks which of them are there.
func visit(t *testing.T, store mvc.SessionStore, ids, want string) {
	t.Helper()
	var found []string
	for id := range strings.FieldsSeq(ids) {
		if values, err := store.LoadSession(t.Context(), id, time.Hour); err == nil && values != nil {
			found = append(found, id)
		}
	}
	if got := strings.Join(found, " "); got != want {
		t.Errorf("of %q the store has %q, want %q", ids, got, want)
	}
}

func TestNeverRevisitedSessionsGoFirst(t *testing.T) {
	store := session.Memory(small)
	create(t, store, time.Hour, "a b")
	visit(t, store, "a b", "a b")
	create(t, store, time.Hour, "1 2 3 4 5 6 7 8 9")
	visit(t, store, "a b 1 2 3 4 5 6 7 8 9", "a b 4 5 6 7 8 9")
}

func TestThenTheLeastRecentlyUsed(t *testing.T) {
	store := session.Memory(small)
	create(t, store, time.Hour, "1 2 3 4 5 6 7 8")
	visit(t, store, "3 1 2 4 5 6 7 8", "3 1 2 4 5 6 7 8")
	create(t, store, time.Hour, "new")
	visit(t, store, "1 2 3 new", "1 2 new")
}

func TestExpiredSessionsGoBeforeLiveOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store := session.Memory(small)
		create(t, store, time.Hour, "old")
		visit(t, store, "old", "old")
		create(t, store, 2*time.Hour, "1 2 3 4 5 6 7")
		time.Sleep(time.Hour)
		create(t, store, time.Hour, "8")
		visit(t, store, "old 1 8", "1 8")
		time.Sleep(time.Hour)
		if alive, err := store.UpdateSession(t.Context(), "1", "1", nil, time.Hour); alive || err != nil {
			t.Errorf("updating an expired session: %v, %v", alive, err)
		}
	})
}

func TestDeletingAndMovingFreeTheirRoom(t *testing.T) {
	store := session.Memory(small)
	create(t, store, time.Hour, "first")
	for range 20 {
		create(t, store, time.Hour, "a")
		if alive, err := store.UpdateSession(t.Context(), "a", "b", nil, time.Hour); !alive || err != nil {
			t.Fatal(alive, err)
		}
		if err := store.DeleteSession(t.Context(), "b"); err != nil {
			t.Fatal(err)
		}
	}
	visit(t, store, "first a b", "first")
}

func TestOneSessionTakesAnEighthAtMost(t *testing.T) {
	store := session.Memory(small)
	create(t, store, time.Hour, "a")
	_, err := store.UpdateSession(t.Context(), "a", "b", map[string][]byte{"more": make([]byte, 1000)}, time.Hour)
	if want := "session: a session of 10710 bytes is larger than an eighth of the store's 80000; keep less in it, or pass a larger session.Memory"; fmt.Sprint(err) != want {
		t.Errorf("got %v, want %s", err, want)
	}
	visit(t, store, "a b", "a")

	err = session.Memory(0).CreateSession(t.Context(), "a", map[string][]byte{"k": make([]byte, 8<<20)}, time.Hour)
	if !strings.Contains(fmt.Sprint(err), fmt.Sprint("the store's ", 64<<20)) {
		t.Errorf("the default store: %v", err)
	}
}

func TestCallersShareNoMemoryWithTheStore(t *testing.T) {
	store, values := session.Memory(0), map[string][]byte{"k": []byte("1")}
	if err := store.CreateSession(t.Context(), "a", values, time.Hour); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		values["k"][0], values["other"] = '2', []byte("3")
		if values, _ = store.LoadSession(t.Context(), "a", time.Hour); fmt.Sprintf("%s", values) != "map[k:1]" {
			t.Fatalf("got %s", values)
		}
	}
}
