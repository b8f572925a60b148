package mvc_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand"
	"net/http"
	"net/http/httptest"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

type hurried struct {
	mvc.RestController `timeout:"2s"`

	_ mvc.Get `path:"/left" handler:"Left"`
	_ mvc.Get `path:"/left/own" handler:"Left" timeout:"5s"`
	_ mvc.Get `path:"/watching" handler:"Watching"`
	_ mvc.Get `path:"/gone" handler:"Gone"`
	_ mvc.Get `path:"/late" handler:"Late"`
}

func (*hurried) Left(ctx context.Context) string {
	deadline, _ := ctx.Deadline()
	return time.Until(deadline).String()
}

func (*hurried) Watching(ctx context.Context) error {
	<-ctx.Done()
	return ctx.Err()
}

func (*hurried) Gone(ctx context.Context) error {
	<-ctx.Done()
	return &mvc.Problem{Status: http.StatusGone}
}

func (*hurried) Late() string {
	time.Sleep(time.Hour)
	return "late"
}

// dawdler takes a second.
type dawdler struct{}

func (dawdler) PreHandle(*mvc.Exchange) (bool, error) {
	time.Sleep(time.Second)
	return true, nil
}

func TestTheTimeoutTagIsTheDeadlineOfTheContext(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		log := new(witness.Log)
		c := apptest.Client(t, mvc.Config{Logger: slog.New(log)}, &hurried{}, dawdler{})
		c.Get("/left").WantBody("1s")
		c.Get("/left/own").WantBody("4s")
		c.Get("/gone").WantStatus(http.StatusGone)
		c.Get("/late").WantStatus(http.StatusOK).WantBody("late")
		log.Want(t)
		c.Get("/watching").WantStatus(http.StatusServiceUnavailable)
		log.Want(t, "context deadline exceeded")
	})
}

// scripted hands the context of a route with a timeout to its function.
type scripted struct {
	mvc.RestController

	_ mvc.Get `path:"/" handler:"Run" timeout:"10s"`

	run func(context.Context)
}

func (s *scripted) Run(ctx context.Context) { s.run(ctx) }

// twins are the context of a route and the one that package context makes of the same parent.
type twins struct {
	got, want context.Context
	// children are derived from the twins. They are nil at first.
	children *twins
}

func (c *twins) compare(t *testing.T, waits bool) {
	t.Helper()
	describe := func(ctx context.Context) string {
		deadline, _ := ctx.Deadline()
		done := false
		if waits {
			select {
			case <-ctx.Done():
				done = true
			default:
			}
		}
		return fmt.Sprint(deadline, done, context.Cause(ctx), ctx.Err(), ctx.Value(timeoutKey{}))
	}
	synctest.Wait()
	if got, want := describe(c.got), describe(c.want); got != want {
		t.Fatalf("the context is %q, want %q", got, want)
	}
	if c.children != nil {
		c.children.compare(t, waits)
	}
}

// The route's context starts its timer late. That shows only if both the client
// leaves and the time passes before anybody looks, when either is a true reason.
func TestTheContextOfATimeoutActsAsThatOfWithTimeout(t *testing.T) {
	for seed := range int64(400) {
		synctest.Test(t, func(t *testing.T) {
			random := rand.New(rand.NewSource(seed)) //nolint:gosec // seeded on purpose
			parent, leave := context.WithCancelCause(context.WithValue(t.Context(), timeoutKey{}, "value"))
			defer leave(nil)
			if random.Intn(4) == 0 {
				var stop context.CancelFunc
				parent, stop = context.WithTimeout(parent, 5*time.Second)
				defer stop()
			}
			want, end := context.WithTimeout(parent, 10*time.Second)
			c := &twins{want: want}
			act := func() {
				for range random.Intn(5) {
					switch random.Intn(5) {
					case 0:
						time.Sleep(6 * time.Second)
					case 1:
						c.compare(t, false)
						leave(errors.New("left"))
					case 2:
						c.derive(t)
					default:
						c.compare(t, random.Intn(2) == 0)
					}
				}
			}
			app := apptest.New(t, mvc.Config{}, &scripted{run: func(ctx context.Context) {
				c.got = ctx
				act()
			}})
			app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(parent, http.MethodGet, "/", nil))
			end()
			act()
			c.compare(t, true)
		})
	}
}

type timeoutKey struct{}

func (c *twins) derive(t *testing.T) {
	got, cancelGot := context.WithCancel(c.got)
	want, cancelWant := context.WithCancel(c.want)
	t.Cleanup(cancelGot)
	t.Cleanup(cancelWant)
	c.children = &twins{got: got, want: want}
}

// requestKeeper keeps the request that a mapping of the user's sees.
type requestKeeper struct{ seen *http.Request }

func (k *requestKeeper) Match(x *mvc.Exchange) (*mvc.Match, error) {
	k.seen = x.Request()
	return nil, nil
}

func TestATimeoutDoesNotChangeARequestThatUserCodeHas(t *testing.T) {
	mapping := new(requestKeeper)
	apptest.Client(t, mvc.Config{Prefix: "/api"}, mapping, &hurried{}).Get("/api/left").WantStatus(http.StatusOK)
	if _, has := mapping.seen.Context().Deadline(); has || mapping.seen.URL.Path != "/left" {
		t.Errorf("the request for %s has changed: its context is %v", mapping.seen.URL.Path, mapping.seen.Context())
	}
}
