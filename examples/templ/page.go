package main

import (
	"io"

	"github.com/a-h/templ"

	"github.com/mvc/mvc"
)

// Page makes any templ component a [mvc.View]. Like every view it is buffered,
// so a component that fails halfway gives an error page and not a partial one.
type Page struct {
	Component templ.Component
}

// ContentType is that of HTML.
func (Page) ContentType() string { return "text/html; charset=utf-8" }

// Render ignores the data, as a component already holds its own.
func (p Page) Render(w io.Writer, x *mvc.Exchange, _ any) error {
	return p.Component.Render(x.Context(), w)
}
