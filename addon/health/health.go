// Package health has the routes that a load balancer or an orchestrator probes.
//
//	app, err := mvc.New(mvc.Config{}, &Orders{},
//		health.Live("/livez"),
//		health.Ready("/readyz", map[string]func(context.Context) error{"database": db.PingContext}))
//
// Each is a route like that of mvc.Handle: it takes GET and HEAD, interceptors
// apply to it, and mvc.Tagged gives it tags. Without a security tag it is public.
package health

import (
	"context"
	"encoding/json"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/mvc/mvc"
)

// defaultTimeout is the time that the checks have on a route without a timeout tag.
const defaultTimeout = 2 * time.Second

// Live returns a route that responds with 200 as long as the process serves
// requests, also while it stops. Use it for the probe whose failure restarts the process.
func Live(path string) mvc.Component {
	return (&probe{path: path}).route()
}

// Ready returns a route that responds with 200 if every check returns nil, and
// with 503 if one does not or the server is stopping (see mvc.Stopping). Use it
// for the probe whose failure sends requests elsewhere. checks may be nil.
//
// Each request runs all the checks at once. They have 2 seconds, or the time of the
// route's timeout tag, and one that panics or takes longer has failed. The response
// names the checks that failed, and only the application's log has their errors.
//
// Nothing is cached. The 503 is a problem whose member "failed" has the names. While 64 calls
// of a check hang past their time, it fails without being called.
func Ready(path string, checks map[string]func(context.Context) error) mvc.Component {
	p := &probe{path: path, readiness: true}
	for _, name := range slices.Sorted(maps.Keys(checks)) {
		p.checks = append(p.checks, &check{name: name, run: checks[name]})
	}
	return p.route()
}

// probe is the handler of both routes.
type probe struct {
	path      string
	readiness bool
	checks    []*check
	logger    atomic.Pointer[slog.Logger] // of the last application that it was passed to
}

func (p *probe) route() mvc.Component {
	if !strings.HasPrefix(p.path, "/") {
		return mvc.Handle("GET /"+p.path, p) // Install reports it, and mvc.Handle need not
	}
	return mvc.Handle("GET "+p.path, p)
}

// PublicByDefault exempts the route from needing a security tag.
func (*probe) PublicByDefault() {}

// NeverShed exempts the route from filter.Shed.
func (*probe) NeverShed() {}

// Install reports what is wrong with the arguments.
func (p *probe) Install(s *mvc.Setup) {
	p.logger.Store(s.Config().Logger)
	if !strings.HasPrefix(p.path, "/") || strings.ContainsAny(p.path, "{*") {
		s.Refuse("%q is not a plain path; write one such as /healthz, without a method or a variable", p.path)
	}
	for _, c := range p.checks {
		if c.name == "" {
			s.Refuse("a check has no name; give it one, such as \"database\"")
		}
		if c.run == nil {
			s.Refuse("the check %q is nil; pass a function, such as db.PingContext", c.name)
		}
	}
}

func (p *probe) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if problem := p.examine(r); problem != nil {
		problem.Status, problem.Title = http.StatusServiceUnavailable, http.StatusText(http.StatusServiceUnavailable)
		respond(w, problem.Status, "application/problem+json", problem)
		return
	}
	respond(w, http.StatusOK, "application/json", map[string]string{"status": "ok"})
}

// examine returns why the probe fails, or nil.
func (p *probe) examine(r *http.Request) *mvc.Problem {
	if !p.readiness {
		return nil
	}
	var failed []string
	if !mvc.Stopping(r.Context()) {
		failed = p.runChecks(r)
	}
	switch {
	case mvc.Stopping(r.Context()): // it may have begun during the checks
		return &mvc.Problem{Detail: "The server is stopping."}
	case len(failed) > 0:
		return &mvc.Problem{Detail: "These checks failed: " + strings.Join(failed, ", ") + ".", Extensions: map[string]any{"failed": failed}}
	default:
		return nil
	}
}

// runChecks runs all the checks at once, logs their errors, and returns the names of those that failed.
func (p *probe) runChecks(r *http.Request) (failed []string) {
	ctx := r.Context()
	if mvc.ExchangeOf(r).Tag("timeout") == "" {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, defaultTimeout)
		defer cancel()
	}
	calls := make([]*call, len(p.checks))
	for i, c := range p.checks {
		calls[i] = c.start(ctx)
	}
	for i, c := range p.checks {
		if err := calls[i].wait(ctx); err != nil {
			failed = append(failed, c.name)
			p.log().ErrorContext(ctx, "a readiness check failed", "check", c.name, "error", err)
		}
	}
	return failed
}

func (p *probe) log() *slog.Logger {
	if logger := p.logger.Load(); logger != nil {
		return logger
	}
	return slog.Default()
}

func respond(w http.ResponseWriter, status int, mediaType string, body any) {
	w.Header().Set("Content-Type", mediaType)
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has left
}
