package faults_test

import (
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
)

// errFault's text must reach the log, and never a client.
var errFault = errors.New("secret fault")

// scene is one application, and what can be seen of its requests.
type scene struct {
	dir string // of temporary files
	log witness.Log
	app http.Handler

	fault   atomic.Pointer[fault]
	struck  atomic.Int32
	entered atomic.Int32 // requests
	left    atomic.Int32
	readers atomic.Int32 // that have been returned and not closed
	spilled atomic.Bool  // a request has had a temporary file

	mu          sync.Mutex
	completions []error
}

// fault is what happens at a place, each time that it is reached.
type fault struct {
	place  string
	happen func() error
}

// current is the scene of the running test, for methods of values that the
// framework makes. So no test here is parallel.
var current atomic.Pointer[scene]

// reach is called by all user code, with the name of its place.
func reach(place string) error {
	s := current.Load()
	f := s.fault.Load()
	if f == nil || f.place != place {
		return nil
	}
	s.struck.Add(1)
	return f.happen()
}

// pass is reach for code that cannot return an error.
func pass(place string) { _ = reach(place) }

// newScene makes an application of everything(), after the given components.
func newScene(t *testing.T, config mvc.Config, components ...any) *scene {
	t.Helper()
	s := &scene{dir: t.TempDir()}
	current.Store(s)
	t.Setenv("TMPDIR", s.dir) // for net/http's own parser
	config.Logger, config.UploadMemoryBytes = slog.New(&s.log), 1
	// What net/http says, as of a second header or a panic that reached it, counts as a record too.
	before := slog.Default()
	slog.SetDefault(config.Logger)
	level := slog.SetLogLoggerLevel(slog.LevelError)
	t.Cleanup(func() { slog.SetDefault(before); slog.SetLogLoggerLevel(level) })
	app := apptest.New(t, config, slices.Concat([]any{observer{s}}, components, everything())...)
	s.app = app
	s.log.Want(t)
	return s
}

// onStage serves the current scene.
func onStage(w http.ResponseWriter, r *http.Request) {
	s := current.Load()
	s.entered.Add(1)
	defer s.left.Add(1)
	s.app.ServeHTTP(w, r)
}

// observer is the outermost interceptor.
type observer struct{ *scene }

func (o observer) AfterCompletion(_ *mvc.Exchange, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.completions = append(o.completions, err)
}

func (s *scene) files() []os.DirEntry {
	entries, _ := os.ReadDir(s.dir) // if it cannot be read, no test finds a spilled file
	return entries
}

// outcome is everything that a test expects of one request.
type outcome struct {
	status int
	logged []string // a text for each record
	// completions has, for each call of AfterCompletion, whether it saw an error.
	completions []bool
}

func (o outcome) checkResponse(t *testing.T, got response) {
	t.Helper()
	if got.status != o.status {
		t.Errorf("the response is %d %.200q (%v), want %d", got.status, got.body, got.err, o.status)
	}
	if got.status < http.StatusBadRequest {
		return
	}
	var problem mvc.Problem
	switch kind := got.header.Get("Content-Type"); {
	case strings.Contains(got.body, errFault.Error()) || strings.Contains(got.body, partial):
		t.Errorf("the response shows too much: %q", got.body)
	case strings.HasPrefix(kind, "text/html"):
		if !strings.Contains(got.body, http.StatusText(got.status)) {
			t.Errorf("the page does not name the status: %q", got.body)
		}
	case kind != "application/problem+json" || json.Unmarshal([]byte(got.body), &problem) != nil || problem.Status != got.status:
		t.Errorf("the response is not one problem: %s %q", kind, got.body)
	}
}

// watch begins to watch one request. The function that it returns waits for
// that to end, and checks what it has left behind.
func (s *scene) watch(t *testing.T) func(outcome) {
	before, entered := goroutines(), s.entered.Load()
	return func(want outcome) {
		t.Helper()
		if !eventually(func() bool { return s.left.Load() > entered }) {
			t.Fatalf("the request has not ended:\n%s", newGoroutines(before))
		}
		if n := s.entered.Load() - entered; n != 1 {
			t.Errorf("the application got %d requests", n)
		}
		if !eventually(func() bool { return newGoroutines(before) == "" }) {
			t.Errorf("goroutines are left:\n%s", newGoroutines(before))
		}
		if files := s.files(); len(files) > 0 {
			t.Errorf("temporary files are left: %v", files)
		}
		if n := s.readers.Swap(0); n != 0 {
			t.Errorf("%d more readers were opened than closed", n)
		}
		s.log.Want(t, want.logged...)
		s.mu.Lock()
		defer s.mu.Unlock()
		if !slices.EqualFunc(s.completions, want.completions, func(err error, want bool) bool { return (err != nil) == want }) {
			t.Errorf("AfterCompletion saw %v, want errors: %v", s.completions, want.completions)
		}
		s.completions = nil
	}
}

// connRead is the frame through which net/http's own goroutines wait on an open connection.
var connRead = regexp.MustCompile(`.*/internal/server\.\(\*conn\)\.Read\(.*\n.*`)

// goroutines returns the stacks of those that run or were started by this
// module, or by http.ServeContent on its behalf, by their names.
func goroutines() map[string]string {
	dump := make([]byte, 64<<10)
	n := runtime.Stack(dump, true)
	for ; n == len(dump); n = runtime.Stack(dump, true) {
		dump = make([]byte, 2*n)
	}
	stacks := map[string]string{}
	for stack := range strings.SplitSeq(string(dump[:n]), "\n\n") {
		ours := strings.Contains(connRead.ReplaceAllString(stack, ""), "mvc/mvc") || strings.Contains(stack, "http.serveContent")
		// The server's own two may yet be starting, and the client's read the test's connections.
		exempt := strings.Contains(stack, "(*Server).Serve(") || strings.Contains(stack, "faults_test.serve.func") || strings.Contains(stack, "(*line).")
		if name, _, _ := strings.Cut(stack, " ["); ours && !exempt {
			stacks[name] = stack
		}
	}
	return stacks
}

func newGoroutines(before map[string]string) (stacks string) {
	for name, stack := range goroutines() {
		if before[name] == "" {
			stacks += stack + "\n\n"
		}
	}
	return stacks
}
