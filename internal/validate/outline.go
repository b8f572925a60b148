package validate

import (
	"reflect"
	"slices"
	"strconv"
)

// Outline is a parsed validate tag, for code that describes the rules, such as
// package openapi, and does not run them.
type Outline struct{ tag tag }

// OutlineOf reads the tag of a field that start-up has accepted.
func OutlineOf(field reflect.StructField) Outline {
	text, ok := field.Tag.Lookup("validate")
	switch {
	case !ok:
		return Outline{}
	case text == "-":
		return Outline{tag{end: "nostructlevel"}}
	}
	t, _ := parseTag(text)
	return Outline{*t}
}

// Elem returns the rules of a collection's elements.
func (o Outline) Elem() Outline { return outlineBelow(o.tag.elem) }

// Keys returns the rules of a map's keys.
func (o Outline) Keys() Outline { return outlineBelow(o.tag.keys) }

func outlineBelow(t *tag) Outline {
	if t == nil {
		return Outline{}
	}
	return Outline{*t}
}

// Has reports whether the keyword or rule stands by itself in the tag.
func (o Outline) Has(name string) bool {
	return slices.ContainsFunc(o.tag.terms, func(term []rule) bool { return len(term) == 1 && term[0].name == name })
}

// Use is a built-in rule as a tag names it.
type Use struct{ Name, Param string }

// Words returns the values of a rule such as oneof.
func (u Use) Words() []string { return words(u.Param) }

// BuiltIn lists the terms of o, each as its alternatives, but for those in which
// a user's rule for plain takes part.
func BuiltIn(e *Engine, o Outline, plain reflect.Type) [][]Use {
	var terms [][]Use
	for _, term := range o.tag.terms {
		if hasOwn(e, term, plain) {
			continue
		}
		uses := make([]Use, len(term))
		for i, r := range term {
			uses[i] = Use{r.name, r.param}
		}
		terms = append(terms, uses)
	}
	return terms
}

func hasOwn(e *Engine, term []rule, plain reflect.Type) bool {
	return slices.ContainsFunc(term, func(r rule) bool {
		_, _, found := e.find(r.name, plain)
		return found
	})
}

// Needs reports whether a field of type t breaks its rules by being absent,
// whatever the other fields hold. If it does not, inside says whether the fields
// of its zero value are checked next. No code of the user's is run.
func Needs(e *Engine, o Outline, t reflect.Type) (needed, inside bool) {
	ws, plain := peel(t)
	isOptional := slices.Contains(ws, byOptional)
	isNil := len(ws) > 0 || plain.Kind() == reflect.Interface
	for _, term := range o.tag.terms {
		switch name := term[0].name; {
		case name == "required" && len(term) == 1:
			return true, false
		case name == "omitempty", name == "omitzero":
			return false, false
		case name == "omitnil":
			if isNil || plain.Kind() == reflect.Slice || plain.Kind() == reflect.Map {
				return false, false
			}
		case isOptional || slices.ContainsFunc(term, func(r rule) bool { return reserved(r.name) }):
		case isNil || (!hasOwn(e, term, plain) && refusesZero(e, term, plain)):
			return true, false
		}
	}
	if isNil {
		return !isOptional && len(o.tag.terms) == 0 && o.tag.end == "dive", false
	}
	return false, o.tag.end == ""
}

// refusesZero runs one term on the zero value of a type that is like plain, but
// has no methods. A rule that names other fields does not compile there.
func refusesZero(e *Engine, term []rule, plain reflect.Type) bool {
	var zero any
	switch class := kindClass(plain); {
	case plain == durationType || plain == timeType:
		zero = reflect.Zero(plain).Interface()
	case class == text:
		zero = ""
	case class == integer:
		zero = int64(0)
	case class == float:
		zero = 0.0
	case class == boolean:
		zero = false
	case plain.Kind() == reflect.Slice, class == table:
		zero = []string(nil)
	default:
		return false
	}
	written := term[0].text
	for _, r := range term[1:] {
		written += "|" + r.text
	}
	field := reflect.StructField{Name: "Alone_", Type: reflect.TypeOf(zero), Tag: reflect.StructTag("validate:" + strconv.Quote(written))}
	holder := reflect.New(reflect.StructOf([]reflect.StructField{field})).Elem()
	builtIn := &Engine{validator: e.validator}
	plan, _ := builtIn.Compile(holder.Type(), Options{})
	errs, _ := plan.Check(holder, nil, 0)
	return len(errs) > 0
}

// Plain returns t without its pointers and Optionals.
func Plain(t reflect.Type) reflect.Type {
	_, plain := peel(t)
	return plain
}
