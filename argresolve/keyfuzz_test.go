package argresolve_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type shelf struct {
	Label  string           `form:"label"`
	Rows   []shelf          `form:"rows"`
	Named  map[string]shelf `form:"named"`
	Secret string
}

func (s shelf) hasSecret() bool {
	found := s.Secret != ""
	for _, inner := range s.Rows {
		found = found || inner.hasSecret()
	}
	for _, inner := range s.Named {
		found = found || inner.hasSecret()
	}
	return found
}

// onlyInBodies finds what has a meaning in a body alone: the traces of an editor,
// the signs of UTF-16 and of JSON, and the name of a charset.
var onlyInBodies = regexp.MustCompile(`^[\s\x{feff}{]|\s$|\x00|_charset_`)

// FuzzKeySpellings holds that the three spellings of a key fill one field, that
// rows are in the order of their indices, that a query and a body bind alike, and
// that no key reaches a field without a tag.
func FuzzKeySpellings(f *testing.F) {
	f.Add("rows[0].Secret=x&named.a[rows][3].label=b&_rows=1", "key", "é &=", uint64(9), uint64(10))
	f.Add("Secret=1&rows[01]label=x&named[]=&rows[-1].label=%zz", "a.b[", "", uint64(1<<63), uint64(0))
	controller := &apptest.Takes[shelf]{}
	app := apptest.New(f, mvc.Config{}, mvc.Mount("/x", controller))
	bind := func(method, text string) (int, shelf) {
		r, w := httptest.NewRequest(method, "/x", nil), httptest.NewRecorder()
		if r.URL.RawQuery = text; method == http.MethodPost {
			r = httptest.NewRequest(method, "/x", strings.NewReader(text))
			r.Header.Set("Content-Type", apptest.FormType)
		}
		controller.Got = shelf{}
		app.ServeHTTP(w, r)
		return w.Code, controller.Got
	}
	f.Fuzz(func(t *testing.T, text, key, label string, i, j uint64) {
		status, got := bind(http.MethodGet, text)
		if status != http.StatusNoContent && status != http.StatusBadRequest || got.hasSecret() {
			t.Fatalf("%q: %d %+v", text, status, got)
		}
		if !onlyInBodies.MatchString(text) {
			if posted, again := bind(http.MethodPost, text); posted != status || !reflect.DeepEqual(again, got) {
				t.Fatalf("%q: %d %+v as a query, %d %+v as a body", text, status, got, posted, again)
			}
		}

		if i == j || key == "" || strings.Contains(key, "]") || !utf8.ValidString(key) || !utf8.ValidString(label) {
			return
		}
		want := shelf{Named: map[string]shelf{key: {Rows: []shelf{{Label: label}, {Label: "last"}}}}}
		spellings := []string{"named[%s].rows[%d].label", "named[%s][rows][%03d][label]"}
		if !strings.ContainsAny(key, ".[") {
			spellings = append(spellings, "named.%s.rows.%d.label")
		}
		for _, spelling := range spellings {
			sent := url.Values{fmt.Sprintf(spelling, key, min(i, j)): {label}, fmt.Sprintf(spellings[0], key, max(i, j)): {"last"}}.Encode()
			if status, got := bind(http.MethodPost, sent); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s: %d %+v, want %+v", sent, status, got, want)
			}
		}
	})
}
