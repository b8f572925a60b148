// Package wiring declares what mvc.New asks of packages render and exceptions.
// Applications import those two packages, so their implementations are
// unexported, and these interfaces keep the methods out of their documentation.
package wiring

import (
	"io/fs"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Renderer writes the results of one application. It is implemented, and its
// methods are described, in package render.
type Renderer interface {
	frame.Renderer
	Compile(m *plan.Method, body plan.Body, advised bool) Output
	Static(fsys fs.FS, route *plan.Route) frame.Step
	ShowsCause(f *frame.Frame, status int) bool
	ViewText(f *frame.Frame, name string, data any) ([]byte, error)

	// These check views at start-up.
	CheckView(name string, report diag.Reporter)
	LacksView(name string) bool
	WarnOfTemplates(app *Application)
}

// Application is what the check of templates needs to know of the rest.
type Application struct {
	Settings   *plan.Settings
	Components []*component.Component
	Handlers   []*frame.Handler // one for each route
	// OwnView returns the view that a route shows unless its result names another, or "".
	OwnView  func(*plan.Route) (name string, isDefault bool)
	Forms    plan.Forms
	Findings *diag.List
}

// Output is the ways to write the results of one method. All but Render may be nil.
type Output struct {
	// Render is the general path's step, which writes the frame's result.
	Render frame.Step
	// Vary is frame.Steps.Vary.
	Vary func(*frame.Frame)
	// CheckAccept fails with 406 before the method runs, where its type tells.
	CheckAccept frame.Step
	// Direct and Frameless are the writers of the fast paths.
	Direct    frame.DirectWriter
	Frameless *frame.FramelessWriter
}

// Exceptions resolves the errors of one application. It is implemented, and its
// methods are described, in package exceptions.
type Exceptions interface {
	// These are called at start-up.
	AddMethods(components []*component.Component, compile func(*plan.Method) frame.Steps)
	ListNearest(find func(*frame.Frame) []plan.NearRoute)

	// These respond to a request that has failed.
	Resolve(f *frame.Frame, err error)
	ResolveByDefault(f *frame.Frame, err error)

	// These say what the response would be.
	CarriesStatus(err error) bool
	ProblemOf(f *frame.Frame, err error) *web.Problem
	Walk(f *frame.Frame, resolver func(web.ExceptionResolver), methods, statuses func())
}
