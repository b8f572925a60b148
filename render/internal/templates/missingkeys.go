package templates

import (
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"text/template/parse"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// A key that the model lacks prints nothing, and only a request can show that.
// Asking at each action would slow down every page. So a page lists the keys that
// it uses without testing them, and a request looks those up before it runs the
// page. Only if one is missing does it run a twin of the page, which has a
// probe before each such use, and so finds out whether that branch is taken.

// probeName is the name by which a twin calls requestState.probe.
const probeName = "_missing_key"

// modelKey is a key as a template names it: by attr, or as a field of the page's dot.
type modelKey struct {
	name  string
	ofDot bool
}

// keyUse is the use of a key in one statement.
type keyUse struct {
	modelKey
	holder parse.Node // the dot or $, if ofDot is set
	// isPrinted is false for an argument or a range, which only a nil dot is logged for.
	isPrinted bool
}

// keyWatch has what a page needs to log missing keys.
type keyWatch struct {
	// attributes and fields are the untested keys that it prints, and read all the untested fields.
	attributes, fields, read []string
	twin                     func() *Page
}

// watchKeys finds the keys that the page uses without testing them.
func (p *Page) watchKeys() *keyWatch {
	w := &keyWatch{twin: sync.OnceValue(p.withProbes)}
	found := findKeyUses(p.trees, p.entry)
	for _, uses := range found.uses {
		for _, use := range uses {
			switch {
			case !use.ofDot:
				w.attributes = appendNew(w.attributes, use.name)
			case use.isPrinted:
				w.fields = appendNew(w.fields, use.name)
				fallthrough
			default:
				w.read = appendNew(w.read, use.name)
			}
		}
	}
	return w
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// mayMiss reports whether the page would use a missing key if all its branches ran.
func (w *keyWatch) mayMiss(f *frame.Frame, data any) bool {
	if len(w.attributes) > 0 && !f.WithoutRequest && lacksAny(f.Result.Model, w.attributes) {
		return true
	}
	model, ok := data.(web.Model)
	return ok && (lacksAny(model, w.fields) || (returnsPointer(f) && lacksAny(model, w.read)))
}

func lacksAny(model web.Model, keys []string) bool {
	for _, key := range keys {
		if _, ok := model[key]; !ok {
			return true
		}
	}
	return false
}

// returnsPointer reports whether the request's handler gives its page's data by a
// pointer. If the dot is the model all the same, that pointer was nil.
func returnsPointer(f *frame.Frame) bool {
	if f.Err != nil || f.Handler == nil || f.Handler.Route == nil || f.Handler.Route.Compiled == nil {
		return false
	}
	r := f.Handler.Route.Compiled.Result
	return r.Kind == plan.PageResult && r.Type.Kind() == reflect.Pointer &&
		r.Type != reflect.TypeFor[*web.ModelAndView]() && r.Type != reflect.TypeFor[*web.Fragments]()
}

// probe logs a key that is missing where it is about to be used. holder is the
// value whose field it is, and is absent for attr.
func (s *requestState) probe(position, key string, isPrinted bool, holder ...any) string {
	f := s.frame
	model, isModel := f.Result.Model, !f.WithoutRequest
	if len(holder) > 0 {
		model, isModel = holder[0].(web.Model)
	}
	switch _, ok := model[key]; {
	case ok || !isModel:
	case len(holder) > 0 && returnsPointer(f):
		const message = "a page's dot is nil, so its fields are blank; have the handler return a value, or an error such as a 404"
		f.App.WarnOnce(f.Context(), message, f.Pattern(), f.Result.ViewName)
	case isPrinted:
		const message = "a template prints a key that the model lacks; set it, or test it with if or with"
		f.App.WarnOnce(f.Context(), message, position, key)
	}
	return ""
}

// withProbes returns the page's twin. Its probes set a variable, so they write nothing and change no escaping.
func (p *Page) withProbes() *Page {
	twin := &Page{functions: p.functions, isText: p.isText, trees: trees{}, entry: p.entry, compiles: p.compiles}
	twin.idle = make(chan *instance, 4*runtime.GOMAXPROCS(0))
	for name := range reachable(p.trees, p.entry) {
		twin.trees[name] = p.trees[name].Copy()
	}
	uses := findKeyUses(twin.trees, twin.entry).uses
	for _, tree := range twin.trees {
		inspect(tree.Root, func(n parse.Node) {
			list, ok := n.(*parse.ListNode)
			if !ok {
				return
			}
			var probed []parse.Node
			for _, statement := range list.Nodes {
				for _, use := range uses[statement] {
					probed = append(probed, probeFor(statement, use))
				}
				probed = append(probed, statement)
			}
			list.Nodes = probed
		})
	}
	return twin
}

// probeFor returns the action {{$_missing_key := _missing_key "file:line" "key" true .}}.
func probeFor(statement parse.Node, use keyUse) parse.Node {
	at := statement.Position()
	text := func(s string) parse.Node {
		return &parse.StringNode{NodeType: parse.NodeString, Pos: at, Quoted: strconv.Quote(s), Text: s}
	}
	words := []parse.Node{
		parse.NewIdentifier(probeName).SetPos(at), text(lineOf(statement)), text(use.name),
		&parse.BoolNode{NodeType: parse.NodeBool, Pos: at, True: use.isPrinted},
	}
	if use.ofDot {
		words = append(words, use.holder)
	}
	return &parse.ActionNode{NodeType: parse.NodeAction, Pos: at, Pipe: &parse.PipeNode{
		NodeType: parse.NodePipe, Pos: at,
		Decl: []*parse.VariableNode{{NodeType: parse.NodeVariable, Pos: at, Ident: []string{"$" + probeName}}},
		Cmds: []*parse.CommandNode{{NodeType: parse.NodeCommand, Pos: at, Args: words}},
	}}
}
