package filter

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/web"
)

// shedLogInterval is the least time between two warnings about refused requests.
const shedLogInterval = 10 * time.Second

// Shed returns a filter that lets so many requests run at once. The others wait
// their turn, in the order of their arrival. One that has waited for wait gets 503
// with Retry-After, and one whose client has left is never started. So an overloaded
// server goes on finishing requests in time, and does no work that nobody waits for.
//
// Choose running as the number that the service can work on at once, and wait well
// below the clients' timeout. With a wait of 0, nothing waits. A stream keeps its
// place until it ends. All the handlers that one filter wraps share its places, and a
// request that passes several of them takes only one.
//
// The probes of package addon/health need no place, so that a busy process is not
// taken for a dead one. Nor does a GET of any other mvc.Handle whose handler has the
// method NeverShed(). Both hold only if the filter is passed to mvc.New as it is.
//
// In HTTP/1.1 the server notices that a client has left only once it has read the
// body. So the body of a waiting request is read into memory, up to
// Config.MaxBodyBytes, and outside an application 10 MiB.
//
// That body counts for Config.MaxInFlightBytes, and a request whose body finds no room there
// gets the 503. Behind a larger body, a client that leaves is not noticed. A body that stalls
// past the server's timeout while it waits is 408.
//
// The 503 is a problem, or a plain page in English for a browser. Exception handlers and error
// views do not see it. A warning counts these, at most every 10 seconds. The access log shows
// 499 for a request whose client has left.
func Shed(running int, wait time.Duration) web.Filter {
	m := mistakes{filter: "Shed"}
	if running < 1 {
		m.addf("running is %d, so no request would run; pass how many may run at once, such as 64", running)
	}
	if wait < 0 {
		m.addf("wait is negative; pass how long a request may wait, such as 100 * time.Millisecond, or 0")
	} else if wait > 0 && wait < time.Microsecond {
		m.addf("wait is only %v; give it a unit, as in %d * time.Millisecond", wait, int64(wait))
	}
	queue := &shedQueue{places: make(chan struct{}, max(running, 0)), wait: wait}
	return m.or(func(next http.Handler) http.Handler {
		queue.handlers.Add(1)
		return &shedder{shedQueue: queue, link: link{next}, bodyLimit: defaultLookAhead, logger: slog.Default}
	})
}

// shedQueue is what the handlers of one Shed share.
type shedQueue struct {
	places chan struct{} // has an element for each running request
	wait   time.Duration
	// handlers counts them. If there are several, one may be inside another, so the context
	// of a request that has a place says so, with the queue as its key.
	handlers atomic.Int64

	mu       sync.Mutex
	refused  int // since the last warning
	warnedAt time.Time
}

type shedder struct {
	*shedQueue
	link
	bodyLimit int64
	logger    func() *slog.Logger
	except    []string // paths whose GET and HEAD need no place
	// isPageClient, unless nil, reports whether an add-on counts the request as a browser's. It adds to the response's Vary.
	isPageClient func(request, response http.Header) bool
}

// ShedWithin is how mvc.New tells the filter the application's limit of a body, its logger, and the paths of its probes.
func (s *shedder) ShedWithin(bodyLimit int64, logger func() *slog.Logger, except []string) {
	s.bodyLimit, s.logger, s.except = bodyLimit, logger, except
}

// RefuseWithPageIf is how mvc.New tells the filter of the clients, such as htmx, that would show JSON as a part of a page.
func (s *shedder) RefuseWithPageIf(isPageClient func(request, response http.Header) bool) {
	s.isPageClient = isPageClient
}

func (s *shedder) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if !s.needsPlace(r) {
		s.next.ServeHTTP(w, r)
		return
	}
	select {
	case s.places <- struct{}{}:
		s.run(w, r, r)
	default:
		s.queue(w, r)
	}
}

func (s *shedder) needsPlace(r *http.Request) bool {
	isProbe := httpx.IsGetOrHead(r.Method) && slices.Contains(s.except, r.URL.Path)
	hasPlace := s.handlers.Load() > 1 && r.Context().Value(s.shedQueue) != nil
	return !isProbe && !hasPlace
}

// queue serves a request that has found no free place.
func (s *shedder) queue(w http.ResponseWriter, r *http.Request) {
	if s.wait == 0 {
		s.refuse(w, r)
		return
	}
	inner := r
	var body *readAhead
	if r.ProtoMajor == 1 && httpx.HasBody(r) {
		body = startReadAhead(r.Body, s.bodyLimit)
		inner = r.WithContext(r.Context())
		inner.Body = body
	}
	admitted := s.await(r.Context())
	readErr := io.EOF
	if body != nil {
		readErr = body.stop(r.Context())
	}
	switch {
	case admitted && inflight.Refusal(readErr) != nil: // its body is lost, and its client may have left unseen
		<-s.places
		s.refuse(w, r)
	case admitted:
		s.run(w, r, inner)
	case errors.Is(readErr, os.ErrDeadlineExceeded): // which has ended the context, though the client is still there
		s.send(w, r, bodyTooSlow())
	case readErr == nil: // to keep the connection, the server would wait for that read before it responds
		w.Header().Set("Connection", "close")
		s.refuse(w, r)
	default:
		s.refuse(w, r)
	}
}

// await takes a place, and reports whether it got one in time.
func (s *shedder) await(ctx context.Context) bool {
	timer := time.NewTimer(s.wait)
	defer timer.Stop()
	select {
	case s.places <- struct{}{}:
		return true
	case <-timer.C:
		return false
	case <-ctx.Done():
		return false
	}
}

// run serves a request that has a place, and gives that back. inner is r or a copy.
func (s *shedder) run(w http.ResponseWriter, r, inner *http.Request) {
	defer func() { <-s.places }()
	if s.handlers.Load() > 1 {
		inner = inner.WithContext(context.WithValue(inner.Context(), s.shedQueue, true))
	}
	switch {
	case r.Context().Err() != nil:
		s.refuse(w, r)
	case inner != r:
		serveCopy(s.next, w, r, inner)
	default:
		s.next.ServeHTTP(w, r)
	}
}

// refusal is a response of Shed, as a problem and as a page.
type refusal struct {
	status        int
	problem, page []byte
}

// The refusals are encoded once, since an overloaded server has no time to spare.
var (
	tooBusy     = encodedOnce(http.StatusServiceUnavailable, "The server is too busy; try again shortly.")
	bodyTooSlow = encodedOnce(http.StatusRequestTimeout, "The body did not arrive in time.")
)

func encodedOnce(status int, detail string) func() refusal {
	const page = "<!DOCTYPE html>\n<html lang=\"en\">\n<title>%[1]d %[2]s</title>\n<h1>%[1]d %[2]s</h1>\n<p>%[3]s</p>\n</html>\n"
	return sync.OnceValue(func() refusal {
		title := http.StatusText(status)
		problem, _ := json.Marshal(web.Problem{Status: status, Title: title, Detail: detail})
		return refusal{status, problem, fmt.Appendf(nil, page, status, title, detail)}
	})
}

// send gives a browser the page, and any other client the problem. No view runs, as that would be more work.
func (s *shedder) send(w http.ResponseWriter, r *http.Request, response refusal) {
	contentType, body := "application/problem+json", response.problem
	httpx.Vary(w.Header(), "Accept")
	isPageClient := s.isPageClient != nil && s.isPageClient(r.Header, w.Header())
	if isPageClient || mediatype.AcceptOf(r.Header).PrefersHTML() {
		contentType, body = "text/html; charset=utf-8", response.page
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(response.status)
	_, _ = w.Write(body) // it fails only if the client has left
}

// refuse responds to a request that will not be started.
func (s *shedder) refuse(w http.ResponseWriter, r *http.Request) {
	if errors.Is(r.Context().Err(), context.Canceled) {
		w.WriteHeader(httpx.StatusClientClosed) // for the access log
		return
	}
	if refused := s.countRefusal(); refused > 0 {
		s.logger().WarnContext(r.Context(), "filter.Shed is refusing requests", "refused", refused, "running", cap(s.places), "wait", s.wait)
	}
	w.Header().Set("Retry-After", strconv.FormatInt(int64((s.wait-1)/time.Second+1), 10))
	s.send(w, r, tooBusy())
}

// countRefusal returns the number of refusals since the last warning if another is due, else 0.
func (q *shedQueue) countRefusal() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.refused++
	if time.Since(q.warnedAt) < shedLogInterval {
		return 0
	}
	refused := q.refused
	q.refused, q.warnedAt = 0, time.Now()
	return refused
}
