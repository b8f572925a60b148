package jsoncodec

import (
	"reflect"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/web"
)

// maxPath cuts a path while it is built, so that long keys cost no more than
// short ones. It is above the length at which binding.ClipName cuts it for good.
const maxPath = 256

// report collects the field errors of a body. An error starts with no path, and
// each list or object around it prepends its step on the way out, so a body
// without errors pays nothing for paths.
type report struct {
	errors []web.FieldError
	limit  int
}

// admit reports whether there is room for another error.
func (r *report) admit() bool {
	return r.limit <= 0 || len(r.errors) < r.limit
}

// mismatch records that the current value does not convert to s.
func (r *report) mismatch(s *shape) {
	if !r.admit() {
		return
	}
	t := s.typ
	switch s.kind {
	case numberKind:
		t = reflect.TypeFor[float64]()
	case jsonMethodKind: // its Go type says nothing of what it takes
		t = reflect.TypeFor[any]()
	}
	e := binding.TypeError("body", "", t)
	switch {
	case s.listed != nil:
		e.Message = s.listed.Message
	case s.kind == bytesKind:
		e.Message = "must be a string in base64"
	}
	r.errors = append(r.errors, e)
}

func (r *report) unknown(key []byte) {
	if r.admit() {
		r.errors = append(r.errors, binding.UnknownKeyError("body", ""))
		r.prepend(len(r.errors)-1, "."+clipKey(key))
	}
}

// underMember puts the errors from mark on under a struct's field.
func (r *report) underMember(mark int, m *member) {
	if len(r.errors) > mark {
		r.prepend(mark, "."+m.Name)
	}
}

// underIndex puts the errors from mark on under a list's element.
func (r *report) underIndex(mark, i int) {
	if len(r.errors) > mark {
		r.prepend(mark, "["+strconv.Itoa(i)+"]")
	}
}

// underKey puts the errors from mark on under a map's entry.
func (r *report) underKey(mark int, key []byte) {
	if len(r.errors) > mark {
		r.prepend(mark, "["+clipKey(key)+"]")
	}
}

func (r *report) prepend(mark int, step string) {
	for i := mark; i < len(r.errors); i++ {
		path := step + r.errors[i].Field
		r.errors[i].Field = path[:min(len(path), maxPath)]
	}
}

func clipKey(key []byte) string { return string(key[:min(len(key), maxPath)]) }

// bindError ends the report.
func (r *report) bindError() error {
	if len(r.errors) == 0 {
		return nil
	}
	for i, e := range r.errors {
		r.errors[i].Field = binding.ClipName(strings.TrimPrefix(e.Field, "."))
	}
	return &web.BindError{Errors: r.errors}
}
