package argresolve

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/frame"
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
