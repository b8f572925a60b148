package mvctest_test

import (
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strings"
	"testing"
)

// spy is a testing.TB that records failures, and the function that package
// testing would blame for each.
type spy struct {
	testing.TB
	helpers  map[string]bool
	failures []string
	blamed   string
	fatal    bool
}

// observe runs test under a spy, on a goroutine that a fatal failure may end.
func observe(test func(t testing.TB)) *spy {
	s := &spy{helpers: map[string]bool{}}
	done := make(chan struct{})
	go func() {
		defer close(done)
		test(s)
	}()
	<-done
	return s
}

// callers returns the frames above the method of spy that calls it.
func callers() *runtime.Frames {
	pcs := make([]uintptr, 32)
	return runtime.CallersFrames(pcs[:runtime.Callers(3, pcs)])
}

func (s *spy) Helper() {
	frame, _ := callers().Next()
	s.helpers[frame.Function] = true
}

func (s *spy) Errorf(format string, args ...any) { s.record(callers(), fmt.Sprintf(format, args...)) }

func (s *spy) Fatalf(format string, args ...any) {
	s.record(callers(), fmt.Sprintf(format, args...))
	s.fatal = true
	runtime.Goexit()
}

func (s *spy) record(frames *runtime.Frames, failure string) {
	frame, _ := frames.Next()
	for s.helpers[frame.Function] {
		frame, _ = frames.Next()
	}
	s.failures, s.blamed = append(s.failures, failure), frame.File
}

// wantFailure checks for one failure, blamed on a test's line, that has want as
// its first lines. An empty want stands for no failure.
func (s *spy) wantFailure(t *testing.T, want string, fatal bool) {
	t.Helper()
	if want == "" {
		if len(s.failures) > 0 {
			t.Errorf("failures = %q, want none", s.failures)
		}
		return
	}
	if len(s.failures) != 1 || !strings.HasPrefix(s.failures[0]+"\n", want+"\n") {
		t.Fatalf("failures:\n%s\nwant one that begins:\n%s", strings.Join(s.failures, "\n---\n"), want)
	}
	if s.fatal != fatal {
		t.Errorf("fatal = %v, want %v", s.fatal, fatal)
	}
	if !strings.HasSuffix(s.blamed, "_test.go") {
		t.Errorf("the failure is blamed on %s, want the caller", s.blamed)
	}
}

func responding(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }
}
