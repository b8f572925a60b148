package render

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/render/internal/templates"
)

// Helper returns a component that gives the application's templates a function.
//
// If the function's first parameter is a *mvc.Exchange, it gets the request's. If it is
// an mvc.Locale, it gets the user's language and time zone, and so also works in
// App.Render, where there is no request. A template passes the other arguments.
// The function returns one value, or a value and an error.
//
// The value is escaped, and the error fails the page. See [CheckLiteral] to check the
// arguments at start-up.
//
// A helper of an add-on or of a parent gives way to the application's function of the
// same name. The application may replace locale, query, absurl and nonce, but not attr,
// url, date, msg, theme, flash or field.
func Helper(name string, function any, options ...HelperOption) any {
	h := &helper{}
	h.Site = diag.Caller(fmt.Sprintf("render.Helper(%q)", name))
	for _, option := range options {
		if option != nil {
			option(h)
		}
	}
	h.function, h.Err = templates.NewHelper(name, function, h.literals)
	return h
}

// HelperOption changes how a [Helper] works.
type HelperOption func(*helper)

// CheckLiteral has start-up call check wherever a template writes a string literal as the
// helper's argument at index. That counts from 0, and only what a template passes. An
// error stops start-up, with the file and the line.
func CheckLiteral(index int, check func(text string) error) HelperOption {
	return func(h *helper) { h.literals = append(h.literals, templates.LiteralCheck{Index: index, Check: check}) }
}

// helper is the component of Helper.
type helper struct {
	component.Origin
	function *templates.Helper
	literals []templates.LiteralCheck
}

// helpers are those that count in one application.
type helpers struct{ chosen []*component.Component }

// chooseHelpers keeps one helper of each name: the user's before an add-on's,
// and the application's own before a parent's. It reports a tie.
func chooseHelpers(components []*component.Component) *helpers {
	var all []*component.Component
	for _, c := range components {
		if _, ok := component.As[*helper](c); ok {
			all = append(all, c)
		}
	}
	slices.SortStableFunc(all, compareHelpers)
	hs := new(helpers)
	for _, c := range all {
		switch first := hs.named(functionOf(c).Name); {
		case first == nil:
			hs.chosen = append(hs.chosen, c)
		case compareHelpers(first, c) == 0:
			c.Report.Addf("%s has that name already; rename one", first.Site)
		}
	}
	return hs
}

func compareHelpers(a, b *component.Component) int {
	switch {
	case isAddedByAddon(a) == isAddedByAddon(b):
		return cmp.Compare(a.Depth, b.Depth)
	case isAddedByAddon(a):
		return 1
	default:
		return -1
	}
}

// isAddedByAddon reports whether the helper came through Setup.Add, which gives it no ID.
func isAddedByAddon(c *component.Component) bool { return c.ID < 0 }

func functionOf(c *component.Component) *templates.Helper { return c.Value.(*helper).function }

func (hs *helpers) named(name string) *component.Component {
	for _, c := range hs.chosen {
		if functionOf(c).Name == name {
			return c
		}
	}
	return nil
}

func (hs *helpers) functions() []*templates.Helper {
	var list []*templates.Helper
	for _, c := range hs.chosen {
		list = append(list, functionOf(c))
	}
	return list
}
