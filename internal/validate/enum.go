package validate

import (
	"encoding/json"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
)

// scope says which checks hold in a part of a value. An enum belongs to its type, so no
// tag turns it off, but it judges only what a client can send.
type scope uint8

const (
	rulesAndEnums scope = iota
	onlyRules           // in a field that no request fills
	onlyEnums           // where a tag such as "-" turns the rules off
)

// enumCheck refuses the values that a mvc.Enum does not list. It comes before the
// rules of the tag, so omitempty does not skip it, and no rule sees such a value.
type enumCheck struct {
	failure
	has func(reflect.Value) bool
	// zeroPasses is set for a plain field, where zero stands for "not sent".
	zeroPasses bool
}

func (e *enumCheck) holds(s subject) bool { return e.has(s.v) || (e.zeroPasses && s.v.IsZero()) }

// enumCheck returns the check of on's type, or nil if it needs none.
func (c *compiler) enumCheck(on target) *enumCheck {
	enum := c.engine.Types.Enum(on.plain)
	if enum == nil || on.scope == onlyRules || (on.isField && !on.decl.field.IsExported()) {
		return nil
	}
	texts := c.engine.enumTexts(enum, on.in)
	return &enumCheck{
		failure:    failure{code: "oneof", param: joinWords(texts), message: "must be one of: " + listOfTexts(texts)},
		has:        listedTest(enum),
		zeroPasses: on.isPlainField(),
	}
}

// listedTest returns enum.Has, or for the usual kinds a test that does without its type assertion.
func listedTest(enum *declared.Enum) func(reflect.Value) bool {
	switch zero := reflect.Zero(enum.Type); {
	case zero.Kind() == reflect.String:
		return listedBy(enum, reflect.Value.String)
	case zero.CanInt():
		return listedBy(enum, reflect.Value.Int)
	case zero.CanUint():
		return listedBy(enum, reflect.Value.Uint)
	default:
		return enum.Has
	}
}

func listedBy[T comparable](enum *declared.Enum, get func(reflect.Value) T) func(reflect.Value) bool {
	listed := map[T]bool{}
	for _, v := range enum.Values {
		listed[get(v)] = true
	}
	return func(v reflect.Value) bool { return listed[get(v)] }
}

// isEnumArray reports whether on is a plain field with an array of enums. Like a single
// one, it is zero if it was not sent.
func (c *compiler) isEnumArray(on target) bool {
	return on.isPlainField() && on.plain.Kind() == reflect.Array && c.engine.Types.Enum(on.plain.Elem()) != nil
}

func (c *compiler) checksEnums(s nodeKey) bool {
	return s.scope != onlyRules && c.engine.Types != nil && len(c.engine.Types.Enums) > 0
}

// enumsIn returns the node that checks only the enums in the type of s, or nil if there can be none.
func (c *compiler) enumsIn(s nodeKey) *node {
	if !c.checksEnums(s) {
		return nil
	}
	s.tag = nil
	s.scope = onlyEnums
	return c.node(s)
}

// enumTexts returns the values of enum as a client sends them in the source in.
func (e *Engine) enumTexts(enum *declared.Enum, in string) []string {
	texts := make([]string, len(enum.Values))
	for i, v := range enum.Values {
		if in == "body" {
			texts[i] = e.bodyText(v)
		} else {
			texts[i] = e.Types.Format(v, e.Converts != nil && e.Converts(enum.Type))
		}
	}
	return texts
}

// bodyText returns v as JSON has it, without the quotes of a string.
func (e *Engine) bodyText(v reflect.Value) string {
	if wire := e.Types.Wire(v.Type()); wire != nil {
		v = reflect.Indirect(wire.ToWire(v))
		if !v.IsValid() {
			return "null"
		}
	}
	if row := scalar.ListedIn(scalar.JSON, v.Type()); row != nil && row.Format != nil {
		return row.Format(v)
	}
	switch value := clone(v).Addr().Interface().(type) {
	case json.Marshaler:
		if data, err := value.MarshalJSON(); err == nil {
			text := string(data)
			_ = json.Unmarshal(data, &text) // what is no string stays as it is
			return text
		}
	case json.Unmarshaler:
		return scalar.Format(v, true)
	}
	return scalar.Format(v, false)
}

func listOfTexts(texts []string) string {
	shown := make([]string, len(texts))
	for i, text := range texts {
		shown[i] = text
		if text == "" {
			shown[i] = `""`
		}
	}
	return strings.Join(shown, ", ")
}
