package argresolve

import (
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// warnOfForeignTags warns of the tags of other libraries that would change a field's value,
// or refuse it, if they were read.
func (c *Compiler) warnOfForeignTags(sf reflect.StructField, ft fieldTags, around handlerrules.Surroundings, report diag.Reporter) {
	if !sf.IsExported() {
		return
	}
	for _, warning := range ft.shared().Ignored(c.shapeOf(sf.Type), around) {
		report.Warnf("%w", warning)
	}
}

// surroundingsOf returns those of a parameter's fields. route is nil if there is none, or it is not known.
func (c *Compiler) surroundingsOf(route *plan.Route) handlerrules.Surroundings {
	around := handlerrules.Surroundings{Zoned: c.zoned}
	if route != nil {
		around.Pattern = route.Pattern.String()
	}
	return around
}

func (c *Compiler) shapeOf(t reflect.Type) (shape handlerrules.Shape) {
	for seen := []reflect.Type{}; !slices.Contains(seen, t); {
		seen = append(seen, t)
		inner, isOptional := optional.Elem(t)
		shape.Time = t == reflect.TypeFor[time.Time]()
		shape.Upload = shape.Upload || t == fileType
		hasOwnMethod := !shape.Time && !isOptional && slices.ContainsFunc(handlerrules.OwnMethods, methodsOf(t))
		shape.OwnCode = shape.OwnCode || hasOwnMethod || c.isDeclaredScalar(t) || c.types.Enum(t) != nil
		switch {
		case isOptional:
			t = inner
		case t.Kind() == reflect.Pointer:
			t = t.Elem()
		case t.Kind() == reflect.Slice && t.Elem().Kind() != reflect.Uint8:
			shape.List = shape.List || !shape.OwnCode
			t = t.Elem()
		}
	}
	shape.Text = t.Kind() == reflect.String
	shape.Unsigned = reflect.Zero(t).CanUint()
	shape.Largest = handlerrules.LargestOf[t.Kind().String()]
	return shape
}

// methodsOf returns the test of whether t, or a pointer to it, has a method.
func methodsOf(t reflect.Type) func(name string) bool {
	return func(name string) bool {
		_, ok := reflect.PointerTo(t).MethodByName(name)
		return ok
	}
}

// mayReadPath reports whether the user's code may get a path variable that no field takes.
func (s *argsPlan) mayReadPath() bool {
	params := slices.Collect(s.method.Type().Ins())
	takesRequest := slices.Contains(params, reflect.TypeFor[*http.Request]()) || slices.Contains(params, reflect.TypeFor[*web.Exchange]())
	return takesRequest || s.advised || len(s.scalars) > 0 || len(s.custom) > 0
}

// warnOfForeignPath warns of a field that another library would fill from a path variable
// which this method does not take: the handler would get another source's value in its place.
func (s *argsPlan) warnOfForeignPath(ft fieldTags, report diag.Reporter) {
	if s.method.Route == nil || s.mayReadPath() {
		return
	}
	untaken := slices.DeleteFunc(slices.Clone(s.method.Route.Pattern.Names()), func(name string) bool {
		return slices.ContainsFunc(s.structs, func(r *boundStruct) bool { return r.fieldHolding(inPath, name) >= 0 })
	})
	if warning := ft.shared().IgnoredPath(untaken); warning != nil {
		report.Warnf("%w", warning)
	}
}

// warnOfForeignPaths is warnOfForeignPath for the fields of the bound structs.
func (s *argsPlan) warnOfForeignPaths() {
	for i, argument := range s.method.Arguments {
		if argument.Plan == nil {
			continue
		}
		for _, f := range argument.Plan.Fields {
			ft, _ := readTags(f.Declared)
			s.warnOfForeignPath(ft, s.report(i).In("field %s", f.GoName))
		}
	}
}
