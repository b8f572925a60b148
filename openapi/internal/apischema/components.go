package apischema

import (
	"reflect"
	"slices"
)

// RefPrefix begins a reference to a component.
const RefPrefix = "#/components/schemas/"

// key identifies a component.
type key struct {
	t   reflect.Type
	use Use
	// union is the interface of the mvc.OneOf whose case t is here, or nil.
	union reflect.Type
}

// components are the schemas that have a name in the document.
type components struct {
	keys    []key // in the order of their first use
	names   map[key]string
	taken   map[string]bool
	schemas map[string]Object // by name
	// open are the types that are being described inline, within the innermost component.
	open []key
}

func newComponents() *components {
	return &components{names: map[key]string{}, taken: map[string]bool{}, schemas: map[string]Object{}}
}

// ref refers to a component, which build makes the first time.
func (c *components) ref(k key, build func() Object) Object {
	name, ok := c.names[k]
	if !ok {
		name = c.claim(k, typeWord(k.t, false))
		c.keys = append(c.keys, k)
	}
	if _, begun := c.schemas[name]; !begun {
		open := c.open
		c.schemas[name] = nil
		c.open = nil
		c.schemas[name] = build()
		c.open = open
	}
	return Object{"$ref": RefPrefix + name}
}

// enter notes that a type which is no component is being described, until leave is called.
func (c *components) enter(k key) (leave func()) {
	c.open = append(c.open, k)
	return func() { c.open = c.open[:len(c.open)-1] }
}

// holdsItself reports whether such a type has been met within itself, and so must be a component.
func (c *components) holdsItself(k key) bool {
	_, named := c.names[k]
	return named || slices.Contains(c.open, k)
}

// resolved returns the component that schema refers to, or else schema.
func (c *components) resolved(schema Object) Object {
	if ref, ok := schema["$ref"].(string); ok && len(ref) > len(RefPrefix) {
		return c.schemas[ref[len(RefPrefix):]]
	}
	return schema
}

// typeOf returns the type, other than null, that a schema names, or "".
func (c *components) typeOf(schema Object) string {
	schema = c.resolved(schema)
	switch t := schema["type"].(type) {
	case string:
		return t
	case []any:
		if i := slices.IndexFunc(t, func(name any) bool { return name != "null" }); i >= 0 {
			name, _ := t[i].(string)
			return name
		}
	}
	if members, ok := schema["anyOf"].([]any); ok && len(members) == 2 && reflect.DeepEqual(members[1], null()) {
		first, _ := members[0].(Object)
		return c.typeOf(first)
	}
	return ""
}
