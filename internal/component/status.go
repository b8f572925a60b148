package component

import (
	"fmt"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/reflectx"
)

// Status is the component of mvc.StatusFor, exceptions.ViewFor and exceptions.ViewForType.
type Status struct {
	Origin
	Sentinel error        // nil if it is for every error of the Type
	Type     reflect.Type // that of the Sentinel, if there is one
	Status   int
	View     string
}

// NewStatus returns the Status of a sentinel that was declared at site.
func NewStatus(sentinel error, status int, site diag.Site) *Status {
	if reflectx.IsNil(sentinel) {
		s := &Status{Origin: Origin{Site: site}}
		s.Refuse("its error is nil; pass a sentinel such as sql.ErrNoRows")
		return s
	}
	s := NewTypeStatus(reflect.TypeOf(sentinel), status, site)
	s.Sentinel = sentinel
	if !decidesItself(sentinel) && !reflect.ValueOf(sentinel).Comparable() {
		s.Warning = UnmatchableError(reflectx.TypeName(s.Type))
	}
	return s
}

// NewTypeStatus returns the Status of an error type that was declared at site.
func NewTypeStatus(t reflect.Type, status int, site diag.Site) *Status {
	s := &Status{Origin: Origin{Site: site}, Type: t, Status: status}
	if status < http.StatusBadRequest || status > 599 {
		s.Refuse("%d is not the status of an error; pass one from 400 to 599", status)
	}
	return s
}

// Matches reports whether s is for e itself, not for what it wraps.
func (s *Status) Matches(e error) bool {
	if s.Sentinel == nil {
		return reflect.TypeOf(e).AssignableTo(s.Type)
	}
	return errtree.Matches(e, s.Sentinel)
}

// SameErrors reports whether s and other are for the same sentinel, or the same type.
func (s *Status) SameErrors(other *Status) bool {
	if s.Sentinel == nil || other.Sentinel == nil {
		return s.Sentinel == nil && other.Sentinel == nil && s.Type == other.Type
	}
	return errtree.Same(s.Sentinel, other.Sentinel)
}

// Subject names the errors that s is for.
func (s *Status) Subject() string {
	if s.Sentinel == nil {
		return "the type " + reflectx.TypeName(s.Type)
	}
	return fmt.Sprintf("the error %q", s.Sentinel)
}

// UnmatchableError is the warning for a sentinel that was made only to be passed.
func UnmatchableError(typeName string) error {
	return fmt.Errorf("its error is a new %s, which errors.Is finds in no other; "+
		"pass a variable that handlers return, or match the type with exceptions.ViewForType or an exception handler", typeName)
}

func decidesItself(sentinel error) bool {
	_, ok := sentinel.(interface{ Is(error) bool })
	return ok
}

// MayBeMeantFor reports whether s, which does not match e, looks as if it stood for
// e's type: its sentinel is a pointer to a zero struct of that type, as &NotFoundError{}
// is. Start-up cannot tell such a value from a variable that handlers return.
func (s *Status) MayBeMeantFor(e error) bool {
	if s.Sentinel == nil || reflect.TypeOf(e) != s.Type || s.Type.Kind() != reflect.Pointer {
		return false
	}
	target := reflect.ValueOf(s.Sentinel).Elem()
	return target.Kind() == reflect.Struct && target.Type().PkgPath() != "errors" && target.IsZero()
}
