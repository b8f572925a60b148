//go:build !linux

package redistest

import (
	"os/exec"
	"testing"
)

// dieWithParent does nothing on this platform, so only the test's clean-up ends a server.
func dieWithParent(*exec.Cmd) {}

// Freeze skips the test.
func (s *Server) Freeze(t testing.TB) (thaw func()) {
	t.Skip("this test freezes a process, which it can do only on Linux")
	return nil
}
