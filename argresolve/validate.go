package argresolve

import (
	"reflect"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// valueRules is the plan of Exchange.Validate for one type, or the reason why there is none.
type valueRules struct {
	rules *validate.Plan
	err   error
}

// Validate checks v as a JSON body is checked. Its type need appear in no method's
// signature, so start-up cannot check it, and its mistakes are returned here.
func (c *Compiler) Validate(f *frame.Frame, v any) error {
	value := reflect.ValueOf(v)
	if value.Kind() == reflect.Pointer {
		value = value.Elem()
	}
	if !value.IsValid() {
		return nil // as an optional body that was not sent
	}
	compiled := c.valueRulesOf(value.Type())
	if compiled.err != nil || compiled.rules == nil {
		return compiled.err
	}
	// Checking stores the changes of a Validate method. Other goroutines may be reading
	// what v points to, so that is written only if there are any.
	checked := reflectx.ShallowCopy(value)
	err := checkValue(f, compiled.rules, checked)
	if value.CanSet() && !reflect.DeepEqual(checked.Addr().Interface(), v) {
		value.Set(checked)
	}
	return err
}

func (c *Compiler) valueRulesOf(t reflect.Type) *valueRules {
	return c.valueRules.Get(t, func(t reflect.Type) *valueRules {
		var mistakes diag.List
		rules := c.rulesOf(t, inBody, c.jsonName, mistakes.At(diag.Site{Name: "Validate(" + reflectx.TypeName(t) + ")"}))
		return &valueRules{rules, mistakes.Err()}
	})
}

// checkValue checks v after binding is over. It only reads f, which may be nil, so it is
// safe on any goroutine.
func checkValue(f *frame.Frame, rules *validate.Plan, v reflect.Value) error {
	var request validate.Request
	if f != nil {
		request = f
	}
	errs, err := rules.CheckFor(request, v, nil, 0)
	if err != nil {
		return err
	}
	return bindErrorOf(f, errs)
}

// bindErrorOf returns field errors as one error in the language of f, or nil if there are none.
func bindErrorOf(f *frame.Frame, errs []web.FieldError) error {
	if len(errs) == 0 {
		return nil
	}
	if f != nil {
		translate.FieldErrors(f, errs)
	}
	return &web.BindError{Errors: errs}
}
