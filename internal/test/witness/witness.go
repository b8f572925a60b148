// Package witness lets tests see what an application says to its operator: the
// mistakes of start-up, and the log.
package witness

import (
	"context"
	"errors"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
)

var lineNumber = regexp.MustCompile(`\.go:\d+`)

// WantMistakes checks that err, from mvc.New, lists exactly the given
// mistakes, whose positions have no line numbers.
func WantMistakes(t testing.TB, err error, want ...string) {
	t.Helper()
	WantRewritten(t, err, lineNumber, ".go", want...)
}

// WantRewritten is WantMistakes with each match of noise replaced. An error that
// is no list counts as one mistake.
func WantRewritten(t testing.TB, err error, noise *regexp.Regexp, replacement string, want ...string) {
	t.Helper()
	var all []error
	var list interface{ Unwrap() []error }
	if errors.As(err, &list) {
		all = list.Unwrap()
	} else if err != nil {
		all = []error{err}
	}
	var got []string
	for _, each := range all {
		got = append(got, noise.ReplaceAllString(each.Error(), replacement))
	}
	if !slices.Equal(got, want) {
		t.Errorf("mistakes:\n got: %s\nwant: %s", strings.Join(got, "\n      "), strings.Join(want, "\n      "))
	}
}

// Log is a slog.Handler that keeps each record as a line of its message and
// its attributes, in the form key=value. Its zero value is ready for use.
type Log struct {
	mu    sync.Mutex
	lines []string
}

// Enabled takes records of warnings and errors.
func (*Log) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }

// WithAttrs returns l.
func (l *Log) WithAttrs([]slog.Attr) slog.Handler { return l }

// WithGroup returns l.
func (l *Log) WithGroup(string) slog.Handler { return l }

// Handle keeps the record.
func (l *Log) Handle(_ context.Context, r slog.Record) error {
	line := r.Message
	for attr := range r.Attrs {
		line += " " + attr.String()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lines = append(l.lines, line)
	return nil
}

// Want checks that since the last call there has been one record for each of
// texts, which contains it. It returns those records.
func (l *Log) Want(t testing.TB, texts ...string) []string {
	t.Helper()
	l.mu.Lock()
	defer l.mu.Unlock()
	lines := l.lines
	l.lines = nil
	if !slices.EqualFunc(lines, texts, strings.Contains) {
		t.Errorf("log:\n got: %q\nwant records with: %q", lines, texts)
	}
	return lines
}

// WantWarnings checks that app.Check lists exactly the given warnings, whose
// positions have no line numbers.
func WantWarnings(t testing.TB, app interface{ Check() error }, want ...string) {
	t.Helper()
	WantMistakes(t, app.Check(), want...)
}
