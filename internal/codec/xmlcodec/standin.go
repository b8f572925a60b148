package xmlcodec

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
)

// encoding/xml knows only a type's own methods, and so nothing of a mvc.WireType or the
// tag timeLayout. A value that holds either is replaced by a stand-in before it is
// written: a struct with the same tags, in which those parts are what they travel as.
// A stand-in also leaves out the nil pointers on which encoding/xml would panic.

var (
	anyType  = reflect.TypeFor[any]()
	timeType = reflect.TypeFor[time.Time]()
)

// standIn returns what encoding/xml is given in place of v, or nil to write nothing.
// The inspector has found no cycle in v.
func (c *Converter) standIn(v reflect.Value, m mode, layout declared.TimeLayout) (any, error) {
	tr := c.traitsOf(v.Type())
	switch kind := v.Kind(); {
	case layout != "" && v.Type() == timeType:
		return layout.Scalar().Format(v), nil
	case tr.wire != nil:
		return wireText(tr.wire.ToWire(v))
	case kind == reflect.Pointer, kind == reflect.Interface:
		if v.IsNil() {
			return nil, nil
		}
		return c.standIn(v.Elem(), m, layout)
	case tr.optional:
		return c.optionalStandIn(v, m, layout)
	case tr.of(v).writes(m):
		return original(v), nil
	case isList(v.Type()):
		return c.listStandIn(v, m, layout)
	case kind == reflect.Struct && m.isElement() && v.Type() != nameType:
		return c.structStandIn(v, tr)
	default:
		return original(v), nil
	}
}

// original returns v, by its address if it has one, so that the methods of its pointer count.
func original(v reflect.Value) any {
	if v.CanAddr() {
		return v.Addr().Interface()
	}
	return v.Interface()
}

// wireText returns a wire value as a basic value, or nil for null. encoding/xml does not
// look for MarshalText behind an interface in an attribute or in an element's text.
func wireText(wire reflect.Value) (any, error) {
	wire = reflect.Indirect(wire)
	if !wire.IsValid() {
		return nil, nil
	}
	if marshaler, ok := reflect.TypeAssert[encoding.TextMarshaler](wire.Addr()); ok {
		text, err := marshaler.MarshalText()
		return string(text), err
	}
	return wire.Interface(), nil
}

func (c *Converter) optionalStandIn(v reflect.Value, m mode, layout declared.TimeLayout) (any, error) {
	value, state := optional.Open(v)
	if *state == optional.Absent {
		return nil, nil
	}
	if *state == optional.Set {
		if inner, err := c.standIn(value, m, layout); inner != nil || err != nil {
			return inner, err
		}
	}
	if !m.isElement() {
		return nil, nil
	}
	null := reflect.New(v.Type()).Elem() // it writes its own xsi:nil
	_, state = optional.Open(null)
	*state = optional.Null
	return null.Interface(), nil
}

func (c *Converter) listStandIn(v reflect.Value, m mode, layout declared.TimeLayout) (any, error) {
	items := make([]any, v.Len())
	for i := range items {
		var err error
		items[i], err = c.standIn(v.Index(i), m, layout)
		if err != nil {
			return nil, err
		}
	}
	return items, nil
}

// standInShape is a flat struct type, with a field for each of members. A member keeps its
// type, unless it may hold something that needs a stand-in.
type standInShape struct {
	typ     reflect.Type
	members []member
	inner   []bool // by member: its value is replaced by a stand-in too
}

// structStandIn returns a pointer to a flat struct with v's members.
func (c *Converter) structStandIn(v reflect.Value, tr *traits) (any, error) {
	shape, err := c.shapeOf(v, tr)
	if err != nil {
		return nil, err
	}
	standIn := reflect.New(shape.typ)
	for i := range shape.members {
		m := &shape.members[i]
		value := v.FieldByIndex(m.Index)
		if shape.inner[i] {
			value, err = c.memberStandIn(value, m)
			if err != nil {
				return nil, err
			}
		}
		standIn.Elem().Field(i).Set(value)
	}
	return standIn.Interface(), nil
}

// shapeOf returns the shape for the members of v that are not behind a nil embedded pointer.
func (c *Converter) shapeOf(v reflect.Value, tr *traits) (*standInShape, error) {
	isMissing := func(m member) bool {
		_, err := v.FieldByIndexErr(m.Index)
		return err != nil
	}
	if whole := tr.shape.Load(); whole != nil && !slices.ContainsFunc(whole.members, isMissing) {
		return whole, nil
	}
	var all []member
	if tr.info.xmlName != nil {
		all = append(all, *tr.info.xmlName)
	}
	all = append(all, tr.info.members...)
	shape, err := c.newShape(slices.DeleteFunc(all, isMissing))
	if err == nil && len(shape.members) == len(all) {
		tr.shape.Store(shape)
	}
	return shape, err
}

func (c *Converter) newShape(members []member) (*standInShape, error) {
	shape := &standInShape{members: members, inner: make([]bool, len(members))}
	var fields []reflect.StructField
	taken := map[string]bool{}
	for i := range members {
		m := &members[i]
		if !m.IsExported() {
			return nil, m.blame(fmt.Errorf("an unexported %s cannot be written beside a mvc.WireType or a timeLayout; export it", reflectx.TypeName(m.Type)))
		}
		field := reflect.StructField{Name: m.Name, Type: m.Type, Tag: m.fullTag()}
		if taken[m.Name] { // two embedded structs have a field of that name
			field.Name += "_" + strconv.Itoa(i)
		}
		taken[field.Name] = true
		if c.mayNeedStandIn(m) {
			field.Type = anyType
			shape.inner[i] = true
		}
		fields = append(fields, field)
	}
	shape.typ = reflect.StructOf(fields)
	return shape, nil
}

// memberStandIn returns the stand-in of a member's value, as an any.
func (c *Converter) memberStandIn(v reflect.Value, m *member) (reflect.Value, error) {
	if m.omitEmpty && c.traitsOf(m.Type).wire != nil && v.IsZero() {
		return reflect.Zero(anyType), nil
	}
	standIn, err := c.standIn(v, m.mode, m.layout)
	return reflect.ValueOf(&standIn).Elem(), err
}

// fullTag returns m's xml tag with its name written out, since the default depends on m's type.
func (m *member) fullTag() reflect.StructTag {
	if m.Name == xmlNameField || (m.mode != modeElement && m.mode != modeAttr) {
		return m.Tag
	}
	text := strings.TrimPrefix(m.space+" "+strings.Join(m.path, ">"), " ")
	if m.mode == modeAttr {
		text += ",attr"
	}
	if m.omitEmpty {
		text += ",omitempty"
	}
	return reflect.StructTag("xml:" + strconv.Quote(text))
}

// mayNeedStandIn reports whether m has a layout or holds a wire type, or parts that may.
func (c *Converter) mayNeedStandIn(m *member) bool {
	isWhole := func(t reflect.Type) bool {
		tr := c.traitsOf(t)
		return tr.wire != nil || tr.pointer.writes(m.mode)
	}
	core, _, err := unwrap(m.Type, isWhole)
	switch {
	case err != nil, m.mode.isRaw():
		return false
	case m.layout != "", c.traitsOf(core).wire != nil, c.isTextBehindPointer(m.Type, m.mode):
		return true
	case isWhole(core), core == nameType, core == attrType:
		return false
	default:
		return core.Kind() == reflect.Interface || core.Kind() == reflect.Struct
	}
}
