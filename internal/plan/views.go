package plan

import (
	"io"
	"net/url"
	"reflect"
	"strings"

	"github.com/mvc/mvc/web"
)

// The prefixes of view names that are not views.
const (
	RedirectPrefix = "redirect:"
	ForwardPrefix  = "forward:"
)

// IsRedirectOrForward reports whether a view name redirects or forwards.
func IsRedirectOrForward(name string) bool {
	return strings.HasPrefix(name, RedirectPrefix) || strings.HasPrefix(name, ForwardPrefix)
}

// ForwardTarget parses what follows "forward:".
func ForwardTarget(target string) (*url.URL, bool) {
	to, err := url.Parse(target)
	return to, err == nil && to.Scheme == "" && to.Host == "" && to.Path != ""
}

// Redirect is the view of a redirect. It has no body: the renderer knows the
// type, checks the target and sets Location.
type Redirect struct {
	Target   string
	External bool // may leave this site
}

// ContentType returns "".
func (Redirect) ContentType() string { return "" }

// Render writes nothing.
func (Redirect) Render(io.Writer, *web.Exchange, any) error { return nil }

// Form is what the check of views knows of a bound struct.
type Form struct {
	Type reflect.Type
	// IsPosted says that it has fields with a form tag.
	IsPosted bool
	// Names are those of its form and query fields, at any depth and without rows.
	Names []string
	// Takes reports whether a key, such as lines[0].qty, fills a field.
	Takes func(key string) bool
}

// Forms returns the Form of a type, or nil if it is not a bound struct.
type Forms func(reflect.Type) *Form
