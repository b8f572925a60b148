package validate

import (
	"reflect"
	"slices"
	"strconv"
)

// Outline is a parsed validate tag, for code that describes the rules, such as
// package openapi, and does not run them.
type Outline struct{ tag tag }

// Outline reads the rules of a field that start-up has accepted, with aliases
// expanded. owner is the struct that declares it, or nil if that is not known.
func (e *Engine) Outline(owner reflect.Type, field reflect.StructField) Outline {
	text, ok := e.Tag(owner, field)
	switch {
	case !ok:
		return Outline{}
	case text == "-":
		return Outline{tag{end: "nostructlevel"}}
	}
	t, _ := parseTag(text, e.aliases())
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

// SkipsFields reports whether the fields of a struct with this tag go unchecked.
func (o Outline) SkipsFields() bool { return o.tag.end == "structonly" || o.tag.end == "nostructlevel" }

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
		if h := e.holderOf(plain); h != nil && !found {
			return hasOwn(e, term, h.plain)
		}
		return found || e.library.hasRule(r.name)
	})
}

// Judged returns the type that the built-in rules about values judge in a t: t without its
// pointers and Optionals, the value of a nullable, or the W of a wire type. exactly is set if
// they compare it as a decimal. The type is nil if only the value will tell.
func Judged(e *Engine, t reflect.Type) (_ reflect.Type, exactly bool) {
	_, t = e.unwrap(t, tag{})
	for h := e.holderOf(t); h != nil; h = e.holderOf(t) {
		t = h.plain
	}
	if t.Kind() == reflect.Interface || e.hasStandIn(t) {
		return nil, false
	}
	return t, isExact(t)
}

// Needs reports whether a field of type t breaks its rules by being absent,
// whatever the other fields hold. If it does not, inside says whether the fields
// of its zero value are checked next. No code of the user's is run, but for a decimal's methods and a wire type's format.
func Needs(e *Engine, o Outline, t reflect.Type) (needed, inside bool) {
	ws, plain := e.unwrap(t, o.tag)
	h := e.holderOf(plain)
	isOptional := ws.has(byOptional)
	isNil := len(ws) > 0 || plain.Kind() == reflect.Interface
	isNull := h != nil && h.nullable != nil
	for _, term := range o.tag.terms {
		switch name := term[0].name; {
		case name == "required" && len(term) == 1:
			return true, false
		case name == "omitempty", name == "omitzero":
			return false, false
		case name == "omitnil":
			if isNil || isNull || plain.Kind() == reflect.Slice || plain.Kind() == reflect.Map {
				return false, false
			}
		case isOptional || slices.ContainsFunc(term, func(r rule) bool { return reserved(r.name) }):
		case slices.ContainsFunc(term, func(r rule) bool { return e.library.hasRule(r.name) && e.library.rules[r.name] }):
		case isFileRule(term[0].name) && !hasOwn(e, term, plain):
		case isNil:
			return true, false
		case hasOwn(e, term, plain), e.hasStandIn(plain) && !isValuer(plain):
		case isNull || refusesZero(e, term, plain):
			return true, false
		}
	}
	if isNil {
		return !isOptional && len(o.tag.terms) == 0 && o.tag.end == "dive", false
	}
	return false, o.tag.end == "" && h == nil
}

// refusesZero runs one term on the zero value of plain if that is a wire type or a decimal, and
// else of a type that is like it, but has no methods. A rule that names other fields does not compile there.
func refusesZero(e *Engine, term []rule, plain reflect.Type) bool {
	defer func() { _ = recover() }() // a wire type's format need not expect a zero
	var zero any
	builtIn := &Engine{validator: e.validator}
	switch class := kindClass(plain); {
	case e.Types.Wire(plain) != nil:
		builtIn.Types = e.Types
		zero = reflect.Zero(plain).Interface()
	case plain == durationType || plain == timeType || isExact(plain):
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
	plan, _ := builtIn.Compile(holder.Type(), Options{})
	errs, _ := plan.Check(holder, nil, 0)
	return len(errs) > 0
}

// Plain returns t without its pointers and Optionals.
func Plain(t reflect.Type) reflect.Type {
	_, plain := peel(t)
	return plain
}
