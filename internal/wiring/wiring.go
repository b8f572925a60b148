// Package wiring is what package mvc asks of the two steps whose packages
// applications import. As interfaces here, these methods stay out of the API
// and the documentation of render and exceptions.
package wiring

import (
	"io/fs"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Renderer writes the results of one application. Its methods are described in
// package render.
type Renderer interface {
	// What writes a result.
	Compile(m *plan.Method, body plan.Body, advised bool) (render, admit frame.Step)
	Direct(m *plan.Method, body plan.Body) frame.Direct
	frame.Renderer
	Static(fsys fs.FS, cacheControl string) frame.Step
	ShowsCause(f *frame.Frame, status int) bool

	// What start-up checks.
	CheckView(name string, report diag.Reporter)
	Lacks(name string) bool
	WarnOfUnknown(app *plan.Settings, function string, known func(string) bool)
}

// Exceptions answers the failed requests of one application. Its methods are
// described in package exceptions.
type Exceptions interface {
	// What start-up adds.
	AddMethods(components []*component.Component, compile func(*plan.Method) frame.Steps)
	ListNearest(find func(*frame.Frame) []plan.NearRoute)

	// What answers an error.
	Answer(f *frame.Frame, err error)
	AnswerPlainly(f *frame.Frame, err error)

	// What foretells the answer.
	CarriesStatus(err error) bool
	ProblemOf(f *frame.Frame, err error) *web.Problem
	Walk(f *frame.Frame, resolver func(web.ExceptionResolver), methods, statuses func())
}
