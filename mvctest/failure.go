package mvctest

import (
	"fmt"
	"net/http"
	"strings"
	"unicode"
	"unicode/utf8"
)

// How many bytes of the response's body, and of one value, a failure shows.
const (
	bodyLimit  = 1000
	valueLimit = 200
)

func (r *Response) errorf(format string, args ...any) {
	r.t.Helper()
	r.t.Errorf("%s", r.failure(fmt.Sprintf(format, args...)))
}

func (r *Response) fatalf(format string, args ...any) {
	r.t.Helper()
	r.t.Fatalf("%s", r.failure(fmt.Sprintf(format, args...)))
}

// failure formats a failed check: the request line, the complaint and then the response.
func (r *Response) failure(complaint string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s %s: %s\n", r.method, clip(r.target, valueLimit), complaint)
	b.WriteString(strings.TrimSpace(fmt.Sprintf("response: %d %s", r.Status, http.StatusText(r.Status))))
	for _, name := range []string{"Content-Type", "Location"} {
		if value := r.Header.Get(name); value != "" {
			fmt.Fprintf(&b, "\n%s: %s", name, value)
		}
	}
	switch body := clip(r.Body, bodyLimit); {
	case body == "":
		b.WriteString("\n(no body)")
	case isText(body):
		b.WriteString("\n" + strings.TrimRight(body, "\r\n"))
	default:
		fmt.Fprintf(&b, "\n%q", clip(r.Body, valueLimit))
	}
	return b.String()
}

func isText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return unicode.IsControl(r) && !unicode.IsSpace(r)
	})
}

// clip returns s, or at most limit bytes of it and a note of what is left out.
func clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	end := runeStart(s, limit)
	return fmt.Sprintf("%s... (%d more bytes)", s[:end], len(s)-end)
}

// runeStart returns the start of the character that holds s[i].
func runeStart(s string, i int) int {
	for start := i; start >= 0 && start > i-utf8.UTFMax; start-- {
		if utf8.RuneStart(s[start]) {
			return start
		}
	}
	return i
}

// describeTexts shows two unequal bodies, starting late enough that clipping
// cannot hide where they differ.
func describeTexts(want, got string) string {
	same := 0
	for same < len(want) && same < len(got) && want[same] == got[same] {
		same++
	}
	if same < valueLimit/2 {
		return fmt.Sprintf("want body %q, got %q", clip(want, valueLimit), clip(got, valueLimit))
	}
	const lead = 20
	from := runeStart(want, same-lead)
	return fmt.Sprintf("from byte %d, want body %q, got %q",
		from, clip(want[from:], valueLimit), clip(got[from:], valueLimit))
}

func describePanic(value any, stack []byte) string {
	if value == http.ErrAbortHandler { // the server, too, compares by identity
		return "the handler aborted the connection (http.ErrAbortHandler)"
	}
	return fmt.Sprintf("the handler panicked: %v\n%s", value, stack)
}
