package argresolve

import (
	"net/http"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/translate"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// reject adds a field error, as far as the limit allows. An error of input that
// cannot be read decides the status, so past the limit it takes the last place.
func reject(f *frame.Frame, e web.FieldError) {
	if len(f.Invalid) < f.App.Limits.FieldErrors {
		f.Invalid = append(f.Invalid, e)
		return
	}
	outranks := e.In == "path" && !slices.ContainsFunc(f.Invalid, func(e web.FieldError) bool { return e.In == "path" })
	if outranks || unreadable([]web.FieldError{e}) && !unreadable(f.Invalid) {
		f.Invalid[len(f.Invalid)-1] = e
	}
}

func unreadable(errs []web.FieldError) bool {
	return (&web.BindError{Errors: errs}).ResponseStatus() == http.StatusBadRequest
}

// takeInvalid returns the field errors so far, and forgets them.
func takeInvalid(f *frame.Frame) []web.FieldError {
	errs := f.Invalid
	f.Invalid = nil
	return errs
}

var bindingResultType = reflect.TypeFor[*web.BindingResult]()

// pathIsValid reports whether a handler may be given errs, and so be run with
// the values of its path. Rules stop at the limit of errors, so a full list
// does not show that those of the path hold.
func (c *Compiler) pathIsValid(errs []web.FieldError, hasRules bool) bool {
	return (!hasRules || len(errs) < c.limits.FieldErrors) &&
		!slices.ContainsFunc(errs, func(e web.FieldError) bool { return e.In == inPath })
}

// fieldErrorMaker returns the function that makes the error of a field which a
// handler rejects, with the source that the field has.
func fieldErrorMaker(records []*boundStruct, hasBody bool) func(field, code string) web.FieldError {
	return func(field, code string) web.FieldError {
		e := web.FieldError{Field: field, Code: code, Message: validate.Message(code, "")}
		for _, r := range records {
			if i := r.fieldHolding("", field); i >= 0 {
				e.In = r.plan.Fields[i].In
				return e
			}
			if r.form != nil {
				e.In = inForm
			}
		}
		if hasBody {
			e.In = inBody
		}
		return e
	}
}

// newBindingResult makes a result whose rejections are named and translated as
// the errors of binding are.
func newBindingResult(f *frame.Frame, errs []web.FieldError, describe func(field, code string) web.FieldError) *web.BindingResult {
	x := f.Exchange() // keeps the frame out of the pool, since the handler may keep the result
	return (*web.BindingResult)(opaque.NewBinding(errs, func(field, code string) web.FieldError {
		f := frame.Of(x)
		e := []web.FieldError{describe(field, code)}
		e[0].Field = sentName(field, f.Bound().SentAs)
		translate.FieldErrors(f, e)
		noteError(f.Bound(), e[0], field)
		return e[0]
	}))
}
