package redistest

import (
	"os/exec"
	"syscall"
	"testing"
)

// dieWithParent covers a test binary that ends without its clean-ups, as at a timeout.
func dieWithParent(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

// Freeze makes the server hang: it takes connections and commands and replies
// to none. After thaw it runs them.
func (s *Server) Freeze(t testing.TB) (thaw func()) {
	t.Helper()
	signal := func(sig syscall.Signal) {
		if err := s.process.Signal(sig); err != nil {
			t.Fatal(err)
		}
	}
	signal(syscall.SIGSTOP)
	return func() { signal(syscall.SIGCONT) }
}
