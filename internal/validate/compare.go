package validate

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/reflectx"
)

// relation is what a rule demands between a value and a bound or another field.
type relation uint8

const (
	equal relation = iota
	notEqual
	below
	atMost
	above
	atLeast
)

// relate reports whether a rel b holds. It does not use cmp.Compare, which would put NaN below every bound.
func relate[T cmp.Ordered](a T, rel relation, b T) bool {
	switch rel {
	case equal:
		return a == b
	case notEqual:
		return a != b
	case below:
		return a < b
	case atMost:
		return a <= b
	case above:
		return a > b
	default:
		return a >= b
	}
}

func timeOf(v reflect.Value) time.Time {
	if v.Type() != timeType {
		v = v.Convert(timeType)
	}
	t, _ := reflect.TypeAssert[time.Time](v)
	return t
}

// buildBound returns the builder of min, max, len, gt and the like.
//
//go:noinline // or each row of the catalog has its own copy of the closures
func buildBound(rel relation) builder {
	return func(_ *compiler, r rule, on target, cl *clause) (err error) {
		cl.holds, err = bound(r.name, rel, r.param, on.plain)
		cl.pure = true
		isInteger := reflect.Zero(on.plain).CanInt() && on.plain != durationType
		counted := isInteger || on.class.has(text|collection)
		if n, notInteger := strconv.ParseInt(r.param, 0, 64); counted && notInteger == nil {
			cl.limit = &limit{rel, n}
			if isUpper := rel == atMost || rel == below; isUpper && on.class.has(text) && on.isTyped() {
				cl.holds = func(s subject) bool { return relate(typedLength(s.v.String()), rel, n) }
			}
		}
		return err
	}
}

// isTyped reports whether the value comes from a form, or from a session, which may keep one.
func (on target) isTyped() bool { return on.in == "form" || on.in == "session" }

// typedLength counts a line break as one character, as a textarea's maxlength does, although
// the browser sends it as CRLF. It is for upper bounds, where the limit of a fastCheck, which
// counts both, is only stricter.
func typedLength(text string) int64 {
	return int64(utf8.RuneCountInString(text) - strings.Count(text, "\r\n"))
}

// buildEquality returns the builder of eq or ne. Unlike len, they compare a
// string's text and not its length.
func buildEquality(rel relation) builder {
	return func(_ *compiler, r rule, on target, cl *clause) (err error) {
		cl.holds, err = equality(r.name, rel, r.param, on.plain)
		cl.pure = true
		return err
	}
}

func equality(name string, rel relation, param string, t reflect.Type) (func(subject) bool, error) {
	switch t.Kind() {
	case reflect.Interface:
		return decidedLater, nil
	case reflect.String:
		return func(s subject) bool { return relate(s.v.String(), rel, param) }, nil
	case reflect.Bool:
		want, err := strconv.ParseBool(param)
		if err != nil {
			return nil, badParam(name, param, "true or false")
		}
		return func(s subject) bool { return (s.v.Bool() == want) == (rel == equal) }, nil
	}
	if !classOf(t).has(number | exact | collection) {
		return nil, fmt.Errorf("%s cannot compare %s with %q; use a Validate method", name, reflectx.TypeName(t), param)
	}
	return bound(name, rel, param, t)
}

// bound compares a value of type t with param: a number by its value, a string
// by its runes, a collection by its length, a time with the present.
func bound(name string, rel relation, param string, t reflect.Type) (func(subject) bool, error) {
	var (
		holds  func(subject) bool
		wanted = "an integer"
		zero   = reflect.Zero(t)
	)
	n, err := strconv.ParseInt(param, 0, 64)
	switch class := classOf(t); {
	case class.has(unknown):
		holds = decidedLater
		wanted = "a number"
		if _, notDuration := time.ParseDuration(param); param == "" || notDuration == nil {
			err = nil
		} else if err != nil {
			_, err = strconv.ParseFloat(param, 64)
		}
	case class.has(exact):
		return decimalBound(name, rel, param, t)
	case class.has(moment):
		if param != "" {
			return nil, fmt.Errorf("on a time, %s compares with the present; remove %q, or use a Validate method", name, "="+param)
		}
		return func(s subject) bool { return relate(timeOf(s.v).Compare(time.Now()), rel, 0) }, nil
	case class.has(text):
		holds = func(s subject) bool { return relate(int64(utf8.RuneCountInString(s.v.String())), rel, n) }
	case class.has(collection):
		holds = func(s subject) bool { return relate(int64(s.v.Len()), rel, n) }
	case zero.CanInt():
		if t == durationType {
			wanted = "a duration such as 90s"
			if d, notDuration := time.ParseDuration(param); notDuration == nil {
				n, err = int64(d), nil
			}
		}
		holds = func(s subject) bool { return relate(s.v.Int(), rel, n) }
	case zero.CanUint():
		var u uint64
		u, err = strconv.ParseUint(param, 0, 64)
		holds = func(s subject) bool { return relate(s.v.Uint(), rel, u) }
		wanted = "an integer, 0 or more"
	default:
		var f float64
		f, err = strconv.ParseFloat(param, t.Bits())
		holds = func(s subject) bool { return relate(s.v.Float(), rel, f) }
		wanted = "a number"
	}
	if err != nil {
		return nil, badParam(name, param, wanted)
	}
	return holds, nil
}

// buildChoice returns the builder of oneof, or of noneof.
func buildChoice(among bool) builder {
	return func(_ *compiler, r rule, on target, cl *clause) (err error) {
		choices := words(r.param)
		cl.pure = true
		switch zero := reflect.Zero(on.plain); {
		case zero.CanInt():
			cl.holds, err = integerChoice(r.name, choices, among, reflect.Value.Int)
		case zero.CanUint():
			cl.holds, err = integerChoice(r.name, choices, among, reflect.Value.Uint)
		default:
			cl.holds = func(s subject) bool { return slices.Contains(choices, s.v.String()) == among }
			if zero.Kind() == reflect.String {
				cl.quick = func(text string) bool { return slices.Contains(choices, text) == among }
			}
		}
		return err
	}
}

func integerChoice[T int64 | uint64](name string, choices []string, among bool, get func(reflect.Value) T) (func(subject) bool, error) {
	values := make([]T, len(choices))
	for i, choice := range choices {
		// validator compares decimal text, so 01 and 0x1 would never match.
		if _, err := fmt.Sscan(choice, &values[i]); err != nil || fmt.Sprint(values[i]) != choice {
			return nil, badParam(name, choice, "decimal integers that the field can hold, with spaces between them")
		}
	}
	return func(s subject) bool { return slices.Contains(values, get(s.v)) == among }, nil
}

// buildTextTest returns the builder of a rule that holds if test, given the
// value and the parameter, says want.
//
//go:noinline // or each row of the catalog has its own copy of the closures
func buildTextTest(test func(value, param string) bool, want bool) builder {
	return func(_ *compiler, r rule, _ target, cl *clause) error {
		cl.holds = func(s subject) bool { return test(s.v.String(), r.param) == want }
		cl.pure = true
		return nil
	}
}

func buildNotBlank(_ *compiler, _ rule, on target, cl *clause) error {
	cl.pure = true
	cl.holds = func(s subject) bool { return s.v.Len() > 0 }
	if on.class.has(text) {
		cl.holds = func(s subject) bool { return strings.TrimLeftFunc(s.v.String(), unicode.IsSpace) != "" }
	}
	return nil
}
