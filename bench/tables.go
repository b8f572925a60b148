//go:build !lean

package bench

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
	"github.com/gin-gonic/gin"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/bench/drive"
)

// Table is an API of any size, in which each resource has the same twenty routes.
type Table []string

// TableOf returns a Table of about that many routes.
func TableOf(routes int) Table {
	var t Table
	for i := range routes / len(resourceRoutes) {
		t = append(t, fmt.Sprintf("/api/v1/%s%d", resources[i%len(resources)], i/len(resources)))
	}
	return t
}

// Routes lists the table, resource by resource.
func (t Table) Routes() []Route {
	var routes []Route
	for _, resource := range t {
		for _, s := range resourceRoutes {
			routes = append(routes, Route{s.Method, resource + s.Path})
		}
	}
	return routes
}

// Scenario requests n of the table's routes in turn, which are spread over its
// resources and kinds of route.
func (t Table) Scenario(n int) drive.Scenario {
	s := drive.Scenario{Name: "table", Status: http.StatusNoContent}
	for i := range n {
		kind := i % len(resourceRoutes)
		resource := (i*len(t)/n + kind*len(t)/len(resourceRoutes)) % len(t)
		r := Route{resourceRoutes[kind].Method, t[resource] + resourceRoutes[kind].Path}
		s.Calls = append(s.Calls, drive.Call{Method: r.Method, Target: r.Example()})
	}
	return s
}

// MVC serves the table.
func (t Table) MVC() http.Handler {
	components := make([]any, len(t))
	for i, resource := range t {
		components[i] = mvc.Mount(resource, &mvcResource{})
	}
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, components...)
	if err != nil {
		panic(err)
	}
	return app
}

// Gin serves the table.
func (t Table) Gin() http.Handler {
	gin.SetMode(gin.ReleaseMode)
	r := gin.New()
	r.Use(gin.Recovery())
	for _, route := range t.Routes() {
		r.Handle(route.Method, route.ColonPath(), func(c *gin.Context) { c.Status(http.StatusNoContent) })
	}
	return r
}

// Huma serves the table.
func (t Table) Huma() http.Handler {
	mux := http.NewServeMux()
	api := humago.New(mux, huma.DefaultConfig("table", "1"))
	for _, r := range t.Routes() {
		op := huma.Operation{Method: r.Method, Path: r.Path}
		huma.Register(api, op, func(context.Context, *struct{}) (*struct{}, error) { return nil, nil })
	}
	return mux
}
