package web

import "github.com/mvc/mvc/internal/opaque"

// Body is a parameter that takes the request's body. With a pointer T the body
// is optional; otherwise an empty or null body is 400.
type Body[T any] struct{ Value T }

// BindingResult is a parameter that receives the field errors in place of the
// automatic 400 or 422 response, so that the method runs in spite of them. The zero
// value has no errors.
//
// An error in a path variable still gets the automatic response. So do a body that is
// missing or cannot be read at all, and input past a limit. So does a request that reaches
// the limit of field errors when a struct has both path fields and rules, since the path
// may then be unchecked.
type BindingResult opaque.Binding[FieldError]

// HasErrors reports whether there is any error.
func (b *BindingResult) HasErrors() bool { return len(b.Errors()) > 0 }

// Errors returns the errors. Pass them to [Invalid] for the automatic response.
func (b *BindingResult) Errors() []FieldError { return (*opaque.Binding[FieldError])(b).Errors() }

// Reject adds an error for a field, named as the client names it, with rows
// counted from 0 as they were bound. The field "" is the whole form.
func (b *BindingResult) Reject(field, code string) { b.Add(FieldError{Field: field, Code: code}) }

// Add is Reject for an error that has a Param or a Message. If the application's
// messages have a text for its Code, that text replaces the Message.
func (b *BindingResult) Add(e FieldError) { (*opaque.Binding[FieldError])(b).Add(e) }

// Clear drops the errors, and makes the template function field forget them and the
// typed text, so that a page can show an empty form after a POST. A form that the method
// returns, takes by pointer, or has passed to [Exchange.Bind], is the method's own to reset.
// Errors that have been cleared do not keep a unit of work from committing.
func (b *BindingResult) Clear() { (*opaque.Binding[FieldError])(b).Clear() }
