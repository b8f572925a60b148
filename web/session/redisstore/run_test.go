package redisstore_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/session/redisstore"
)

// These tests run on synctest's clock, so their durations are exact.

// stuck is a client that heeds no context: every command waits in wait, and then
// finds a live session without values.
type stuck struct {
	redis.UniversalClient
	wait  func()
	calls atomic.Int64
}

func (c *stuck) EvalSha(context.Context, string, []string, ...any) *redis.Cmd {
	c.calls.Add(1)
	c.wait()
	return redis.NewCmdResult([]any{"live", "state", "live"}, nil)
}

// hung returns a client whose commands hang until release, or the end of the test.
func hung(t *testing.T) (client *stuck, release func()) {
	ctx, cancel := context.WithCancel(t.Context())
	return &stuck{wait: func() { <-ctx.Done() }}, cancel
}

func TestARequestWaitsForOneTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, _ := hung(t)
		app := newApp(t, redisstore.New(client))
		known := mvctest.New(t, app, mvctest.Header("Accept", "text/html"), mvctest.Header("Cookie", "flash=v1; session=v1."+strings.Repeat("A", 26)))
		for name, send := range map[string]func() *mvctest.Response{
			"a page with flash, locale and theme": func() *mvctest.Response { return known.Get("/") },
			"a sign-in":                           func() *mvctest.Response { return known.Post("/signin") },
			"a sign-out":                          func() *mvctest.Response { return known.Post("/signout") },
			"a stranger's sign-in":                func() *mvctest.Response { return mvctest.New(t, app).Post("/signin?lang=de&theme=dark") },
		} {
			start := time.Now()
			send().WantStatus(503).WantHeader("Set-Cookie", "")
			if took := time.Since(start); took != time.Second {
				t.Errorf("%s took %v, want 1s", name, took)
			}
		}

		start := time.Now()
		known.Get("/about").WantStatus(200).WantBody("anybody hello white")
		if took := time.Since(start); took != time.Second {
			t.Errorf("a page that can do without the session took %v, want 1s", took)
		}
	})
}

func TestTheStepsOfAMoveShareTheTimeout(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client := &stuck{wait: func() { time.Sleep(2 * time.Second) }}
		start := time.Now()
		_, err := redisstore.New(client, redisstore.Timeout(3*time.Second)).UpdateSession(t.Context(), "a", "b", nil, time.Hour)
		const want = "redisstore: no reply from Redis within 3s: context deadline exceeded"
		if took := time.Since(start); took != 3*time.Second || fmt.Sprint(err) != want {
			t.Errorf("after %v got %v, want after 3s %s", took, err, want)
		}
		time.Sleep(time.Minute)
		if n := client.calls.Load(); n != 2 {
			t.Errorf("%d commands were sent, want none after the second", n)
		}
	})
}

func TestALoadEndsWithItsRequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, _ := hung(t)
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Millisecond, cancel)
		if _, err := redisstore.New(client).LoadSession(ctx, "a", time.Hour); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want the context's error", err)
		}
	})
}

func TestAbandonedCommandsAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, release := hung(t)
		store := redisstore.New(client)
		start := time.Now()
		for range 3000 {
			if _, err := store.LoadSession(t.Context(), "a", time.Hour); err == nil {
				t.Fatal("a load succeeded")
			}
		}
		if n, took := client.calls.Load(), time.Since(start); n != 1000 || took != 1000*time.Second {
			t.Errorf("%d commands hang after %v, want 1000 that took a second each and the rest refused at once", n, took)
		}
		release()
		synctest.Wait()
		wantContent(t, store, "a", "")
	})
}

func TestAPanicInTheClientIsAnError(t *testing.T) {
	store := redisstore.New(&stuck{wait: func() { panic("a bad hook") }}, patient)
	if err := store.DeleteSession(t.Context(), "a"); fmt.Sprint(err) != "redisstore: the client panicked: a bad hook" {
		t.Errorf("got %v, want the panic", err)
	}
}
