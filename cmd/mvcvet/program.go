package main

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/reflectx"
)

// program is the set of facts, from anywhere in a program, that could make
// mvc.New accept a controller which looks wrong by itself. It does not track
// which application gets which component: each is assumed to reach them all.
type program map[fact]bool

// fact is one thing that a program does. subject is the key (see keyOf) of the
// type concerned. Where the source does not tell, subject or name is anything.
type fact struct {
	kind          factKind
	subject, name string
}

type factKind uint8

const (
	starts     factKind = iota // mvc.New is called, so the program is not just a library
	reuses                     // the struct is embedded in another, or another is defined as it
	mounts                     // the controller is given to mvc.Mount
	mountsWith                 // under a prefix that has the variable name
	resolves                   // a resolver may take parameters of the type
	converts                   // mvc.Convert makes the type a scalar
	claims                     // a component claims the key name
	zones                      // there is a locale resolver
	advises                    // there is request body advice
)

// may reports whether the program has the fact, or one that is too vague to rule it out.
func (p program) may(kind factKind, t types.Type, name string) bool {
	subject := keyOf(t)
	for f := range p {
		if f.kind == kind && alike(f.subject, subject) && alike(f.name, name) {
			return true
		}
	}
	return false
}

func alike(a, b string) bool { return a == b || a == anything || b == anything }

func (p program) claimed() []string {
	var keys []string
	for f := range p {
		if f.kind == claims {
			keys = append(keys, f.name)
		}
	}
	return keys
}

// read adds the facts of one package, which may have type errors.
func (p program) read(files []*ast.File, info *types.Info) {
	for _, file := range files {
		called := map[*ast.Ident]*ast.CallExpr{}
		for node := range ast.Preorder(file) {
			switch node := node.(type) {
			case *ast.CallExpr:
				called[nameOf(node.Fun)] = node
			case *ast.Ident:
				p.readUse(node, called[node], info)
			case *ast.StructType:
				if s, ok := info.TypeOf(node).(*types.Struct); ok {
					p.readStruct(s)
				}
			case *ast.TypeSpec:
				if _, literal := ast.Unparen(node.Type).(*ast.StructType); !literal && !node.Assign.IsValid() {
					p.reuse(info.TypeOf(node.Type))
				}
			case *ast.FuncDecl:
				if node.Recv != nil {
					p.readMethod(node, info)
				}
			}
		}
	}
}

// readMethod notes the role that a method gives its type.
func (p program) readMethod(method *ast.FuncDecl, info *types.Info) {
	switch method.Name.Name {
	case "SupportsParameter":
		p[fact{kind: resolves, subject: supported(method, info)}] = true
	case "ResolveLocale":
		p[fact{kind: zones}] = true
	case "AfterBodyRead":
		p[fact{kind: advises}] = true
	}
}

func nameOf(e ast.Expr) *ast.Ident {
	if selector, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		return selector.Sel
	}
	name, _ := ast.Unparen(e).(*ast.Ident)
	return name
}

// readUse notes a use of one of mvc's functions. call is nil where it is not called.
func (p program) readUse(id *ast.Ident, call *ast.CallExpr, info *types.Info) {
	fn, ok := info.Uses[id].(*types.Func)
	if !ok || fn.Pkg() == nil {
		return
	}
	if results := fn.Signature().Results(); results.Len() == 1 && webName(results.At(0).Type()) == "LocaleResolver" {
		p[fact{kind: zones}] = true
	}
	if fn.Pkg().Path() != reflectx.Module {
		return
	}
	switch fn.Name() {
	case "New":
		p[fact{kind: starts}] = true
	case "Arg":
		p[fact{kind: resolves, subject: typeArgument(id, info)}] = true
	case "Convert":
		p[fact{kind: converts, subject: typeArgument(id, info)}] = true
	case "Mount":
		p.readMount(call, info)
	}
}

func typeArgument(generic *ast.Ident, info *types.Info) string {
	if args := info.Instances[generic].TypeArgs; args.Len() == 1 {
		return keyOf(args.At(0))
	}
	return anything
}

func (p program) readMount(call *ast.CallExpr, info *types.Info) {
	controller, variables := anything, []string{anything}
	if call != nil && len(call.Args) == 2 {
		if pointer, ok := types.Unalias(info.TypeOf(call.Args[1])).(*types.Pointer); ok {
			controller = keyOf(pointer.Elem())
		}
		if text := info.Types[call.Args[0]].Value; text != nil && text.Kind() == constant.String {
			if prefix, err := pattern.Parse(constant.StringVal(text)); err == nil {
				variables = prefix.Names()
			}
		}
	}
	p[fact{kind: mounts, subject: controller}] = true
	for _, name := range variables {
		p[fact{mountsWith, controller, name}] = true
	}
}

func (p program) readStruct(s *types.Struct) {
	for i := range s.NumFields() {
		field := s.Field(i)
		if marker := scopeMarkers[webName(field.Type())]; marker != nil {
			for _, key := range component.InspectScope(marker, s.Tag(i), new(diag.List)).Claims {
				p[fact{kind: claims, name: key}] = true
			}
		}
		if field.Embedded() {
			p.reuse(pointee(field.Type()))
		}
	}
}

func (p program) reuse(t types.Type) {
	if t != nil && len(scan(t)) > 0 {
		p[fact{kind: reuses, subject: keyOf(t)}] = true
	}
}

// supported returns the type that a resolver's SupportsParameter asks for, if
// its whole body is the usual return p.Type == reflect.TypeFor[T]().
func supported(method *ast.FuncDecl, info *types.Info) string {
	if method.Body == nil || len(method.Body.List) != 1 {
		return anything
	}
	last, ok := method.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(last.Results) != 1 {
		return anything
	}
	test, ok := last.Results[0].(*ast.BinaryExpr)
	if !ok || test.Op != token.EQL {
		return anything
	}
	field, isField := test.X.(*ast.SelectorExpr)
	call, isCall := test.Y.(*ast.CallExpr)
	if !isField || !isCall || field.Sel.Name != "Type" || webName(info.TypeOf(field.X)) != "Parameter" {
		return anything
	}
	fn := typeutil.StaticCallee(info, call)
	if instance, ok := call.Fun.(*ast.IndexExpr); ok && fn != nil && fn.FullName() == "reflect.TypeFor" {
		return keyOf(info.TypeOf(instance.Index))
	}
	return anything
}
