package main

import (
	"errors"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"

	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

// hasSourceTags reports whether t is a struct, or a pointer to one, that has a
// field with a source.
func hasSourceTags(t types.Type, outer ...types.Type) bool {
	t = pointee(t)
	s := structOf(t)
	if s == nil || contains(outer, t) {
		return false
	}
	for i := range s.NumFields() {
		f, _ := handlerrules.ReadField(s.Tag(i))
		if f.In != "" {
			return true
		}
		if s.Field(i).Embedded() && !handlerrules.Decided(f.Set) && hasSourceTags(s.Field(i).Type(), append(outer, t)...) {
			return true
		}
	}
	return false
}

// notForTags are the packages whose structs nobody could give tags. mvc.New has
// better advice for them.
var notForTags = []string{reflectx.Web, "net/http", "net/url", "mime/multipart", "time"}

// checkBoundStruct checks a parameter that only its fields' tags could fill.
func (p parameter) checkBoundStruct() {
	t := pointee(p.typ)
	s := structOf(t)
	if s == nil || slices.ContainsFunc(notForTags, func(path string) bool { return strings.HasPrefix(keyOf(t), path+".") }) {
		return
	}
	if hasSourceTags(t) {
		p.checkFields(t, "", p.surroundings(), new([]types.Type))
		return
	}
	if isError(p.typ) || p.mayBeDecoded(t) || !slices.ContainsFunc(slices.Collect(s.Fields()), (*types.Var).Exported) {
		return
	}
	stray := false
	for i := range s.NumFields() {
		_, ok := p.readField(t, i)
		stray = stray || !ok
	}
	if !stray {
		p.report(p.at, p.wrap(handlerrules.Untagged(typeName(p.typ))))
	}
}

// mayBeDecoded reports whether gorilla/schema may fill the struct t. A user's decoder may go by any tag.
func (p parameter) mayBeDecoded(t types.Type, outer ...types.Type) bool {
	s := structOf(t)
	if s == nil || contains(outer, t) {
		return false
	}
	for i := range s.NumFields() {
		_, tagged := reflect.StructTag(s.Tag(i)).Lookup("schema")
		if tagged || (s.Tag(i) != "" && p.program[fact{kind: decodes}]) {
			return true
		}
		if field := s.Field(i); field.Embedded() && p.mayBeDecoded(pointee(field.Type()), append(outer, t)...) {
			return true
		}
	}
	return false
}

// checkFields checks the struct t. If t is nested in a query or form field, in is
// that source. It is "" for the parameter's own struct and those that it embeds.
func (p parameter) checkFields(t types.Type, in string, around handlerrules.Surroundings, seen *[]types.Type) {
	if contains(*seen, t) {
		return
	}
	*seen = append(*seen, t)
	around = around.Inside(methodsOf(t))
	s := structOf(t)
	for i := range s.NumFields() {
		field := s.Field(i)
		f, ok := p.readField(t, i)
		if ok && f.In != "" {
			if err := f.CheckSource(field.Name(), in); err != nil {
				p.report(p.placesOf(field, p.at), inField(t, field, err))
				continue
			}
		}
		if ok && f.In != "" {
			p.checkLayout(t, i, p.at)
			p.checkDefault(t, i, p.at)
			if err := checkLocalized(f, field.Type()); err != nil {
				p.report(p.placesOf(field, p.at), inField(t, field, err))
			}
		}
		within := p.checkForeignTags(t, i, around)
		switch {
		case !ok:
		case f.In == tags.InPath:
			if err := p.findVariable(p.of, f.Name); err != nil { // the mistake may be the route's: others share the struct
				p.report(p.of.at, p.wrap(inField(t, field, err)))
			}
		case f.In == tags.InQuery || f.In == tags.InForm:
			if nested := p.nestedIn(field.Type()); nested != nil {
				p.checkFields(nested, f.In, within, seen)
			}
		case field.Embedded() && !handlerrules.Decided(f.Set) && hasSourceTags(field.Type()):
			p.checkFields(pointee(field.Type()), in, within, seen)
		}
	}
}

// nestedIn returns the tagged struct within a field's pointers, lists, maps and
// Optionals, or nil.
func (p parameter) nestedIn(t types.Type, outer ...types.Type) types.Type {
	switch {
	case contains(outer, t) || keyOf(t) == anything || p.program.may(converts, t, ""):
		return nil
	case webName(t) == "Optional":
		return p.nestedIn(types.Unalias(t).(*types.Named).TypeArgs().At(0), append(outer, t)...)
	case structOf(t) != nil && hasSourceTags(t):
		return t
	case isScalar(t) && !hasSourceTags(t):
		return nil
	}
	if container, ok := t.Underlying().(interface{ Elem() types.Type }); ok {
		return p.nestedIn(container.Elem(), append(outer, t)...)
	}
	return nil
}

// readField reads the tag of a field of t, and reports a mistake in it once,
// however many methods take the struct.
func (p parameter) readField(t types.Type, i int) (handlerrules.Field, bool) {
	field := structOf(t).Field(i)
	f, err := p.parseTag(structOf(t).Tag(i))
	if err == nil {
		return f, true
	}
	var fixes []analysis.SuggestedFix
	if misspelt, ok := errors.AsType[*handlerrules.Misspelt](err); ok {
		fixes = p.retag(field, misspelt.Key+`:"`, misspelt.Meant+`:"`)
	}
	p.report(p.placesOf(field, p.at), inField(t, field, err), fixes...)
	return f, false
}

// parseTag is handlerrules.ReadField. If the user has a validator, a key that
// looks meant for validate, such as binding, may be the one that it reads.
func (c *checker) parseTag(tag string) (handlerrules.Field, error) {
	f, err := handlerrules.ReadField(tag)
	misspelt, ok := errors.AsType[*handlerrules.Misspelt](err)
	if ok && misspelt.Meant == "validate" && c.program[fact{kind: validates}] {
		return handlerrules.ReadFieldWith(tag, misspelt.Key)
	}
	return f, err
}

func inField(t types.Type, field *types.Var, err error) error {
	return fmt.Errorf("field %s.%s: %w", shortName(t), field.Name(), err)
}
