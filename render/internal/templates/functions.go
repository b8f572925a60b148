package templates

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"text/template/parse"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/render/internal/pagecompiler"
)

// standardFuncs are the functions that text/template gives every template.
var standardFuncs = strings.Fields("and call eq ge gt html index js le len lt ne not or print printf println slice urlquery")

// Functions are all that the templates of one folder can call in one application.
type Functions struct {
	plain   template.FuncMap   // those that are the same for every request
	helpers map[string]*Helper // with or without a request
	// unbound has the rest, bound to no request. Only their names and types count.
	unbound template.FuncMap
	runners sync.Pool // of *runner
}

// NewFunctions returns the built-in functions, with helpers in place of those of
// the same name, and funcs in place of both.
func NewFunctions(funcs template.FuncMap, helpers []*Helper) *Functions {
	fs := &Functions{plain: template.FuncMap{}, helpers: map[string]*Helper{}}
	maps.Copy(fs.plain, funcs)
	for _, h := range helpers {
		if funcs[h.Name] != nil {
			continue
		}
		fs.helpers[h.Name] = h
		if h.bind == nil {
			fs.plain[h.Name] = h.fn
		}
	}
	fs.unbound = fs.boundTo(new(requestState))
	fs.runners.New = func() any {
		r := new(runner)
		r.machine = pagecompiler.NewMachine(fs.locals(&r.request))
		return r
	}
	return fs
}

// boundTo returns the functions that depend on the request, for whichever s holds when they are called.
func (fs *Functions) boundTo(s *requestState) template.FuncMap {
	bound := s.funcs()
	maps.Copy(bound, s.yieldingFuncs())
	bound[probeName] = s.probe
	for name, h := range fs.helpers {
		if h.bind != nil {
			bound[name] = h.bind(s)
		}
	}
	maps.DeleteFunc(bound, func(name string, _ any) bool { return fs.plain[name] != nil })
	return bound
}

// locals is boundTo for a compiled page.
func (fs *Functions) locals(s *requestState) template.FuncMap {
	locals := fs.boundTo(s)
	for name, h := range fs.helpers {
		if h.first != nil {
			locals[name] = &pagecompiler.Partial{Func: h.fn, First: func() (reflect.Value, error) { return h.first(s) }}
		}
	}
	return locals
}

// Signatures returns the type of each function as a template sees it, but not of text/template's own.
func (fs *Functions) Signatures() map[string]reflect.Type {
	types := map[string]reflect.Type{}
	for _, funcs := range []template.FuncMap{fs.plain, fs.unbound} {
		for name, fn := range funcs {
			types[name] = reflect.TypeOf(fn)
		}
	}
	return types
}

// IsBuiltin reports whether name is one of mvc's own functions, and nothing has replaced it.
func (fs *Functions) IsBuiltin(name string) bool {
	return fs.unbound[name] != nil && fs.helpers[name] == nil
}

// unknownIn returns a mistake for each function that a file calls and that is not there.
func (fs *Functions) unknownIn(f *file) []error {
	var errs []error
	var reported []string
	f.inspect(func(n parse.Node) {
		call, ok := n.(*parse.IdentifierNode)
		if !ok || fs.plain[call.Ident] != nil || fs.unbound[call.Ident] != nil {
			return
		}
		if slices.Contains(standardFuncs, call.Ident) || slices.Contains(reported, call.Ident) {
			return
		}
		reported = append(reported, call.Ident)
		fix := cmp.Or(diag.Hint(call.Ident, slices.Collect(maps.Keys(fs.Signatures()))), "; pass it in render.Funcs")
		errs = append(errs, fmt.Errorf("template: %s: function %q not defined%s", lineOf(call), call.Ident, fix))
	})
	return errs
}

// lineOf returns a node's file and line.
func lineOf(n parse.Node) string {
	position, _ := new(parse.Tree).ErrorContext(n)
	return position[:strings.LastIndexByte(position, ':')]
}

// CheckLiterals returns what the helpers' own checks find in their literal arguments.
func (f *Folder) CheckLiterals() []error {
	var errs []error
	for _, each := range f.files {
		each.inspect(func(n parse.Node) {
			if pipe, ok := n.(*parse.PipeNode); ok {
				errs = append(errs, f.functions.checkLiterals(pipe)...)
			}
		})
	}
	return errs
}

func (fs *Functions) checkLiterals(pipe *parse.PipeNode) []error {
	var errs []error
	for i, command := range pipe.Cmds {
		name, ok := command.Args[0].(*parse.IdentifierNode)
		if !ok || fs.helpers[name.Ident] == nil {
			continue
		}
		args := command.Args[1:]
		if i > 0 { // what is piped in is the last argument
			args = append(slices.Clip(args), pipe.Cmds[i-1])
		}
		for _, literal := range fs.helpers[name.Ident].Literals {
			if literal.Index >= len(args) {
				continue
			}
			if text := stringIn(args[literal.Index]); text != nil {
				if err := literal.Check(text.Text); err != nil {
					errs = append(errs, fmt.Errorf("template: %s: %s: %w", lineOf(text), name.Ident, err))
				}
			}
		}
	}
	return errs
}

// stringIn returns the string literal that n is, also in parentheses, or nil.
func stringIn(n parse.Node) *parse.StringNode {
	switch n := n.(type) {
	case *parse.StringNode:
		return n
	case *parse.CommandNode:
		if len(n.Args) == 1 {
			return stringIn(n.Args[0])
		}
	case *parse.PipeNode:
		return stringIn(n.Cmds[len(n.Cmds)-1])
	}
	return nil
}
