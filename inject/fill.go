package inject

import (
	"errors"
	"reflect"
	"regexp"
	"slices"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

// mentionsOurKeys finds inject or value in a tag, even in a malformed one.
var mentionsOurKeys = regexp.MustCompile(`(^|[ "])(inject|value)( *[:= ]|$)`)

// fill sets the tagged fields of a component, those of embedded structs too.
func (c *Container) fill(m *opaque.Member) {
	if v := reflect.Indirect(reflect.ValueOf(m.Value)); v.Kind() == reflect.Struct {
		c.fillStruct(m, v, nil)
	}
}

func (c *Container) fillStruct(m *opaque.Member, v reflect.Value, outer []reflect.Type) {
	outer = append(outer, v.Type())
	for field, dst := range v.Fields() {
		set, err := tags.Parse(string(field.Tag))
		report := m.Report.In("field %s", field.Name)
		wanted := set.Has("inject") || set.Has("value")
		isMarker := field.Anonymous && field.Type.Size() == 0
		switch {
		case field.Name == "_" || isMarker: // the tags of routes and markers are not the container's
		case err != nil && mentionsOurKeys.MatchString(string(field.Tag)):
			report.Check(err)
		case !wanted:
			inner := reflect.Indirect(dst)
			embedsStruct := field.Anonymous && inner.Kind() == reflect.Struct
			if embedsStruct && !slices.Contains(outer, inner.Type()) && !c.holds(dst) {
				c.fillStruct(m, inner, outer)
			}
		case set.Has("inject") && (set.Has("value") || set.Has("default")):
			report.Addf("the tag inject goes with neither value nor default; keep one kind")
		case !field.IsExported():
			report.Addf("it is not exported, so it cannot be filled; begin its name with a capital")
		case !dst.CanSet():
			report.Addf("a copy cannot be filled; pass &%s{…}", reflectx.ShortName(reflect.TypeOf(m.Value)))
		case set.Has("inject"):
			c.inject(m, set.Get("inject"), dst, report)
		default:
			report.Check(c.configure(set, dst))
		}
	}
}

// holds reports whether an embedded field points at a component. That one is
// filled by its own container, and may be shared with other applications.
func (c *Container) holds(field reflect.Value) bool {
	return field.Kind() == reflect.Pointer && slices.ContainsFunc(c.visible(), func(m *opaque.Member) bool {
		v := reflect.ValueOf(m.Value)
		return v.Type() == field.Type() && v.Pointer() == field.Pointer()
	})
}

func (c *Container) inject(m *opaque.Member, name string, dst reflect.Value, report diag.Reporter) {
	own, value, err := c.find(dst.Type(), name, m)
	if !dst.IsZero() {
		// The field is set already. A pointer component counts as used only if the
		// field holds that very component.
		if own != nil && (reflect.TypeOf(own.Value).Kind() != reflect.Pointer || samePointer(own.Value, dst.Interface())) {
			own.Injected = true
		}
		return
	}
	if own != nil {
		own.Injected = true
	}
	switch {
	case err != nil:
		report.Check(err)
		// The candidates count as used, so that they are not also reported as unused.
		if several, ok := errors.AsType[*ambiguity](err); ok {
			c.markUsed(func(other *opaque.Member) bool { return slices.Contains(several.candidates, other) })
		}
	case value == nil:
		report.Check(c.explainMissing(dst.Type(), name, m))
		c.markUsed(func(other *opaque.Member) bool {
			t := reflect.TypeOf(other.Value)
			return t.AssignableTo(dst.Type()) || offByPointer(t, dst.Type())
		})
	default:
		dst.Set(reflect.ValueOf(value))
	}
}

// markUsed marks the matching members as used. It leaves the parents' members
// alone, because other containers share them.
func (c *Container) markUsed(matches func(*opaque.Member) bool) {
	for _, m := range c.members {
		m.Injected = m.Injected || matches(m)
	}
}
