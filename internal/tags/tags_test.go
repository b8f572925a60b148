package tags_test

import (
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/tags"
)

func TestAKeyThatCannotBeSeenAsItIsIsMalformed(t *testing.T) {
	for _, tag := range []string{"\x16:\"\"", "\tquery:\"a\"", "\nquery:\"a\"", "query:\"a\"\u00a0validate:\"required\"", "va\u200blidate:\"required\""} {
		if set, err := tags.Parse(tag); err == nil || !strings.HasPrefix(err.Error(), "malformed tag at ") {
			t.Errorf("%q: got %q, %v", tag, set, err)
		}
	}
}
