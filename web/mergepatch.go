package web

import (
	"bytes"
	"encoding/json"
	"errors"

	"github.com/mvc/mvc/internal/opaque"
)

// MergePatch is a parameter that takes a JSON merge patch (RFC 7396) for a T, which is
// a struct, a map or another type that JSON holds as an object. The body is an object
// of the type application/merge-patch+json or application/json. It is read within the
// limits, and its values must convert, before the method is called.
//
// The zero MergePatch changes nothing.
//
// The route's consumes tag may list other media types. Anything but an object is 400. The
// application's JSON codec reads a patch; a [MessageConverter] does not. A method cannot
// take both a MergePatch and a [Body].
//
// A test that calls the handler makes a patch with json.Unmarshal. That patch has no
// application, so Apply checks the built-in rules and the Validate methods, and passes
// over mvc.Rule, mvc.Enum, mvc.WireType and the codec. It fails if the patch sets a
// mvc.OneOf. Send a request with mvctest to test those.
type MergePatch[T any] opaque.Patch

// Apply returns a deep copy of current with the patch applied, and checked as a body
// is. A null gives the zero value, an object is merged, and any other value replaces the
// old one. What the patch does not name, and what JSON does not see, keeps its value.
//
// The error has the field errors, and should be returned. The T is then zero.
// Apply may be called many times, on any goroutine, and after the request.
//
// A null never gives the default: it makes an [Optional] absent, and removes a map's
// entry. A merged object gets no defaults, but the elements of a list are whole values
// and get theirs. An object for a union is merged unless its key names another case,
// which replaces the value. An object for a type with UnmarshalJSON is merged into the
// JSON of the current value, and the method reads the result. Only Apply can report that
// such an object does not fit the current value.
//
// The copy has two limits. What an unexported field points to stays shared, unless its
// type's own JSON or text copies it exactly, as a big.Int's does. And an any that holds a
// struct becomes a map[string]any when an object is merged into it.
func (p MergePatch[T]) Apply(current T) (T, error) {
	if err := opaque.Patch(p).ApplyTo(&current); err != nil {
		var zero T
		return zero, err
	}
	return current, nil
}

// UnmarshalJSON makes a patch for a test that calls a handler itself. Such a patch has
// no application: Apply checks the built-in rules and the Validate methods, and passes
// over the rules and the declarations that are components.
func (p *MergePatch[T]) UnmarshalJSON(data []byte) error {
	data = bytes.TrimSpace(data)
	if !json.Valid(data) || data[0] != '{' {
		return errors.New("mvc: a merge patch must be a JSON object")
	}
	(*opaque.Patch)(p).SetText(bytes.Clone(data))
	return nil
}

// MarshalJSON returns the patch as it was sent, for an audit log.
func (p MergePatch[T]) MarshalJSON() ([]byte, error) { return bytes.Clone(opaque.Patch(p).Text()), nil }
