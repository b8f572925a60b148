// Package viewcheck finds the mistakes in templates without running them.
//
// It walks a page as text/template would run it, but with types in place of
// values, and down every branch. It reports only what must fail or come out
// blank. Where it cannot know a type, as below an interface, it says nothing.
//
// A page is walked once for each type of its dot, and its layout and partials
// with it. Outside any condition, one walk's mistake is a finding. A condition
// may be there to tell the types apart, so under one a mistake is a finding
// only if every walk that gets there has it.
//
// github.com/jba/templatecheck has the same idea, but does not fit. It checks
// one template against one type and returns the first error, whereas the rule
// above needs every verdict of every walk. It also has no hook through which to
// judge the arguments of url or msg, and it would link safehtml into every
// program that has pages.
package viewcheck

import (
	"reflect"
	"slices"
	"text/template/parse"
)

// Page is a view, or one of its blocks, with the types that it is shown with.
type Page struct {
	View  string                 // its name, for findings
	Trees map[string]*parse.Tree // unescaped, with those of the layout and the partials
	Entry string                 // the template that runs first
	// Dots are the types of its data, each just as it is passed: T or *T. A nil
	// entry or an interface stands for a type that is not known, as does an empty list.
	Dots   []reflect.Type
	IsText bool // whether text/template runs it, and not html/template
	Doubt  Doubt
	// Inner has the calls that lead to another template than the one that they name.
	Inner map[*parse.TemplateNode]string
}

// Doubt says how far a page may be shown with other types than its Dots. Where it may, a name
// that a dot lacks could be another type's, and is a mistake only if it looks like a typo.
type Doubt int

const (
	// NoOthers says that the Dots are all.
	NoOthers Doubt = iota
	// MayHaveOthers says that there may be more, which a condition may tell apart.
	MayHaveOthers
	// MayBeReplaced says that the page may never get the Dots themselves.
	MayBeReplaced
)

// Funcs has the signature of each function, as a template sees it. Those of
// text/template are known anyway, and give way to an entry of the same name.
type Funcs map[string]reflect.Type

// Visitor is shown the parts of a page in the order in which they would run,
// once in each walk. Any of its functions may be nil. None may keep the Place.
type Visitor struct {
	// Begin comes before each walk.
	Begin func(at *Place)
	// Text is shown the text between actions.
	Text func(at *Place, text *parse.TextNode)
	// Print is shown each action that writes a value, after the calls in it.
	Print func(at *Place, action *parse.ActionNode, v Value)
	// Call is shown each call of one of the Funcs whose arguments fit its
	// signature. A piped value is the last of args.
	Call func(at *Place, function *parse.IdentifierNode, args []Value)
	// Template is shown each call of a template, before the walk enters it.
	Template func(at *Place, call *parse.TemplateNode, dot Value)
}

// Place is where a walk has got to.
type Place struct {
	Page *Page
	Dot  reflect.Type // the page's in this walk; nil if it is not known
	// Conditions are those around the place, outermost first, also in the templates
	// that led here: a branch (*parse.ListNode) of if, with or range, or a later
	// operand of and or or.
	Conditions []parse.Node

	verdicts *verdicts
}

// Check walks the pages, and returns their mistakes in the order of files and lines.
func Check(pages []Page, funcs Funcs, visitor Visitor) []Finding {
	all := &verdicts{passed: map[occasion]bool{}, takesOptions: map[string]bool{}}
	w := &walker{funcs: funcs, visitor: visitor, members: map[selector]member{}, entered: map[entry]int{}}
	w.dots = distinctDots(pages)
	for i := range pages {
		dots := pages[i].Dots
		if len(dots) == 0 {
			dots = []reflect.Type{nil}
		}
		for _, t := range dots {
			dot := valueOf(t, false)
			w.Place = Place{Page: &pages[i], Dot: dot.Type, verdicts: all}
			w.page(dot)
		}
	}
	return all.findings()
}

func distinctDots(pages []Page) []reflect.Type {
	var all []reflect.Type
	for _, page := range pages {
		for _, t := range page.Dots {
			if !slices.Contains(all, t) {
				all = append(all, t)
			}
		}
	}
	return all
}
