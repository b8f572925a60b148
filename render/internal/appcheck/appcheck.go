// Package appcheck holds an application's templates against the rest of it.
//
// It works out from the handlers which types each view is shown with, and has
// package viewcheck walk the views by those types. On the way it judges the names
// that templates use for things outside them: routes, messages, model attributes
// and the fields of forms. All that it finds are warnings.
package appcheck

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"text/template/parse"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/render/internal/viewcheck"
)

// Input is a folder of templates in its application.
type Input struct {
	*wiring.Application
	Folder *templates.Folder
	// Resolve returns the views of the folder that a handler's view name is sure to lead to.
	Resolve func(name string) []string
	// Expected has the types of render.Expect, by view or view#block.
	Expected map[string][]reflect.Type
	// ModelKeys are those that the definitions of a bundle set.
	ModelKeys []string
	// IsShared says that the folder is a parent's, so that other applications show its views too.
	IsShared bool
}

// checker is the state of Check.
type checker struct {
	Input
	*showings
	views    []templates.Outline
	syntax   *syntax
	verdicts verdicts
	routes   *routeIndex
	forms    *formIndex

	// uses has what is known of each page that is walked.
	uses map[*viewcheck.Page]*use
	// The rest is of the current walk.
	use    *use
	markup markup
	link   link // the last call of url
}

// Check adds the warnings about a folder's templates to the application's, in the order of files and lines.
func Check(in Input) {
	c := &checker{Input: in, views: in.Folder.Outlines(), verdicts: verdicts{}, uses: map[*viewcheck.Page]*use{}}
	c.routes = indexRoutes(in.Application)
	c.showings = findShowings(in)
	c.forms = &formIndex{app: in.Application}
	c.syntax = readSyntax(c.views)

	visitor := viewcheck.Visitor{Begin: c.begin, Text: c.text, Print: c.print, Call: c.call}
	findings := viewcheck.Check(c.pages(), in.Folder.Functions().Signatures(), visitor)
	c.endWalk()
	c.judgeLiteralCalls()
	c.judgeDefines()

	findings = append(findings, c.verdicts.findings()...)
	viewcheck.Sort(findings)
	for _, f := range findings {
		if len(f.Views) == 0 || slices.ContainsFunc(f.Views, func(view string) bool { return !c.isOff(view) }) {
			in.Findings.At(diag.Site{Name: f.Position}).Warnf("%s%s", f.Message, c.seenIn(f))
		}
	}
}

// isOff reports whether render.Expect[any] is for a view or a block, or for the view that it is a part or a variant of.
func (c *checker) isOff(name string) bool {
	view, block, isBlock := strings.Cut(name, "#")
	return slices.ContainsFunc(c.outline(view).Names, func(view string) bool {
		return slices.Contains(c.Expected[view], anyType) || (isBlock && slices.Contains(c.Expected[view+"#"+block], anyType))
	})
}

// isInViewThatIsOff reports whether something is written in the own file of such a view.
func (c *checker) isInViewThatIsOff(s subject) bool {
	position := s.position()
	return slices.ContainsFunc(c.views, func(o templates.Outline) bool { return strings.HasPrefix(position, o.File+":") && c.isOff(o.View) })
}

func (c *checker) outline(view string) *templates.Outline {
	i, _ := slices.BinarySearchFunc(c.views, view, func(o templates.Outline, view string) int { return strings.Compare(o.View, view) })
	return &c.views[i]
}

// seenIn names a view for a finding in a layout or a partial, whose file does not tell it.
func (c *checker) seenIn(f viewcheck.Finding) string {
	if len(f.Views) == 0 {
		return ""
	}
	view, _, _ := strings.Cut(f.Views[0], "#")
	switch {
	case strings.HasPrefix(f.Position, c.outline(view).File+":"):
		return ""
	case len(f.Views) == 1:
		return " (in the view " + f.Views[0] + ")"
	default:
		return " (in the view " + f.Views[0] + " and others)"
	}
}

// pages lists what is to be walked: each view, each block that is shown by
// itself, and each block that nothing reaches, as only a request can name that.
func (c *checker) pages() []viewcheck.Page {
	var pages []viewcheck.Page
	var uses []*use
	reached := map[*parse.Tree]bool{}
	add := func(s templates.Outline, block string) {
		u := c.useOf(s.Names, block)
		page := viewcheck.Page{View: s.View, Trees: s.Trees, Entry: cmp.Or(block, s.Entry), IsText: s.IsText, Inner: s.Inner}
		if block != "" {
			page.View += "#" + block
		}
		for _, d := range u.dots {
			page.Dots, page.Doubt = []reflect.Type{d.Type}, d.doubt
			pages = append(pages, page)
			uses = append(uses, u)
		}
		for _, tree := range s.Reached(page.Entry) {
			reached[tree] = true
		}
	}
	for _, s := range c.views {
		if !s.OnlyFragments {
			add(s, "")
		}
		for _, block := range c.blocksOf(s) {
			add(s, block)
		}
	}
	for _, s := range c.views {
		for _, block := range slices.Sorted(maps.Keys(s.Trees)) {
			if !reached[s.Trees[block]] && !slices.Contains(s.Layouts, block) && !c.syntax.called[block] {
				add(s, block)
			}
		}
	}
	for i := range pages {
		c.uses[&pages[i]] = uses[i]
	}
	return pages
}

func (c *checker) begin(at *viewcheck.Place) {
	c.endWalk()
	c.use = c.uses[at.Page]
	c.markup.reset(at.Page)
}

// subject is a thing that is judged: a node, or the text at an offset in one.
type subject struct {
	node   parse.Node
	offset int
}

func (s subject) position() string {
	if text, ok := s.node.(*parse.TextNode); ok {
		moved := *text
		moved.Pos += parse.Pos(s.offset)
		return viewcheck.Position(&moved)
	}
	return viewcheck.Position(s.node)
}

// verdicts has what the walks have made of names. A name is a mistake only if
// it is one in every walk: a layout may use what only some of its pages have.
type verdicts map[subject]*verdict

type verdict struct {
	passed bool
	err    error
	views  []string
}

// judge records a mistake, or nil. view is "" where the verdict does not depend on it.
func (all verdicts) judge(s subject, view string, err error) {
	v := all[s]
	if v == nil {
		v = &verdict{err: err}
		all[s] = v
	}
	v.passed = v.passed || err == nil
	if !v.passed && view != "" && !slices.Contains(v.views, view) {
		v.views = append(v.views, view)
	}
}

func (all verdicts) findings() []viewcheck.Finding {
	var found []viewcheck.Finding
	for s, v := range all {
		if !v.passed {
			found = append(found, viewcheck.Finding{Position: s.position(), Message: v.err.Error(), Views: v.views})
		}
	}
	return found
}
