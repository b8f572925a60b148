package filter_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/filter"
)

func TestRequestID(t *testing.T) {
	const name = "X-Request-Id"
	c := shop(t, filter.RequestID(), filter.RequestID(), mvc.Handle("/id", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("In-Context", filter.RequestIDOf(r.Context()))
		w.Header()["In-Request"] = r.Header[name]
	})))
	idFor := func(sent ...string) string {
		res := c.Get("/id", headers(sent...))
		id := res.Header.Get(name)
		res.WantHeader("In-Context", id).WantHeader("In-Request", id)
		return id
	}
	for _, sane := range []string{"7", "0b9e4c1e-55a1-4c0b", "Root=1-abc/d+e_f.g:h", strings.Repeat("a", 128)} {
		if got := idFor(name, sane); got != sane {
			t.Errorf("got %q for %q", got, sane)
		}
	}
	made := map[string]bool{}
	for _, sent := range [][]string{
		nil, {name, ""}, {name, "a b"}, {name, `a"`}, {name, "<b>"}, {name, "é"}, {name, "a\nb"}, {name, strings.Repeat("a", 129)}, {name, "a", name, "b"},
	} {
		id := idFor(sent...)
		if len(id) != 26 || made[id] {
			t.Errorf("got %q for %q, want a new id", id, sent)
		}
		made[id] = true
	}
	c.Get("/nowhere", headers(name, "7")).WantStatus(404).WantHeader(name, "7")
	if id := filter.RequestIDOf(t.Context()); id != "" {
		t.Errorf("got %q outside a request", id)
	}
}

func TestRequestIDsDifferAndUseTheWholeAlphabet(t *testing.T) {
	c := shop(t, filter.RequestID())
	ids, letters := map[string]bool{}, map[rune]bool{}
	for range 200 {
		id := c.Get("/none").Header.Get("X-Request-Id")
		ids[id] = true
		for _, letter := range id {
			letters[letter] = true
		}
	}
	if len(ids) != 200 || len(letters) != 32 {
		t.Errorf("200 requests got %d ids, of %d letters", len(ids), len(letters))
	}
}
