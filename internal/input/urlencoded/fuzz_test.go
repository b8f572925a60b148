package urlencoded_test

import (
	"net/url"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/input/urlencoded"
)

// FuzzQuery holds the pairs that are text to url.ParseQuery, and holds that no
// text has more pairs than the limit which it passes.
func FuzzQuery(f *testing.F) {
	for _, seed := range []string{"a=1&b=x+y&a=%C3%A9", "&&a&=b&c==&", "a=1;b=2", "a=%zz&%=1&a=2", "a=%FF&\xff=1", "é=é%2B"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		if strings.Count(raw, "&") > 1000 {
			return
		}
		text, got, count := urlencoded.Text{Raw: raw}, url.Values{}, 0
		for key, sent := range text.Pairs {
			count++
			if value, err := text.Decode(sent); err == nil {
				got.Add(key, value)
			}
		}
		if count > 0 && !text.Exceeds(count-1) {
			t.Fatalf("%q has %d pairs, but does not exceed %d", raw, count, count-1)
		}
		// ParseQuery drops the pairs that have a semicolon or a broken escape.
		want, broken := url.ParseQuery(strings.ReplaceAll(raw, ";", "%3B"))
		for key, values := range want {
			// A key that does not decode stays as it was sent, and so may look like one with a %.
			if !utf8.ValidString(key) || strings.Contains(key, "%") {
				continue
			}
			if first, _ := text.First(key); broken == nil && utf8.ValidString(values[0]) && first != values[0] {
				t.Fatalf("%q: the first %q is %q, want %q", raw, key, first, values[0])
			}
			if values = slices.DeleteFunc(values, func(v string) bool { return !utf8.ValidString(v) }); !slices.Equal(got[key], values) {
				t.Fatalf("%q: %q is %q, want %q", raw, key, got[key], values)
			}
		}
		for key := range got {
			if utf8.ValidString(key) && !strings.Contains(key, "%") && !want.Has(key) {
				t.Fatalf("%q: the key %q was not sent", raw, key)
			}
		}
	})
}
