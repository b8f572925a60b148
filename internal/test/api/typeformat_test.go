package api_test

import (
	"fmt"
	"go/types"
	"strings"
)

// typeFormatter writes types without what may change freely: the names of parameters,
// and the aliases that a type is reached by.
type typeFormatter struct {
	home *types.Package
	// internal says that a type of an internal package was written.
	internal bool
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

// shortPath is the import path, less the module's.
func shortPath(pkg *types.Package) string {
	if pkg.Path() == module {
		return pkg.Name()
	}
	return strings.TrimPrefix(pkg.Path(), module+"/")
}

func (s *typeFormatter) of(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return s.named(t)
	case *types.TypeParam:
		return typeParam(t.Index())
	case *types.Pointer:
		return "*" + s.of(t.Elem())
	case *types.Slice:
		return "[]" + s.of(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), s.of(t.Elem()))
	case *types.Map:
		return "map[" + s.of(t.Key()) + "]" + s.of(t.Elem())
	case *types.Chan:
		return [...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + s.of(t.Elem())
	case *types.Signature:
		return "func" + s.signature(t)
	case *types.Struct:
		var fields []string
		for f := range t.Fields() {
			fields = append(fields, f.Name()+" "+s.of(f.Type()))
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
		if !t.IsMethodSet() {
			return t.String()
		}
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+s.signature(m.Signature()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

func (s *typeFormatter) named(t *types.Named) string {
	name, pkg := t.Obj().Name(), t.Obj().Pkg()
	if pkg != nil && !t.Obj().Exported() {
		return "unexported"
	}
	if pkg != nil && pkg != s.home {
		// The whole path tells html/template from text/template.
		name = shortPath(pkg) + "." + name
		s.internal = s.internal || isInternal(pkg.Path())
	}
	var args []string
	for arg := range t.TypeArgs().Types() {
		args = append(args, s.of(arg))
	}
	return name + bracketed(args)
}

func (s *typeFormatter) signature(sig *types.Signature) string {
	params, results := s.tuple(sig.Params()), s.tuple(sig.Results())
	if last := len(params) - 1; sig.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := s.typeParams(sig.TypeParams()) + "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	default:
		return text + " (" + strings.Join(results, ", ") + ")"
	}
}

func (s *typeFormatter) tuple(tuple *types.Tuple) (list []string) {
	for v := range tuple.Variables() {
		list = append(list, s.of(v.Type()))
	}
	return list
}

func (s *typeFormatter) typeParams(params *types.TypeParamList) string {
	var list []string
	for p := range params.TypeParams() {
		list = append(list, s.of(p)+" "+s.of(p.Constraint()))
	}
	return bracketed(list)
}

func typeParam(index int) string {
	if index == 0 {
		return "T"
	}
	return fmt.Sprint("T", index+1)
}

func bracketed(list []string) string {
	if len(list) == 0 {
		return ""
	}
	return "[" + strings.Join(list, ", ") + "]"
}
