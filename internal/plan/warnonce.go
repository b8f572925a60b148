package plan

import (
	"context"
	"log/slog"
	"strings"
	"sync"
)

// A client's text can become the subject of a warning, so both the number of
// subjects that are remembered and their length are bounded.
const (
	maxSubjects     = 200 // for each message
	maxSubjectBytes = 200
)

// warned has, for each message of WarnOnce, the subjects that it has been logged for.
type warned struct {
	mu       sync.RWMutex
	subjects map[string]map[subject]bool
}

// subject is a name, and the place where it was used.
type subject struct{ place, name string }

// add reports whether the subject is new for message, and there was room for it.
func (w *warned) add(message string, s subject) bool {
	isSettled := func() bool { return w.subjects[message][s] || len(w.subjects[message]) == maxSubjects }
	w.mu.RLock()
	settled := isSettled()
	w.mu.RUnlock()
	if settled {
		return false
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if isSettled() {
		return false
	}
	if w.subjects == nil {
		w.subjects = map[string]map[subject]bool{}
	}
	if w.subjects[message] == nil {
		w.subjects[message] = map[subject]bool{}
	}
	// A copy, as the name may be a piece of a request, which it would keep alive.
	w.subjects[message][subject{s.place, strings.Clone(s.name)}] = true
	return true
}

// WarnOnce logs a mistake that only a request shows, once for each name and place.
// message is a constant, and place is a template's position, a pattern or "".
func (a *Settings) WarnOnce(ctx context.Context, message, place, name string) {
	if len(name) > maxSubjectBytes {
		name = strings.ToValidUTF8(name[:maxSubjectBytes], "")
	}
	if !a.IsFirstWarning(message, place, name) {
		return
	}
	attrs := []slog.Attr{slog.String("app", a.Name), slog.String("name", name)}
	if place != "" {
		attrs = append(attrs, slog.String("at", place))
	}
	a.Log().LogAttrs(ctx, slog.LevelWarn, message, attrs...)
}

// IsFirstWarning reports whether WarnOnce would log, and counts that as done. It is for a
// caller that writes its own line, and has bounded the length of name.
func (a *Settings) IsFirstWarning(message, place, name string) bool {
	return a.warned.add(message, subject{place, name})
}
