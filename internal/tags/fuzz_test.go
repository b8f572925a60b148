package tags_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/tags"
)

// FuzzTag holds that package reflect reads an accepted tag as we do, since other
// code reads the same tags with it, and that the pairs are read again when written.
func FuzzTag(f *testing.F) {
	for _, seed := range []string{
		`path:"/{id:\\d+}" handler:"Show"`, ` a:"1"b:"\u00e9\"" `, `a:"1", b:"2"`, `a: "1"`, `a:"\d"`, `a:"1" a:"2"`, `a:"`, `a:"1"` + "\n",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		set, err := tags.Parse(text)
		if err != nil {
			if !strings.Contains(err.Error(), "; ") {
				t.Fatalf("the error lacks a fix: %v", err)
			}
			return
		}
		var written strings.Builder
		for _, pair := range set {
			if want, ok := reflect.StructTag(text).Lookup(pair.Key); !ok || want != pair.Value {
				t.Fatalf("%q: %q is %q, but to package reflect it is %q, %t", text, pair.Key, pair.Value, want, ok)
			}
			fmt.Fprintf(&written, "%s:%q ", pair.Key, pair.Value)
		}
		if again, err := tags.Parse(written.String()); err != nil || !slices.Equal(again, set) {
			t.Fatalf("%q gave %q, %v; want %q", written.String(), again, err, set)
		}
	})
}
