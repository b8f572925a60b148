package templates

import (
	"errors"
	"fmt"
	"html/template"
	"io"
	"runtime"
	"strings"
	"sync"
	"text/template/parse"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/pagecompiler"
	"github.com/mvc/mvc/web"
)

// Page is a view or one of its blocks. It is a web.View.
//
// It is compiled when it is first shown, if it can be. Otherwise html/template
// runs it. That package binds functions to a template, not to one run of it, and
// ours need the request. So such a page keeps a pool of copies of its template,
// each with functions bound to its own request field. A new copy for each request
// would have to be escaped again.
type Page struct {
	functions *Functions
	isText    bool
	trees     trees
	entry     string
	idle      chan *instance

	compiles  bool
	compiling sync.Once
	program   *pagecompiler.Program // nil if the page is left to html/template

	// keys is nil for a twin, which has probes for the missing keys of another page.
	keys func() *keyWatch
}

// instance is a copy of a page's template, which serves one request at a time.
type instance struct {
	template *template.Template // nil for a text view
	execute  func(w io.Writer, data any) error
	request  requestState
}

// pageCache holds a view's pages by their entry points. Only defined templates are keys, so it is bounded.
type pageCache struct{ sync.Map }

func (c *pageCache) get(f *Folder, v *view, entry string) *Page {
	p, ok := c.Load(entry)
	if !ok {
		entry = strings.Clone(entry) // it may be a piece of a request, which it would keep alive
		idle := make(chan *instance, 4*runtime.GOMAXPROCS(0))
		page := &Page{functions: f.functions, isText: v.isText, trees: v.trees, entry: entry, idle: idle, compiles: f.compiles}
		page.keys = sync.OnceValue(page.watchKeys)
		p, _ = c.LoadOrStore(entry, page)
	}
	return p.(*Page)
}

// ContentType is that of every page.
const ContentType = "text/html; charset=utf-8"

// ContentType returns that of HTML, or of plain text for a text view.
func (p *Page) ContentType() string {
	if p.isText {
		return TextContentType
	}
	return ContentType
}

// IsText reports whether the page is a text view, which escapes nothing.
func (p *Page) IsText() bool { return p.isText }

// Render runs the page with data as its dot.
func (p *Page) Render(w io.Writer, x *web.Exchange, data any) error {
	return p.Show(w, frame.Of(x), data)
}

// Show is Render without an Exchange, which would keep the frame from its pool.
func (p *Page) Show(w io.Writer, f *frame.Frame, data any) error {
	if p.keys != nil && p.keys().mayMiss(f, data) {
		return p.keys().twin().Show(w, f, data)
	}
	p.compiling.Do(func() { p.compile(f) })
	if p.program != nil {
		return p.runCompiled(w, requestState{f, data})
	}
	var in *instance
	select {
	case in = <-p.idle:
	default:
		var err error
		in, err = p.newInstance()
		if err != nil {
			return err
		}
	}
	in.request = requestState{f, data}
	err := in.execute(w, data)
	in.request = requestState{}
	select {
	case p.idle <- in:
	default:
	}
	if e, ok := errors.AsType[*template.Error](err); ok && e.ErrorCode == template.ErrEndContext {
		// Start-up has not seen a file that was reloaded, and html/template names none.
		return fmt.Errorf("template: %s, or a layout around it: %w", p.sourceFile(), errLeftOpen)
	}
	return err
}

// newInstance builds a template from copies of the trees that the entry point
// reaches, since escaping rewrites them.
func (p *Page) newInstance() (*instance, error) {
	if p.isText {
		return p.newTextInstance()
	}
	in := new(instance)
	set := template.New("").Funcs(p.functions.boundTo(&in.request)).Funcs(traced(p.functions.plain))
	for name := range reachable(p.trees, p.entry) {
		t, err := set.AddParseTree(name, p.trees[name].Copy())
		if err != nil {
			return nil, err
		}
		if name == p.entry {
			in.template = t
			in.execute = t.Execute
		}
	}
	return in, nil
}

// reachable returns the names of the templates that entry can run, itself included.
func reachable(all trees, entry string) map[string]bool {
	seen := map[string]bool{}
	var enter func(name string)
	enter = func(name string) {
		if seen[name] || all[name] == nil {
			return
		}
		seen[name] = true
		inspect(all[name].Root, func(n parse.Node) {
			if call, ok := n.(*parse.TemplateNode); ok {
				enter(call.Name)
			}
		})
	}
	enter(entry)
	return seen
}

// inspect calls visit for n and every node below it.
func inspect(n parse.Node, visit func(parse.Node)) {
	if reflectx.IsNil(n) {
		return
	}
	visit(n)
	var below []parse.Node
	branch := func(b *parse.BranchNode) []parse.Node { return []parse.Node{b.Pipe, b.List, b.ElseList} }
	switch n := n.(type) {
	case *parse.ListNode:
		below = n.Nodes
	case *parse.ActionNode:
		below = []parse.Node{n.Pipe}
	case *parse.TemplateNode:
		below = []parse.Node{n.Pipe}
	case *parse.ChainNode:
		below = []parse.Node{n.Node}
	case *parse.CommandNode:
		below = n.Args
	case *parse.IfNode:
		below = branch(&n.BranchNode)
	case *parse.RangeNode:
		below = branch(&n.BranchNode)
	case *parse.WithNode:
		below = branch(&n.BranchNode)
	case *parse.PipeNode:
		for _, command := range n.Cmds {
			below = append(below, command)
		}
	}
	for _, child := range below {
		inspect(child, visit)
	}
}
