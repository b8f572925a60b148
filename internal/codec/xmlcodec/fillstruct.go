package xmlcodec

import (
	"bytes"
	"encoding/xml"
	"reflect"

	"github.com/mvc/mvc/internal/codec/xmlvalue"
)

// openStruct is a struct whose element is open.
type openStruct struct {
	*structPlan
	value  reflect.Value
	sent   []bool // by field position
	offset int64  // after its start tag
}

func (r *structPlan) isCalled(name xml.Name) bool {
	return (r.name.Local == "" || r.name.Local == name.Local) && (r.name.Space == "" || r.name.Space == name.Space)
}

// title is the element that r demands, as a client would write it.
func (r *structPlan) title() string {
	if r.name.Space == "" {
		return "<" + r.name.Local + ">"
	}
	return "<" + r.name.Local + ` xmlns="` + r.name.Space + `">`
}

func (f *filler) object(plan *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	outer := len(f.sent)
	f.sent = append(f.sent, make([]bool, len(plan.object.fields))...)
	defer func() { f.sent = f.sent[:outer] }()
	s := openStruct{plan.object, v, f.sent[outer:], int64(f.offset)}
	if !s.isCalled(start.Name) {
		f.wrongType(plan.typ, "must be the element "+s.title())
		f.skip()
		return failed
	}
	if s.nameIndex != nil {
		reach(v, s.nameIndex).Set(reflect.ValueOf(start.Name))
	}
	for i, a := range start.Attr {
		taken := s.attr(a.Name, func(field *field) {
			if field.mode == modeAnyAttr || !f.passedOver(s, field, int64(i)) {
				f.field(s, field, func(v reflect.Value) outcome { return f.attr(field.plan, v, a) })
			}
		})
		if !taken {
			f.unknownAttrs(a)
		}
	}

	var text, comments []byte
	c := f.content(keep(&text, s.text), keep(&comments, s.comment), func(child xml.StartElement) {
		f.child(s, &s.children, child)
	})
	if f.err != nil {
		return failed
	}
	if c.isOnlyText(start) && len(s.fields) > 0 && s.text == nil && s.innerXML == nil {
		return f.mismatch(plan, v)
	}
	if s.text != nil {
		f.field(s, s.text, func(v reflect.Value) outcome {
			return f.store(s.text.plan, v, false, func(plan *decodePlan, v reflect.Value) outcome { return f.convert(plan, v, text) })
		})
	}
	s.setRaw(s.comment, comments)
	s.setRaw(s.innerXML, f.document[s.offset:f.from])
	s.setDefaults()
	return stored
}

// keep returns buffer if there is a field to store its content in, and else nil.
func keep(buffer *[]byte, f *field) *[]byte {
	if f == nil {
		return nil
	}
	return buffer
}

// child reads one child of s's element, or of a wrapper inside it.
func (f *filler) child(s openStruct, b *branch, start xml.StartElement) {
	field, wrapper := s.child(b, start.Name)
	switch {
	case wrapper != nil:
		f.wrapper(s, wrapper, start)
	case field == nil && s.innerXML == nil:
		f.skipUnknown(start)
	case field == nil, f.passedOver(s, field, int64(f.offset)):
		f.skip()
	default:
		f.field(s, field, func(v reflect.Value) outcome { return f.element(field.plan, v, start) })
	}
}

// wrapper reads the outer element of a tag such as a>b. If it is null, so are the
// fields inside it.
func (f *filler) wrapper(s openStruct, b *branch, start xml.StartElement) {
	if xmlvalue.IsNull(start) {
		for _, field := range b.all {
			if field.plan.wraps() && field.plan.kind != kindList && !s.sent[field.position] {
				f.store(field.plan, reach(s.value, field.Index), true, nil)
			}
			s.sent[field.position] = s.sent[field.position] || field.plan.wraps()
		}
		f.skip()
		return
	}
	f.pushName(start.Name.Local)
	f.unknownAttrs(start.Attr...)
	c := f.content(nil, nil, func(child xml.StartElement) { f.child(s, b, child) })
	if c.isOnlyText(start) && s.innerXML == nil {
		f.wrongType(s.value.Type(), "must hold elements, not text")
	}
	f.pop()
}

// field runs read on a field of s, with its name added to the path.
func (f *filler) field(s openStruct, field *field, read func(reflect.Value) outcome) {
	f.owner = s.offset
	f.pushName(field.pathName)
	if read(reach(s.value, field.Index)) != absent {
		s.sent[field.position] = true
	}
	f.pop()
}

func (s openStruct) setRaw(f *field, text []byte) {
	if f == nil || len(text) == 0 {
		return
	}
	if v := reach(s.value, f.Index); v.Kind() == reflect.String {
		v.SetString(string(text))
	} else {
		v.SetBytes(bytes.Clone(text))
	}
	s.sent[f.position] = true
}

// setDefaults fills the fields that were not sent, and those of the structs
// among them. It makes no pointer for the sake of a default behind it.
func (s openStruct) setDefaults() {
	for _, f := range s.fields {
		if (s.sent != nil && s.sent[f.position]) || (f.setDefault == nil && f.plan.kind != kindStruct) {
			continue
		}
		v, err := s.value.FieldByIndexErr(f.Index)
		switch {
		case err != nil:
		case f.setDefault != nil:
			f.setDefault(v)
		default:
			openStruct{structPlan: f.plan.object, value: v}.setDefaults()
		}
	}
}

// reach returns a field of v, making the embedded pointers on the way.
func reach(v reflect.Value, index []int) reflect.Value {
	for _, i := range index {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				v.Set(reflect.New(v.Type().Elem()))
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v
}
