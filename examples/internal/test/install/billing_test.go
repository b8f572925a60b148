//go:build !race

package install

import (
	"strings"
	"testing"

	"github.com/mvc/mvc/examples/internal/test/programtest"
	"github.com/mvc/mvc/mvctest"
)

// checkBilling installs Billing in an empty folder by the commands in its README, and
// asks for what needs its embedded files, its database and the add-ons.
func checkBilling(t *testing.T, u *user) {
	t.Helper()
	u.dir = t.TempDir()
	for command := range strings.Lines(installCommands(t)) {
		words := strings.Fields(command)
		u.run(words[0], words[1:]...)
	}
	server := programtest.Program(u.installed("billing")).Start(t, t.TempDir())
	var key string
	for found := false; !found; {
		key, found = strings.CutPrefix(server.Line(t), "KEY=")
	}
	const invoice = "/tenants/demo/invoices/inv_1"
	c := mvctest.New(t, server)
	c.Get(invoice).WantStatus(401)
	c.Get(invoice, mvctest.Header("X-API-Key", key)).WantStatus(200).WantJSONAt("total", "181.24")
	c.Get("/docs").WantStatus(200).WantBodyContains("swagger-ui")
	c.Get("/readyz").WantStatus(200)
}

// installCommands returns the first block of commands under the README's heading.
func installCommands(t *testing.T) string {
	t.Helper()
	_, section, _ := strings.Cut(read(t, checkout, "examples/billing/README.md"), "## Installing it\n")
	_, block, _ := strings.Cut(section, "```sh\n")
	commands, _, found := strings.Cut(block, "```")
	if !found {
		t.Fatal(`Billing's README has no commands under "Installing it"`)
	}
	return commands
}
