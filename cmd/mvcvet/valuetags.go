package main

import (
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
)

// This file checks the tags that depend on the type of a field's value: timeLayout, localized, and the default of an enum.

// direction is how the names of the methods begin by which a type reads or writes itself.
type direction string

const (
	read    direction = "Unmarshal"
	written direction = "Marshal"
)

// checkEncoded checks the fields of a body or a result, as far as the codecs go by them.
func (c *checker) checkEncoded(t types.Type, d direction, at places, seen *[]types.Type) {
	if contains(*seen, t) || c.program.may(wires, t, "") {
		return
	}
	*seen = append(*seen, t)
	if webName(t) != "Optional" && encodesItself(t, d) {
		return
	}
	if inner := elementOf(t); inner != nil {
		c.checkEncoded(inner, d, at, seen)
		return
	}
	s := structOf(t)
	for i := 0; s != nil && i < s.NumFields(); i++ {
		field := s.Field(i)
		if (!field.Exported() && !field.Embedded()) || reflect.StructTag(s.Tag(i)).Get("json") == "-" {
			continue
		}
		c.checkLayout(t, i, at)
		if d == read {
			c.checkDefault(t, i, at)
		}
		c.checkEncoded(field.Type(), d, at, seen)
	}
}

func encodesItself(t types.Type, d direction) bool {
	has := methodsOf(t)
	return has(string(d)+"JSON") || has(string(d)+"Text") || has(string(d)+"XML")
}

// innermost returns the type within t's Optionals, pointers, lists and maps.
func innermost(t types.Type) types.Type {
	for seen := []types.Type{}; elementOf(t) != nil && !contains(seen, t); t = elementOf(t) {
		seen = append(seen, t)
	}
	return t
}

// checkLayout reports the timeLayout of field i of t, as mvc.New warns of it.
func (c *checker) checkLayout(t types.Type, i int, at places) {
	field, tag := structOf(t).Field(i), reflect.StructTag(structOf(t).Tag(i))
	if _, ok := tag.Lookup("timeLayout"); !ok {
		return
	}
	var err error
	switch value := innermost(field.Type()); {
	case keyOf(value) == "time.Time", keyOf(value) == anything, isNullable(value):
		_, err = declared.TimeLayoutOf(reflect.StructField{Type: reflect.TypeFor[time.Time](), Tag: tag})
	default:
		err = fmt.Errorf("timeLayout is for a time.Time, and %s holds none; remove the tag, or use mvc.WireType", typeName(field.Type()))
	}
	c.report(c.placesOf(field, at), err)
}

// checkLocalized checks the tag localized of a field of type t. A named type may be a decimal, so it passes.
func checkLocalized(f handlerrules.Field, t types.Type) error {
	if isLocalized, err := f.Localized(); !isLocalized {
		return err
	}
	if slices.Contains([]string{"string", "bool", "time.Time"}, keyOf(innermost(t))) {
		return handlerrules.NotLocalizable(typeName(t))
	}
	return nil
}

// enumsElsewhere is assumed until the whole program is read: any type may have a mvc.Enum there.
var enumsElsewhere = fact{kind: lists}

// checkDefault reports a default of field i of t that the mvc.Enum of its type does not list.
func (c *checker) checkDefault(t types.Type, i int, at places) {
	field := structOf(t).Field(i)
	text, ok := reflect.StructTag(structOf(t).Tag(i)).Lookup("default")
	enum := pointee(field.Type())
	if webName(enum) == "Optional" {
		enum = elementOf(enum)
	}
	if !ok || !c.isPlainValue(enum, text) {
		return
	}
	values := c.program.valuesOf(enum)
	if (values != nil || c.program[enumsElsewhere]) && !slices.Contains(values, text) {
		c.report(c.placesOf(field, at), handlerrules.UnlistedDefault(text, values))
	}
}

// isPlainValue reports whether text is a value of the named type t, other than its zero, that
// no code converts and that reads as its constant does.
func (c *checker) isPlainValue(t types.Type, text string) bool {
	basic, isBasic := t.Underlying().(*types.Basic)
	if !isBasic || !declaredOf(t).IsNamed || scalar.IsListedName(keyOf(t)) || encodesItself(t, read) || c.program.may(converts, t, "") {
		return false
	}
	if basic.Info()&types.IsInteger != 0 {
		n, err := strconv.Atoi(text)
		return err == nil && n != 0 && strconv.Itoa(n) == text
	}
	return basic.Kind() == types.String && text != ""
}
