package idempotency_test

import (
	"context"
	"errors"
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mvc/mvc"
)

// exporter returns what result gives, and opens a ledger if the application has one.
type exporter struct {
	mvc.RestController

	_ mvc.Post `path:"/export" handler:"Export" idempotent:"1h"`

	result func() any
	runs   int
}

func (c *exporter) Export(x *mvc.Exchange) any {
	c.runs++
	_, _ = mvc.ArgOf[*ledger](x)
	return c.result()
}

// goneClient is the writer of a client that has left.
type goneClient struct{ http.ResponseWriter }

func (goneClient) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestResponseThatIsNotSeenWhole(t *testing.T) {
	reader := func() any { return strings.NewReader("a receipt") }
	stream := func() any { return iter.Seq[int](func(yield func(int) bool) { _ = yield(1) && yield(2) }) }
	written := func() any { return &mvc.Result{Written: true} }
	failing := func() any { return io.MultiReader(strings.NewReader("a"), iotest.ErrReader(errors.New("a bad disk"))) }
	for _, row := range []struct {
		name           string
		result         func() any
		scoped, leaves bool
		wantRuns       int
	}{
		{"a result marked as written", written, false, false, 1},
		{"a result marked as written, and committed", written, true, false, 1},
		{"a reader whose client leaves", reader, false, true, 1},
		{"a stream whose client leaves", stream, false, true, 1},
		{"a reader that is rolled back", reader, true, true, 2},
		{"a stream that is rolled back", stream, true, true, 2},
		{"a reader that fails", failing, false, false, 2},
	} {
		t.Run(row.name, func(t *testing.T) {
			c := &exporter{result: row.result}
			components := []any{c}
			if row.scoped {
				components = append(components, mvc.Scoped[*ledger]{
					Open:   func(*mvc.Exchange) (*ledger, error) { return &ledger{}, nil },
					Commit: func(*mvc.Exchange, *ledger) error { return nil },
				})
			}
			s := newShop(t, nil, components...)
			ctx, leave := context.WithCancel(t.Context())
			defer leave()
			var w http.ResponseWriter = httptest.NewRecorder()
			if row.leaves {
				w = goneClient{w}
				c.result = func() any { leave(); return row.result() }
			}
			export(ctx, s.app, w)

			c.result = reader
			repeat := httptest.NewRecorder()
			export(t.Context(), s.app, repeat)
			wantStatus := map[int]int{1: http.StatusConflict, 2: http.StatusOK}[row.wantRuns]
			if c.runs != row.wantRuns || repeat.Code != wantStatus {
				t.Errorf("%d runs and the status %d, want %d and %d", c.runs, repeat.Code, row.wantRuns, wantStatus)
			}
		})
	}
}

// export sends the request as a server does, which recovers from http.ErrAbortHandler.
func export(ctx context.Context, app *mvc.App, w http.ResponseWriter) {
	defer func() {
		if v := recover(); v != nil && v != any(http.ErrAbortHandler) {
			panic(v)
		}
	}()
	r := httptest.NewRequestWithContext(ctx, http.MethodPost, "/export", nil)
	r.Header.Set("User", "ada")
	r.Header.Set("Idempotency-Key", "k")
	app.ServeHTTP(w, r)
}

func TestKeyIsFreedOnlyIfNoUnitHasCommitted(t *testing.T) {
	type outbox struct{}
	for _, row := range []struct {
		name, failing string
		lockOnly      bool
		wantRepeat    int
		wantCommits   string
	}{
		{"the first to commit fails", "outbox", false, http.StatusOK, "outbox ledger"},
		{"the second fails", "ledger", false, http.StatusConflict, "outbox"},
		{"the second fails, and the first has no Commit", "ledger", true, http.StatusOK, "ledger"},
	} {
		t.Run(row.name, func(t *testing.T) {
			var commits []string
			failing := row.failing
			commit := func(name string) error {
				if name == failing {
					return &mvc.Problem{Status: http.StatusLocked}
				}
				commits = append(commits, name)
				return nil
			}
			outboxes := mvc.Scoped[*outbox]{Open: func(*mvc.Exchange) (*outbox, error) { return &outbox{}, nil }}
			if !row.lockOnly {
				outboxes.Commit = func(*mvc.Exchange, *outbox) error { return commit("outbox") }
			}
			ledgers := mvc.Scoped[*ledger]{
				Open:   func(*mvc.Exchange) (*ledger, error) { return &ledger{}, nil },
				Commit: func(*mvc.Exchange, *ledger) error { return commit("ledger") },
			}
			s := newShop(t, nil, ledgers, outboxes, preHandle(func(x *mvc.Exchange) error { _, err := mvc.ArgOf[*ledger](x); return err }), &poster[*outbox]{})
			s.Post("/post", key("k")).WantStatus(http.StatusLocked)
			failing = ""
			s.Post("/post", key("k")).WantStatus(row.wantRepeat).WantHeader("Idempotent-Replayed", "")
			if got := strings.Join(commits, " "); got != row.wantCommits {
				t.Errorf("the commits are %q, want %q", got, row.wantCommits)
			}
			if row.wantRepeat == http.StatusConflict {
				s.log.Want(t, "a part of the work stands")
			}
		})
	}
}

// poster has a method that takes a T.
type poster[T any] struct {
	mvc.RestController

	_ mvc.Post `path:"/post" handler:"Post" idempotent:"1h"`
}

func (*poster[T]) Post(T) string { return "posted" }
