package web

import (
	"bytes"
	"encoding/json"

	"github.com/mvc/mvc/internal/optional"
)

// Optional is a field that tells absent, null and a value apart, as a PATCH
// needs. The zero Optional is absent.
//
// On it, the rule required means present and not null, notnull refuses null,
// and every other rule applies only to a value. It is written as its value or
// null; the JSON option omitzero drops an absent one.
type Optional[T any] struct{ cell[T] }

type cell[T any] = optional.Cell[T]

// Some returns an Optional that holds v.
func Some[T any](v T) Optional[T] { return Optional[T]{optional.Of(v, optional.Set)} }

// Null returns an Optional that is present and null.
func Null[T any]() Optional[T] {
	var zero T
	return Optional[T]{optional.Of(zero, optional.Null)}
}

// Present reports whether the field was sent, as a value or as null.
func (o Optional[T]) Present() bool {
	_, state := optional.Get(o.cell)
	return state != optional.Absent
}

// IsNull reports whether the field was sent as null.
func (o Optional[T]) IsNull() bool {
	_, state := optional.Get(o.cell)
	return state == optional.Null
}

// Get returns the value, and whether there is one.
func (o Optional[T]) Get() (T, bool) {
	v, state := optional.Get(o.cell)
	return v, state == optional.Set
}

// MarshalJSON writes the value, or null.
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if v, ok := o.Get(); ok {
		return json.Marshal(&v)
	}
	return []byte("null"), nil
}

// UnmarshalJSON reads a value or null.
func (o *Optional[T]) UnmarshalJSON(data []byte) error {
	if string(bytes.TrimSpace(data)) == "null" {
		*o = Null[T]()
		return nil
	}
	var v T
	if err := json.Unmarshal(data, &v); err != nil {
		return err
	}
	*o = Some(v)
	return nil
}
