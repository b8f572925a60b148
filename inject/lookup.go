package inject

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
)

// Lookup returns the component of that name, or if name is empty the only one
// that a field of type t can hold, from c or else from its parents. It returns
// nil if there is none. [Get] is its typed form.
func (c *Container) Lookup(t reflect.Type, name string) (any, error) {
	_, value, err := c.find(t, name, nil)
	return value, err
}

// find is Lookup on behalf of asker. The asker is no candidate for its own
// fields, so that it can wrap a parent's component of the same type. If the
// component is c's own, find also returns its member.
func (c *Container) find(t reflect.Type, name string, asker *opaque.Member) (*opaque.Member, any, error) {
	var found []*opaque.Member
	for _, m := range c.members {
		fits := m.Name == name
		if name == "" {
			fits = reflect.TypeOf(m.Value).AssignableTo(t)
		}
		if fits && !same(m, asker) && !slices.ContainsFunc(found, func(other *opaque.Member) bool { return same(other, m) }) {
			found = append(found, m)
		}
	}
	var own *opaque.Member
	var value any
	switch {
	case len(found) > 1:
		return nil, nil, &ambiguity{t, found}
	case len(found) == 1:
		own, value = found[0], found[0].Value
	case c.parent != nil:
		var err error
		value, err = c.parent.Lookup(t, name)
		if err != nil || isNil(value) {
			return nil, nil, err
		}
	default:
		return nil, nil, nil
	}
	if got := reflect.TypeOf(value); !got.AssignableTo(t) {
		if name == "" {
			return nil, nil, fmt.Errorf("the parent returned %s when asked for %s; mend its Lookup", reflectx.TypeName(got), reflectx.TypeName(t))
		}
		return own, nil, fmt.Errorf("the component %q has the type %s, which does not fit %s; change the type or the name",
			name, reflectx.TypeName(got), reflectx.TypeName(t))
	}
	return own, value, nil
}

// same reports whether two members are one component, which may be passed twice. b may be nil.
func same(a, b *opaque.Member) bool { return a == b || (b != nil && samePointer(a.Value, b.Value)) }

func samePointer(a, b any) bool { return reflect.TypeOf(a).Kind() == reflect.Pointer && a == b }

// ambiguity is the error of a type that several components have.
type ambiguity struct {
	t          reflect.Type
	candidates []*opaque.Member
}

func (e *ambiguity) Error() string {
	return fmt.Sprintf(`%d components fit %s: %s; choose one by its name, with inject.Named and inject:"name"`,
		len(e.candidates), reflectx.TypeName(e.t), describe(e.candidates))
}

func describe(members []*opaque.Member) string {
	texts := make([]string, len(members))
	for i, m := range members {
		texts[i] = reflectx.TypeName(reflect.TypeOf(m.Value))
		if m.Name != "" {
			texts[i] += fmt.Sprintf(" named %q", m.Name)
		}
	}
	return strings.Join(texts, ", ")
}

// visible returns the members of c and of those of its parents that are Containers.
func (c *Container) visible() []*opaque.Member {
	if parent := containerOf(c.parent); parent != nil {
		return slices.Concat(c.members, parent.visible())
	}
	return c.members
}

// explainMissing lists what there is in place of the component that was wanted.
func (c *Container) explainMissing(t reflect.Type, name string, asker *opaque.Member) error {
	all := slices.DeleteFunc(slices.Clone(c.visible()), func(m *opaque.Member) bool {
		builtIn := strings.HasPrefix(reflectx.Pointee(reflect.TypeOf(m.Value)).PkgPath(), reflectx.Module+"/internal/")
		return same(m, asker) || (m.Name == "" && builtIn)
	})
	if name != "" {
		all = slices.DeleteFunc(all, func(m *opaque.Member) bool { return m.Name == "" })
		var names []string
		for _, m := range all {
			names = append(names, m.Name)
		}
		if len(all) == 0 {
			return fmt.Errorf("no component is named %q; pass inject.Named(%[1]q, …)", name)
		}
		if hint := diag.Hint(name, names); hint != "" {
			return fmt.Errorf("no component is named %q, only %s%s", name, describe(all), hint)
		}
		return fmt.Errorf("no component is named %q, only %s; pass inject.Named(%[1]q, …)", name, describe(all))
	}
	for _, m := range all {
		switch own := reflect.TypeOf(m.Value); {
		case own == reflect.PointerTo(t):
			return fmt.Errorf("no component fits %s, but there is one of type %s; ask for the pointer",
				reflectx.TypeName(t), reflectx.TypeName(own))
		case offByPointer(own, t):
			return fmt.Errorf("no component fits %s, as %s was passed by value; pass &%s{…}",
				reflectx.TypeName(t), reflectx.TypeName(own), reflectx.ShortName(own))
		}
	}
	if len(all) == 0 {
		return fmt.Errorf("no component fits %s; pass one", reflectx.TypeName(t))
	}
	return fmt.Errorf("no component fits %s, among %s; pass one", reflectx.TypeName(t), describe(all))
}

// offByPointer reports whether a component of type own would fit t with one & more or less.
func offByPointer(own, t reflect.Type) bool {
	return own == reflect.PointerTo(t) || reflect.PointerTo(own).AssignableTo(t)
}
