package web

import (
	"net/http"
	"slices"
	"strings"
)

// FieldError says what is wrong with one value of a request. It never holds
// the value.
type FieldError struct {
	// In is the source: path, query, header, cookie, form, matrix or body.
	In string `json:"in,omitempty" xml:"in,omitempty"`
	// Field is the name that the client sent, such as items[2].qty. It is
	// empty for an error of the whole body or form.
	Field string `json:"field" xml:"field"`
	// Code is the rule that was broken, "type" for a value that does not
	// convert, or "unknown" for a key that a strict route does not take.
	Code string `json:"code,omitempty" xml:"code,omitempty"`
	// Param is the rule's parameter: "4" for min=4.
	Param string `json:"param,omitempty" xml:"param,omitempty"`
	// Message continues a sentence that begins with the field's name.
	Message string `json:"message,omitempty" xml:"message,omitempty"`
}

// BindError is the error of a request whose input has field errors.
type BindError struct {
	// Errors is in the order of the method's parameters and their fields.
	Errors []FieldError
}

// Invalid returns an error with status 422 and the given field errors.
// Return it from a handler or from a Validate method.
func Invalid(errs ...FieldError) error { return &BindError{Errors: errs} }

// Error lists the fields and their messages.
func (e *BindError) Error() string {
	var b strings.Builder
	b.WriteString("invalid input")
	separator := ": "
	for _, fe := range e.Errors {
		text := fe.Message
		if text == "" {
			text = "fails " + fe.Code
		}
		b.WriteString(separator + strings.TrimSpace(fe.Field+" "+text))
		separator = "; "
	}
	return b.String()
}

// ResponseStatus is 400 if some input could not be read, and 422 if all of it
// was read but breaks a rule.
func (e *BindError) ResponseStatus() int {
	if slices.ContainsFunc(e.Errors, unreadable) {
		return http.StatusBadRequest
	}
	return http.StatusUnprocessableEntity
}

func unreadable(e FieldError) bool { return e.Code == "type" || e.Code == "unknown" }
