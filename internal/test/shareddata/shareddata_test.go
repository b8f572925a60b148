package shareddata_test

import (
	"testing"

	"github.com/mvc/mvc/internal/test/shareddata"
)

// verdict records how a test was ended, without ending it.
type verdict struct {
	testing.TB
	ended string
}

func (v *verdict) Fatalf(string, ...any) { v.ended = "failed" }
func (v *verdict) Skipf(string, ...any)  { v.ended = "skipped" }

func TestMissingDataFailsOnlyUnderCI(t *testing.T) {
	for ci, want := range map[string]string{"true": "failed", "": "skipped"} {
		t.Setenv("CI", ci)
		v := &verdict{TB: t}
		shareddata.Glob(v, "no-such-folder/*.json")
		if v.ended != want {
			t.Errorf("CI=%q: the test %s, want %s", ci, v.ended, want)
		}
	}
}
