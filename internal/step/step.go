// Package step is what package mvc asks of the two steps whose packages
// applications import. As interfaces here, these methods stay out of the API
// and the documentation of render and exceptions.
package step

import (
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Render writes the results of one application. Its methods are described in
// package render.
type Render interface {
	// What writes a result.
	Compile(m *plan.Method, body plan.Body, advised bool) (render, admit plan.Step)
	Direct(m *plan.Method, body plan.Body) plan.Direct
	plan.Renderer
	ShowsCause(f *plan.Frame, status int) bool

	// What start-up checks.
	CheckView(name string, report diag.Reporter)
	Lacks(name string) bool
	WarnOfUnknown(app *plan.Settings, function string, known func(string) bool)
}

// Exceptions answers the failed requests of one application. Its methods are
// described in package exceptions.
type Exceptions interface {
	// What start-up adds.
	AddMethods(components []*component.Component, compile func(*plan.Method) plan.Steps)
	ListNearest(find func(*plan.Frame) []plan.NearRoute)

	// What answers an error.
	Answer(f *plan.Frame, err error)
	AnswerPlainly(f *plan.Frame, err error)

	// What foretells the answer.
	CarriesStatus(err error) bool
	ProblemOf(f *plan.Frame, err error) *web.Problem
	Walk(f *plan.Frame, resolver func(web.ExceptionResolver), methods, statuses func())
}
