package argresolve

import (
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/translate"
	"github.com/mvc/mvc/web"
)

// loadedPlan is the plan of Exchange.Bind for one type.
type loadedPlan struct {
	*boundStruct
	err error
}

// Bind binds the request over the struct that dst points to. No signature shows
// the type at start-up, so its mistakes are errors of the request.
func (c *Compiler) Bind(f *frame.Frame, dst any) (*web.BindingResult, error) {
	t := reflect.TypeOf(dst)
	if reflectx.IsNil(dst) || t.Kind() != reflect.Pointer {
		return nil, fmt.Errorf("mvc: Bind got %s; pass a pointer to a struct that is loaded", reflectx.TypeName(t))
	}
	l := c.loadedPlanOf(t)
	if l.err != nil {
		return nil, l.err
	}
	outer := takeInvalid(f)
	err := l.bind(f, reflect.ValueOf(dst), true, true)
	errs := takeInvalid(f)
	translate.FieldErrors(f, errs)
	f.Invalid = outer
	switch {
	case err != nil:
		return nil, err
	case !c.pathIsValid(errs, l.hasPathRules()):
		return nil, &web.BindError{Errors: errs}
	default:
		return newBindingResult(f, errs, fieldErrorMaker([]*boundStruct{l.boundStruct}, false)), nil
	}
}

// loadedPlanOf returns the plan for t, a pointer.
func (c *Compiler) loadedPlanOf(t reflect.Type) *loadedPlan {
	cached, ok := c.loadedPlans.Load(t)
	if !ok {
		cached, _ = c.loadedPlans.LoadOrStore(t, c.compileLoaded(t))
	}
	return cached.(*loadedPlan)
}

func (c *Compiler) compileLoaded(t reflect.Type) *loadedPlan {
	var mistakes diag.List
	report := mistakes.At(diag.Site{Name: "Bind(" + reflectx.TypeName(t) + ")"})
	if t.Elem().Kind() != reflect.Struct || !hasSourceTags(t) {
		report.Addf("nothing in it can be filled; pass a pointer to a struct whose fields have tags such as form")
		return &loadedPlan{err: mistakes.Err()}
	}
	r := c.boundStructOf(t.Elem(), report, true)
	return &loadedPlan{r, mistakes.Err()}
}
