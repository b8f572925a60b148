package frame

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
)

// declaredResult is set if the method returned its body, or its page's data, as an
// interface that has a mvc.OneOf or a mvc.WireType. A Result holds it as an any, from
// which the interface cannot be told.
type declaredResult struct {
	as   reflect.Type // the interface
	held reflect.Type // what was in it
}

// DeclareResult notes that the method returned the result's body or data as the interface t.
func (f *Frame) DeclareResult(t reflect.Type) {
	f.Lazy().declared = declaredResult{as: t, held: cmp.Or(reflect.TypeOf(f.Result.Body), reflect.TypeOf(f.Result.Data))}
}

// AsDeclared returns v, a result's body or data, as a pointer to the interface that the
// method declared, so that it is written by that declaration. It returns v itself if there is
// none, or if advice or an interceptor has put in a value that the declaration is not for.
func (f *Frame) AsDeclared(v any) any {
	lazy := f.PeekLazy()
	if lazy == nil || lazy.declared.as == nil {
		return v
	}
	t, as := reflect.TypeOf(v), lazy.declared.as
	if !t.Implements(as) || (t != lazy.declared.held && !isCase(f.App.Types.Union(as), t)) {
		return v
	}
	return reflectx.PointerAs(as, v)
}

func isCase(union *declared.Union, t reflect.Type) bool {
	return union != nil && slices.ContainsFunc(union.Cases, func(c declared.Case) bool {
		return reflectx.Pointee(c.Type) == reflectx.Pointee(t)
	})
}
