package redisstore_test

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/web"
	"github.com/mvc/mvc/web/session/redisstore"
	"github.com/mvc/mvc/web/session/sessiontest"
)

// A fault stands between the store and Redis for one script. send runs that script.
type fault func(send func() *redis.Cmd) *redis.Cmd

// faulty passes the script with the number at, counted from 1, through a fault.
type faulty struct {
	redis.UniversalClient
	at    int // 0 for every script
	fault fault

	mu   sync.Mutex
	seen int
}

// EvalSha names a script that Redis does not know, so that all go through Eval.
func (c *faulty) EvalSha(ctx context.Context, _ string, keys []string, args ...any) *redis.Cmd {
	return c.UniversalClient.EvalSha(ctx, strings.Repeat("0", 40), keys, args...)
}

func (c *faulty) Eval(ctx context.Context, script string, keys []string, args ...any) *redis.Cmd {
	send := func() *redis.Cmd { return c.UniversalClient.Eval(context.WithoutCancel(ctx), script, keys, args...) }
	c.mu.Lock()
	c.seen++
	due := c.at == 0 || c.seen == c.at
	c.mu.Unlock()
	if due {
		return c.fault(send)
	}
	return send()
}

var errCut = errors.New("the connection was cut")

func commandLost(func() *redis.Cmd) *redis.Cmd { return redis.NewCmdResult(nil, errCut) }

func replyLost(send func() *redis.Cmd) *redis.Cmd {
	send()
	return commandLost(nil)
}

func sentTwice(send func() *redis.Cmd) *redis.Cmd {
	send()
	return send()
}

const (
	// moveSteps is how many scripts a move runs, and decisive the one that is the move.
	moveSteps, decisive = 5, 3

	beforeMove, afterMove = "cart=1 flash=2", "cart=1 user=ada"
)

// moving is a session that is about to be given a new id.
type moving struct {
	t        *testing.T
	client   redis.UniversalClient
	other    web.SessionStore // another instance's, which has no faults
	from, to string
}

func newMoving(t *testing.T, client redis.UniversalClient) moving {
	m := moving{t, client, redisstore.New(client, patient), rand.Text(), rand.Text()}
	must(t, m.other.CreateSession(t.Context(), m.from, values("cart", "1", "flash", "2"), time.Hour))
	return m
}

func (m moving) move(step int, f fault) (bool, error) {
	m.t.Helper()
	client := &faulty{UniversalClient: m.client, at: step, fault: f}
	ok, err := redisstore.New(client, patient).UpdateSession(m.t.Context(), m.from, m.to, values("user", "ada", "flash", "-"), time.Hour)
	if client.seen < step || client.seen > moveSteps {
		m.t.Fatalf("the move ran %d scripts, want %d to %d", client.seen, step, moveSteps)
	}
	return ok, err
}

// want looks at the new id first, as the browser does.
func (m moving) want(to, from string) {
	m.t.Helper()
	wantContent(m.t, m.other, m.to, to)
	wantContent(m.t, m.other, m.from, from)
}

func TestFaultsInAMove(t *testing.T) {
	t.Parallel()
	testFaultsInAMove(t, redistest.Start(t).Client())
}

func testFaultsInAMove(t *testing.T, client redis.UniversalClient) {
	for step := 1; step <= moveSteps; step++ {
		run := func(name string, test func(*testing.T, moving)) {
			t.Run(fmt.Sprintf("step %d/%s", step, name), func(t *testing.T) { test(t, newMoving(t, client)) })
		}
		for name, f := range map[string]fault{"command lost": commandLost, "reply lost": replyLost} {
			run(name, func(t *testing.T, m moving) {
				switch ok, err := m.move(step, f); {
				case step < decisive && !ok && errors.Is(err, errCut):
					wantContent(t, m.other, m.from, beforeMove)
				case step >= decisive && ok && err == nil:
					m.want(afterMove, "none")
				default:
					t.Errorf("the move gave %t, %v", ok, err)
				}
			})
			if step >= decisive {
				run(name+", then a sign-out", func(t *testing.T, m moving) {
					_, err := m.move(step, f)
					must(t, errors.Join(err, m.other.DeleteSession(t.Context(), m.to)))
					wantContent(t, m.other, m.from, "none")
					wantContent(t, m.other, m.to, "none")
				})
			}
		}
		run("arrives again after a sign-out", func(t *testing.T, m moving) {
			var again func() *redis.Cmd
			_, err := m.move(step, func(send func() *redis.Cmd) *redis.Cmd { again = send; return send() })
			must(t, errors.Join(err, m.other.DeleteSession(t.Context(), m.to), again().Err()))
			m.want("none", "none")
		})
		run("overtaken by a sign-out", func(t *testing.T, m moving) {
			ok, err := m.move(step, func(send func() *redis.Cmd) *redis.Cmd {
				return after(m.other.DeleteSession(t.Context(), m.from), send)
			})
			if ok != (step > decisive) || err != nil {
				t.Fatalf("the move gave %t, %v", ok, err)
			}
			m.want(map[bool]string{true: afterMove, false: "none"}[ok], "none")
		})
		run("overtaken by an update", func(t *testing.T, m moving) {
			var updated bool
			ok, err := m.move(step, func(send func() *redis.Cmd) *redis.Cmd {
				var err error
				updated, err = m.other.UpdateSession(t.Context(), m.from, m.from, values("cart", "7"), time.Hour)
				return after(err, send)
			})
			if !ok || err != nil || updated != (step <= decisive) {
				t.Fatalf("the move gave %t, %v, and the update %t", ok, err, updated)
			}
			m.want(map[bool]string{true: "cart=7 user=ada", false: afterMove}[updated], "none")
		})
	}
}

func after(err error, send func() *redis.Cmd) *redis.Cmd {
	if err != nil {
		return redis.NewCmdResult(nil, err)
	}
	return send()
}

func TestAnUnfinishedMove(t *testing.T) {
	t.Parallel()
	client := redistest.Start(t).Client()
	run := func(name string, test func(*testing.T, moving)) {
		t.Run(name, func(t *testing.T) {
			m := newMoving(t, client)
			_, err := m.move(decisive, commandLost)
			must(t, err)
			test(t, m)
		})
	}
	run("does not sign the old id in", func(t *testing.T, m moving) { wantContent(t, m.other, m.from, beforeMove) })
	run("does not revive what is destroyed meanwhile", func(t *testing.T, m moving) {
		must(t, m.other.DeleteSession(t.Context(), m.from))
		m.want("none", "none")
	})
	run("can be moved on", func(t *testing.T, m moving) {
		third := rand.Text()
		_, err := m.other.UpdateSession(t.Context(), m.to, third, nil, time.Hour)
		must(t, err)
		wantContent(t, m.other, third, afterMove)
		m.want("none", "none")
	})
	run("is an error, and not a sign-out, while it cannot be finished", func(t *testing.T, m moving) {
		store := redisstore.New(&faulty{UniversalClient: client, at: 2, fault: replyLost}, patient)
		if _, err := store.LoadSession(t.Context(), m.to, time.Hour); !errors.Is(err, errCut) {
			t.Errorf("the load gave %v, want the fault", err)
		}
		m.want(afterMove, "none")
	})
	for step := 2; step <= 4; step++ { // after the load's own first script
		run(fmt.Sprint("is finished by two at once, at script ", step), func(t *testing.T, m moving) {
			overtaken := &faulty{UniversalClient: client, at: step, fault: func(send func() *redis.Cmd) *redis.Cmd {
				_, err := m.other.UpdateSession(t.Context(), m.to, m.to, values("cart", "-"), time.Hour)
				return after(err, send)
			}}
			wantContent(t, redisstore.New(overtaken, patient), m.to, "user=ada")
		})
	}
}

func TestEveryScriptMayBeSentTwice(t *testing.T) {
	t.Parallel()
	client := &faulty{UniversalClient: redistest.Start(t).Client(), fault: sentTwice}
	must(t, sessiontest.TestStore(t.Context(), redisstore.New(client, patient)))
}

func TestALateCreationUndoesNothing(t *testing.T) {
	t.Parallel()
	var again func() *redis.Cmd
	client := &faulty{UniversalClient: redistest.Start(t).Client(), at: 1, fault: func(send func() *redis.Cmd) *redis.Cmd { again = send; return send() }}
	store := redisstore.New(client, patient)
	must(t, store.CreateSession(t.Context(), "ada", values("a", "1"), time.Hour))
	_, err := store.UpdateSession(t.Context(), "ada", "ada", values("a", "2"), time.Hour)
	must(t, errors.Join(err, again().Err()))
	wantContent(t, store, "ada", "a=2")
	must(t, errors.Join(store.DeleteSession(t.Context(), "ada"), again().Err()))
	wantContent(t, store, "ada", "none")
}
