package xmlcodec

import (
	"encoding/xml"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding/scalar"
)

// unmarshal hands an element to a type's own UnmarshalXML. The method gets a decoder
// of its own, since one that fails halfway leaves its decoder unusable.
func (f *filler) unmarshal(plan *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	from := f.from
	var text *[]byte
	if plan.number != scalar.NotBig {
		text = new([]byte)
	}
	c := f.content(text, nil, func(xml.StartElement) { f.skip() })
	if text != nil && !f.admits(plan, plan.number, string(*text)) {
		return failed
	}
	element := f.document[from:f.offset]
	wrapper := f.namespaces.wrapper(element)
	if !f.spend(int64(len(wrapper))) {
		return failed
	}
	return f.unmarshaled(plan, v, c.isBlank(start), func() error {
		d := newDecoder(slices.Concat(wrapper, element))
		d.DefaultSpace, _ = f.namespaces.url("")
		if _, err := d.Token(); err != nil {
			return err
		}
		return d.Decode(v.Addr().Interface())
	})
}

// unmarshaled runs a type's own method. The method decides whether a blank is a value:
// if it refuses one, the field is absent. Its error may quote the body, so it is
// dropped, unless it is a mvc.Invalid.
func (f *filler) unmarshaled(plan *decodePlan, v reflect.Value, blank bool, method func() error) outcome {
	fresh := v.IsZero()
	switch err := method(); {
	case err == nil:
		return stored
	case !blank && !f.invalid(err):
		f.wrongType(plan.typ, "is not valid")
	}
	// What earlier elements of the same name have added stays.
	if fresh {
		v.SetZero()
	}
	if blank {
		return absent
	}
	return failed
}
