package web

import (
	"encoding/xml"
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/reflectx"
)

// MarshalXML writes the value, an element with xsi:nil="true" for null, and
// nothing if o is absent.
func (o Optional[T]) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	if !o.Present() {
		return nil
	}
	if start.Name.Space == "" {
		start.Name.Space = xmlNamespace(reflect.TypeFor[T]())
	}
	v, ok := o.Get()
	if !ok || holdsNil(&v) {
		return xmlvalue.WriteNull(e, start)
	}
	return e.EncodeElement(&v, start)
}

// UnmarshalXML reads a value, or null from xsi:nil="true". A blank element is
// no value, except for a string. A repeated one adds to a slice.
func (o *Optional[T]) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	if xmlvalue.IsNull(start) {
		*o = Null[T]()
		return d.Skip()
	}
	v, _ := o.Get()
	dst := pointee(&v)
	text := xmlvalue.TextOf(dst.Type())
	if _, own := reflect.TypeAssert[xml.Unmarshaler](dst.Addr()); own || text == nil {
		if err := d.DecodeElement(&v, &start); err != nil {
			return err
		}
		*o = Some(v)
		return nil
	}
	var content string
	if err := d.DecodeElement(&content, &start); err != nil {
		return err
	}
	return o.setXMLText(text, []byte(content))
}

// MarshalXMLAttr writes the value. An attribute cannot be null, so it is left
// out for null as it is for absent.
func (o Optional[T]) MarshalXMLAttr(name xml.Name) (xml.Attr, error) {
	v, ok := o.Get()
	if !ok || holdsNil(&v) {
		return xml.Attr{}, nil
	}
	if own, ok := reflect.TypeAssert[xml.MarshalerAttr](pointee(&v).Addr()); ok {
		return own.MarshalXMLAttr(name)
	}
	// encoding/xml formats an attribute only as part of an element.
	var element strings.Builder
	holder := &struct {
		V T `xml:"v,attr"`
	}{v}
	if err := xml.NewEncoder(&element).EncodeElement(holder, xml.StartElement{Name: xml.Name{Local: "e"}}); err != nil {
		return xml.Attr{}, err
	}
	token, err := xml.NewDecoder(strings.NewReader(element.String())).RawToken()
	if start, ok := token.(xml.StartElement); ok && len(start.Attr) > 0 {
		return xml.Attr{Name: name, Value: start.Attr[0].Value}, nil
	}
	return xml.Attr{}, err
}

// UnmarshalXMLAttr reads a value. A blank one is absent, except for a string.
func (o *Optional[T]) UnmarshalXMLAttr(attr xml.Attr) error {
	var v T
	dst := pointee(&v)
	if own, ok := reflect.TypeAssert[xml.UnmarshalerAttr](dst.Addr()); ok {
		if err := own.UnmarshalXMLAttr(attr); err != nil {
			return err
		}
		*o = Some(v)
		return nil
	}
	text := xmlvalue.TextOf(dst.Type())
	if text == nil {
		return fmt.Errorf("mvc: an XML attribute cannot fill %s", reflectx.TypeName(dst.Type()))
	}
	return o.setXMLText(text, []byte(attr.Value))
}

func (o *Optional[T]) setXMLText(text *xmlvalue.Text, content []byte) error {
	if text.Absent(content) {
		return nil
	}
	var v T
	if err := text.Convert(pointee(&v), content); err != nil {
		return err
	}
	*o = Some(v)
	return nil
}

// pointee returns *p or, if that is a pointer, its target, made if need be.
func pointee[T any](p *T) reflect.Value {
	v := reflect.ValueOf(p).Elem()
	if v.Kind() != reflect.Pointer {
		return v
	}
	if v.IsNil() {
		v.Set(reflect.New(v.Type().Elem()))
	}
	return v.Elem()
}

func holdsNil[T any](p *T) bool {
	v := reflect.ValueOf(p).Elem()
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	return (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil()
}

// xmlNamespace returns the namespace in the XMLName tag of t or of its items,
// which encoding/xml overlooks when it is handed a start element.
func xmlNamespace(t reflect.Type) string {
	for _, wrapper := range [...]reflect.Kind{reflect.Slice, reflect.Pointer} {
		if t.Kind() == wrapper {
			t = t.Elem()
		}
	}
	if t.Kind() != reflect.Struct {
		return ""
	}
	f, _ := t.FieldByName("XMLName")
	if space, _, ok := strings.Cut(f.Tag.Get("xml"), " "); ok {
		return space
	}
	return ""
}
