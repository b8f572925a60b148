package api_test

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// factsOf lists what a program may rely on in pkg, and the names that it leaves
// out as wiring: those that mention a type of an internal package. A type is
// wiring if one of its exported fields or methods does.
func factsOf(pkg *types.Package) (facts, wiring []string) {
	where := shortPath(pkg)
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		s := &typeFormatter{home: pkg}
		own := s.facts(object)
		if s.internal {
			wiring = append(wiring, where+"."+name)
			continue
		}
		for _, fact := range own {
			facts = append(facts, where+": "+fact)
		}
	}
	return facts, wiring
}

func (s *typeFormatter) facts(object types.Object) []string {
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", o.Name(), s.of(o.Type()), o.Val().ExactString())}
	case *types.Var:
		return []string{"var " + o.Name() + " " + s.of(o.Type())}
	case *types.Func:
		return []string{"func " + o.Name() + s.signature(o.Signature())}
	}
	if alias, ok := object.Type().(*types.Alias); ok {
		return []string{"type " + object.Name() + s.typeParams(alias.TypeParams()) + " = " + s.of(alias)}
	}
	t, _ := object.Type().(*types.Named)
	head := "type " + object.Name() + s.typeParams(t.TypeParams())
	var facts []string
	switch u := t.Underlying().(type) {
	case *types.Interface:
		return s.interfaceFacts(head, object.Name(), u)
	case *types.Struct:
		facts = []string{head + " struct"}
		if types.Comparable(t) {
			facts = append(facts, head+" is comparable")
		}
		facts = append(facts, s.fields(t, u, map[*types.Struct]bool{})...)
	default:
		facts = []string{head + " " + s.of(u)}
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		method, _ := m.Obj().(*types.Func)
		if !method.Exported() {
			continue
		}
		receiver := object.Name()
		if types.NewMethodSet(t).Lookup(nil, method.Name()) == nil {
			receiver = "*" + receiver
		}
		facts = append(facts, "method ("+receiver+") "+method.Name()+s.signature(method.Signature()))
	}
	return facts
}

// interfaceFacts names all the methods in one line, as another would break every
// implementation. An interface that programs cannot implement may grow.
func (s *typeFormatter) interfaceFacts(head, name string, t *types.Interface) []string {
	if !t.IsMethodSet() {
		return []string{head + " " + s.of(t)}
	}
	var names, methods []string
	sealed := false
	for m := range t.Methods() {
		if sealed = sealed || !m.Exported(); m.Exported() {
			names = append(names, m.Name())
			methods = append(methods, "method ("+name+") "+m.Name()+s.signature(m.Signature()))
		}
	}
	if sealed {
		return append([]string{head + " sealed interface"}, methods...)
	}
	return append([]string{head + " interface{" + strings.Join(names, "; ") + "}"}, methods...)
}

// fields lists the exported fields of in that a selector on t reaches, those of
// embedded structs too.
func (s *typeFormatter) fields(t *types.Named, in *types.Struct, seen map[*types.Struct]bool) (facts []string) {
	if seen[in] {
		return nil
	}
	seen[in] = true
	for i := range in.NumFields() {
		f := in.Field(i)
		if reached, index, _ := types.LookupFieldOrMethod(t, true, nil, f.Name()); f.Exported() && reached == f {
			fact := "field " + t.Obj().Name() + "." + f.Name() + " " + s.of(f.Type())
			if tag := in.Tag(i); tag != "" {
				fact += " `" + tag + "`"
			}
			if len(index) > 1 { // a literal cannot name it
				fact += ", promoted"
			}
			facts = append(facts, fact)
		}
		embedded := f.Type()
		if p, ok := types.Unalias(embedded).(*types.Pointer); ok {
			embedded = p.Elem()
		}
		if inner, ok := embedded.Underlying().(*types.Struct); ok && f.Embedded() {
			facts = append(facts, s.fields(t, inner, seen)...)
		}
	}
	slices.Sort(facts)
	return facts
}

// lost returns the facts of before that no longer hold.
func lost(before, now []string) []string {
	return slices.DeleteFunc(slices.Clone(before), func(fact string) bool {
		// A pointer has the methods of its value.
		return slices.Contains(now, fact) || slices.Contains(now, strings.Replace(fact, "method (*", "method (", 1))
	})
}
