package main

import (
	"context"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Home serves the first page.
type Home struct {
	mvc.Controller `security:"staff:reception"`

	_ mvc.Get `path:"/" handler:"Show" view:"home" name:"home"`

	Store *store.Store
}

// Show returns the template's dot.
func (c *Home) Show(ctx context.Context) (store.Summary, error) { return c.Store.Summary(ctx) }
