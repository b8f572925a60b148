// Go has no FIPS 140 mode under the purego tag.

//go:build !purego

package redisstore_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestTheStoreWorksWhereSHA1IsForbidden(t *testing.T) {
	t.Parallel()
	const test = "TestInstancesShareFlashLocaleAndTheme"
	again := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.run=^"+test+"$") //nolint:gosec // this test's own program
	again.Env = append(os.Environ(), "GODEBUG=fips140=only")
	if out, err := again.CombinedOutput(); err != nil || !strings.Contains(string(out), test) {
		t.Errorf("%v\n%s", err, out)
	}
}
