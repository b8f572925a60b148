package render

import (
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/reflectx"
)

// asDeclared returns v, a result's body or data, as a pointer to the interface that the
// method declared, so that it is written by that declaration. It returns v itself if there is
// none, or if advice or an interceptor has put in a value that the declaration is not for.
func asDeclared(f *frame.Frame, v any) any {
	lazy := f.PeekLazy()
	if lazy == nil || lazy.Declared.As == nil {
		return v
	}
	t, as := reflect.TypeOf(v), lazy.Declared.As
	if !t.Implements(as) || (t != lazy.Declared.Held && !isCase(f.App.Types.Union(as), t)) {
		return v
	}
	return reflectx.PointerAs(as, v)
}

func isCase(union *declared.Union, t reflect.Type) bool {
	return union != nil && slices.ContainsFunc(union.Cases, func(c declared.Case) bool {
		return reflectx.Pointee(c.Type) == reflectx.Pointee(t)
	})
}
