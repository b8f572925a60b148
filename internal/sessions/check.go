package sessions

import (
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/diag"
)

// Check reports settings under which sessions would not work.
func (m *Manager) Check(report diag.Reporter) {
	c := &m.Cookie
	if m.Idle < time.Second {
		report.Addf("IdleTimeout is %v; leave it 0 for the default, or write one such as 30 * time.Minute", m.Idle)
	}
	if m.Lifetime < time.Second {
		report.Addf("Lifetime is %v; leave it 0 for the default, or write one such as 12 * time.Hour", m.Lifetime)
	}
	if err := c.Valid(); err != nil {
		report.Addf("the cookie cannot be sent: %w; mend CookieName, Path or Domain", err)
	}
	if !strings.HasPrefix(c.Path, "/") {
		report.Addf("browsers ignore the Path %q; write %q", c.Path, "/"+c.Path)
	}
	name := strings.ToLower(c.Name) // browsers know the prefixes in any case
	switch host := strings.HasPrefix(name, "__host-"); {
	case c.Name == MarkerName:
		report.Addf("the cookie %q is the flash's; choose another CookieName", c.Name)
	case !c.Secure && (host || strings.HasPrefix(name, "__secure-") || c.SameSite == http.SameSiteNoneMode):
		report.Addf("browsers refuse such a cookie unless it is Secure; set Secure")
	case host && (c.Path != "/" || c.Domain != ""):
		report.Addf("browsers refuse a __Host- cookie with a Path or a Domain; leave both empty")
	}
}
