package argresolve

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/web"
)

// reject adds a field error, as far as the limit allows. Two kinds of error decide the
// response: one of the path keeps the handler from running, and one of unreadable
// input makes the status 400. So past the limit, the first of either kind replaces the
// last error.
func reject(f *frame.Frame, e web.FieldError) {
	if len(f.FieldErrors) < f.App.Limits.FieldErrors {
		f.FieldErrors = append(f.FieldErrors, e)
		return
	}
	firstOfPath := e.In == inPath && !slices.ContainsFunc(f.FieldErrors, func(e web.FieldError) bool { return e.In == inPath })
	firstUnreadable := unreadable([]web.FieldError{e}) && !unreadable(f.FieldErrors)
	if firstOfPath || firstUnreadable {
		f.FieldErrors[len(f.FieldErrors)-1] = e
	}
}

// unreadable reports whether errs make a 400 rather than a 422.
func unreadable(errs []web.FieldError) bool {
	return (&web.BindError{Errors: errs}).ResponseStatus() == http.StatusBadRequest
}

// takeFieldErrors returns the field errors so far, and forgets them.
func takeFieldErrors(f *frame.Frame) []web.FieldError {
	errs := f.FieldErrors
	f.FieldErrors = nil
	return errs
}

// pathIsValid reports whether the path's values are known to be valid, which they must
// be before a handler is given errs in a BindingResult. Validation stops at the limit
// of errors, so if the list is full, the path's rules may not have run.
func (c *Compiler) pathIsValid(errs []web.FieldError, hasRules bool) bool {
	return (!hasRules || len(errs) < c.limits.FieldErrors) &&
		!slices.ContainsFunc(errs, func(e web.FieldError) bool { return e.In == inPath })
}
