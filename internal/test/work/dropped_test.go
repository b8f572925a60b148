package work

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/session"
)

func setsHeader(name, value string) mvc.Filter {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set(name, value)
			next.ServeHTTP(w, r)
		})
	}
}

func TestAFailedCommitDropsTheHandlersHeaders(t *testing.T) {
	for name, writes := range map[string]bool{"a result": false, "its own write": true} {
		t.Run(name, func(t *testing.T) {
			handler := does(func(x *mvc.Exchange) (any, error) {
				w := x.Response()
				w.Header().Set("X-Writer", "1")
				w.Header().Add("X-Filter", "added")
				w.Header().Set("X-Interceptor", "changed")
				http.SetCookie(w, &http.Cookie{Name: "paid", Value: "yes"}) //nolint:gosec // it is never sent
				if writes {
					if _, err := io.WriteString(w, "paid"); err == nil {
						t.Error("the write did not fail")
					}
					w.Header().Set("X-Late", "1")
				}
				return mvc.Entity[string]{Status: 201, Header: http.Header{"Location": {"/1"}, "X-Result": {"1"}}, Body: "paid"}, nil
			})
			interceptor := hooks{pre: func(x *mvc.Exchange) (bool, error) {
				x.Response().Header().Set("X-Interceptor", "1")
				return true, nil
			}}
			s := start(t, false, handler, setsHeader("X-Filter", "1"), interceptor, unit[tx](new(journal), "tx", refuse))
			got := s.get(t.Context(), "/do")
			got.header.Del("Date")
			got.header.Del("Content-Length")
			const want = "409 map[Content-Type:[application/problem+json] Vary:[Accept] X-Filter:[1] X-Interceptor:[1]]"
			if text := fmt.Sprint(got.status, got.header); text != want {
				t.Errorf("got  %s\nwant %s", text, want)
			}
		})
	}
}

func TestCommitCannotWrite(t *testing.T) {
	commit := func(x *mvc.Exchange) error {
		x.Response().Header().Set("X-Commit", "1")
		x.Response().WriteHeader(202)
		if _, err := io.WriteString(x.Response(), "from Commit"); err == nil || x.Redirect("/") == nil {
			t.Error("Commit could respond")
		}
		return nil
	}
	writes := does(func(x *mvc.Exchange) (any, error) { return io.WriteString(x.Response(), "own") })
	apptest.Serve(t, writes, unit[tx](new(journal), "tx", commit)).Get("/do").WantStatus(200).WantHeader("X-Commit", "1").WantBody("own")
}

// visits changes the session and the flash, and shows them.
type visits struct {
	mvc.RestController

	_ mvc.Post             `path:"/begin" handler:"Begin"`
	_ mvc.Post             `path:"/change/{how}" handler:"Change"`
	_ mvc.Get              `path:"/show" handler:"Show"`
	_ mvc.ExceptionHandler `handler:"Refused"`
}

func (*visits) Begin(s *mvc.Session) error { return s.Set("user", "old") }

func (*visits) Change(_ *tx, s *mvc.Session, flash *mvc.Flash, how string) (mvc.View, error) {
	switch how {
	case "renew":
		s.Renew()
	case "destroy":
		s.Destroy()
	}
	return mvc.Redirect("/show"), errors.Join(s.Set("user", "new"), flash.Set("saved", "yes"))
}

func (*visits) Refused(_ *mvc.Problem, s *mvc.Session, flash *mvc.Flash) (mvc.View, error) {
	var user string
	_, err := s.Get("user", &user)
	return mvc.Redirect("/show"), errors.Join(err, flash.Set("refused", user))
}

func (*visits) Show(s *mvc.Session, flash *mvc.Flash) string {
	var user, saved, refused string
	_, _ = s.Get("user", &user)
	_, _ = flash.Get("saved", &saved)
	_, _ = flash.Get("refused", &refused)
	return fmt.Sprintf("user=%s saved=%s refused=%s", user, saved, refused)
}

func TestAFailedCommitKeepsNoStore(t *testing.T) {
	handler := does(func(x *mvc.Exchange) (any, error) {
		x.Response().Header()["Cache-Control"] = []string{"private", "No-Store"}
		return "paid", nil
	})
	got := start(t, false, handler, unit[tx](new(journal), "tx", refuse)).get(t.Context(), "/do")
	if text := fmt.Sprint(got.status, got.header["Cache-Control"]); text != "409 [no-store]" {
		t.Errorf("got %s", text)
	}
}

func TestAFailedCommitDropsTheChangesToTheSessionAndTheFlash(t *testing.T) {
	for _, how := range []string{"set", "renew", "destroy"} {
		c := apptest.Serve(t, &visits{}, unit[tx](new(journal), "tx", refuse))
		c.Post("/begin").WantStatus(204)
		c.Post("/change/" + how).WantStatus(303)
		c.Get("/show").WantBody("user=old saved= refused=old")
	}
	c := apptest.Serve(t, &visits{}, unit[tx](new(journal), "tx", nil))
	c.Post("/change/set").WantStatus(303)
	c.Get("/show").WantBody("user=new saved=yes refused=")
}

type fullStore struct{ mvc.SessionStore }

func (fullStore) CreateSession(context.Context, string, map[string][]byte, time.Duration) error {
	return errBoom
}

func TestASessionStoreThatFailsAfterCommit(t *testing.T) {
	j := new(journal)
	signsIn := does(func(x *mvc.Exchange) (any, error) {
		s, _ := x.Session()
		return "welcome", s.Set("user", "new")
	})
	s := start(t, false, signsIn, fullStore{session.Memory(0)}, unit[tx](j, "tx", nil))
	if got := s.get(t.Context(), "/do"); got.status != 503 {
		t.Errorf("status %d, want 503", got.status)
	}
	j.want(t, "open tx, commit tx, close tx")
	s.log.Want(t, "session store: boom, after the request's work was committed")
}

type checkout struct {
	mvc.RestController

	_ mvc.Post `handler:"Pay" idempotent:"1h"`
}

func (*checkout) Pay(s *mvc.Session, _ *tx) error { return s.Set("paid", true) }

func TestARetryDoesNotRepeatWorkWhoseSessionWasLost(t *testing.T) {
	j := new(journal)
	keys := idempotency.New(func(*mvc.Exchange) (string, error) { return "till", nil })
	c := apptest.Serve(t, &checkout{}, keys, fullStore{session.Memory(0)}, unit[tx](j, "tx", nil))
	key := mvctest.Header("Idempotency-Key", "k")
	c.Post("/", key).WantStatus(503)
	c.Post("/", key).WantStatus(409)
	j.want(t, "open tx, commit tx, close tx")
}

func TestARetryWithoutAScopedDoesNotRepeatWorkWhoseSessionWasLost(t *testing.T) {
	keys := idempotency.New(func(*mvc.Exchange) (string, error) { return "till", nil })
	noWork := mvc.Arg(func(*mvc.Exchange) (*tx, error) { return nil, nil })
	c := apptest.Serve(t, &checkout{}, keys, fullStore{session.Memory(0)}, noWork).With(mvctest.Header("Idempotency-Key", "k"))
	c.Post("/").WantStatus(503)
	c.Post("/").WantStatus(409)
}

type feed struct {
	mvc.RestController

	_ mvc.Get `path:"/feed" handler:"Feed"`
}

func (*feed) Feed(x *mvc.Exchange) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if yield(1, nil) {
			_, err := mvc.ArgOf[*tx](x)
			yield(2, err)
		}
	}
}

func TestAStreamCanOpenTheWork(t *testing.T) {
	j := new(journal)
	apptest.Serve(t, &feed{}, unit[tx](j, "tx", nil)).Get("/feed").WantJSON("[1,2]")
	j.want(t, "open tx, commit tx, close tx")
	s := start(t, false, &feed{}, unit[tx](j, "tx", refuse))
	if got := s.get(t.Context(), "/feed"); !got.broken || strings.Contains(got.body, "]") {
		t.Errorf("got %+v, want a broken connection and no closing bracket", got)
	}
	s.log.Want(t, "request failed after its response had begun")
}

// untilDone returns a result whose source ends cleanly, but only when the context does.
func untilDone(contentType string) *action {
	return does(func(x *mvc.Exchange) (any, error) {
		ctx := x.Context()
		result := &mvc.Result{Header: http.Header{"Content-Type": {contentType}}}
		result.Body = iter.Seq[int](func(yield func(int) bool) {
			yield(1)
			<-ctx.Done()
		})
		if contentType == "text/plain" {
			r, w := io.Pipe()
			context.AfterFunc(ctx, func() { _ = w.Close() })
			result.Body = io.MultiReader(strings.NewReader("first"), r)
		}
		return result, nil
	})
}

func TestABodyThatIsCutShortNeverCommitsNorEndsCleanly(t *testing.T) {
	for _, contentType := range []string{"application/json", "application/x-ndjson", "text/event-stream", "text/plain"} {
		t.Run(contentType, func(t *testing.T) {
			j := new(journal)
			s := start(t, false, untilDone(contentType), unit[tx](j, "tx", nil))
			if got := s.get(t.Context(), "/timed"); got.succeeded() {
				t.Errorf("after the timeout: %+v", got)
			}
			j.want(t, "open tx, close tx")

			// The server takes a client that has closed its own half for one that has left.
			conn, err := net.Dial("tcp", s.Listener.Addr().String())
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close() //nolint:errcheck // it is only a test's
			fmt.Fprint(conn, "GET /do HTTP/1.1\r\nHost: test\r\n\r\n")
			_, _ = conn.Read(make([]byte, 1))
			_ = conn.(*net.TCPConn).CloseWrite()
			if rest, _ := io.ReadAll(conn); strings.HasSuffix(string(rest), "0\r\n\r\n") {
				t.Errorf("the response ends cleanly: %q", rest)
			}
			<-s.done
			j.want(t, "open tx, close tx")
		})
	}
}

func TestAReaderThatBreaksItsContentLengthNeverCommits(t *testing.T) {
	for _, length := range []int{0, 4, 6} {
		j := new(journal)
		result := &mvc.Result{Header: http.Header{"Content-Length": {strconv.Itoa(length)}}, Body: strings.NewReader("12345")}
		s := start(t, false, returns(result), unit[tx](j, "tx", nil))
		if got := s.get(t.Context(), "/do"); !got.broken {
			t.Errorf("with a length of %d: %+v", length, got)
		}
		j.want(t, "open tx, close tx")
		s.log.Want(t, "Content-Length")
	}
}

func TestACommitPastTheTimeoutIs503(t *testing.T) {
	slow := func(x *mvc.Exchange) error {
		<-x.Context().Done()
		return errBoom
	}
	apptest.Serve(t, returns(1), unit[tx](new(journal), "tx", slow)).Get("/timed").WantStatus(503)
}
