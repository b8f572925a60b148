package plan

import (
	"io"

	"github.com/mvc/mvc/web"
)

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
