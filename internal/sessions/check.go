package sessions

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/mistake"
)

// Check reports settings under which sessions would not work.
func (m *Manager) Check(report mistake.Reporter) {
	c := &m.Cookie
	if m.Idle < 0 || m.Lifetime < 0 {
		report.Addf("a duration is negative; leave it 0 for the default, or raise it")
	}
	if err := c.Valid(); err != nil {
		report.Addf("the cookie cannot be sent: %w; mend CookieName, Path or Domain", err)
	}
	switch host := strings.HasPrefix(c.Name, "__Host-"); {
	case c.Name == markerName:
		report.Addf("the cookie %q is the flash's; choose another CookieName", c.Name)
	case !c.Secure && (host || strings.HasPrefix(c.Name, "__Secure-") || c.SameSite == http.SameSiteNoneMode):
		report.Addf("browsers refuse such a cookie unless it is Secure; set Secure")
	case host && (c.Path != "/" || c.Domain != ""):
		report.Addf("browsers refuse a __Host- cookie with a Path or a Domain; leave both empty")
	}
}
