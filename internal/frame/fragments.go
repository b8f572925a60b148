package frame

import (
	"errors"
	"io"

	"github.com/mvc/mvc/web"
)

// Fragments is the View of a result that was returned as web.Fragments. Package render
// knows it, and renders the views that it names.
type Fragments struct{ Views web.Fragments }

// ContentType is that of a result without any fragment. Otherwise their views give it.
func (*Fragments) ContentType() string { return "text/html; charset=utf-8" }

// Render fails, as it has no view resolvers.
func (*Fragments) Render(io.Writer, *web.Exchange, any) error {
	return errors.New("mvc: the view of mvc.Fragments can be rendered only as a result's View; leave it there, or replace it")
}
