package xmlcodec

import (
	"encoding/xml"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

// outcome is what became of one element or attribute.
type outcome uint8

const (
	absent outcome = iota // blank: the field may get its default
	stored
	failed // reported: the field stays zero
)

// filler reads a body that has passed the guard.
type filler struct {
	fieldErrors
	body       []byte
	decoder    *xml.Decoder
	tokenStart int64 // the offset of the last token read
	converter  xmlvalue.Converter
	namespaces namespaces
	buffer     []byte         // the text of the current scalar
	budget     binding.Budget // for the namespace declarations that are copied
	err        error          // ends the reading
}

func fill(body []byte, root *decodePlan, dst reflect.Value, options web.ReadOptions) error {
	f := filler{
		fieldErrors: fieldErrors{strict: options.Strict, limit: max(options.MaxFieldErrors, 1)},
		body:        body,
		decoder:     newDecoder(body),
		budget:      binding.BodyBudget(options, len(body)),
	}
	for f.err == nil {
		start, ok := f.next().(xml.StartElement)
		if !ok {
			continue
		}
		if core := root.core(); core.kind == kindStruct && !core.object.isCalled(start.Name) {
			return binding.BadRequest("The root element must be %s.", core.object.title())
		}
		if !root.wraps() && xmlvalue.IsNull(start) {
			return binding.BadRequest("The root element must not be nil.")
		}
		f.element(root, dst, start)
		if f.err == nil {
			return f.result()
		}
	}
	return f.err
}

// next returns the next token. Once reading has ended it returns end tags, so
// that every loop above it finishes.
func (f *filler) next() xml.Token {
	if f.err == nil {
		var token xml.Token
		f.tokenStart = f.decoder.InputOffset()
		if token, f.err = f.decoder.Token(); f.err == nil {
			return token
		}
	}
	return xml.EndElement{}
}

// skip reads past the end of the open element.
func (f *filler) skip() {
	if f.err == nil {
		f.err = f.decoder.Skip()
	}
}

// store leads through the pointers, Optionals and list of v to the value that
// consume fills. If the input is null, the first of them that can be takes
// that, and consume is not called.
func (f *filler) store(n *decodePlan, v reflect.Value, null bool, consume func(*decodePlan, reflect.Value) outcome) outcome {
	switch n.kind {
	case kindPointer:
		if !v.IsNil() {
			return f.store(n.elem, v.Elem(), null, consume)
		}
		if null {
			return stored
		}
		target := reflect.New(n.elem.typ)
		result := f.store(n.elem, target.Elem(), null, consume)
		if result == stored {
			v.Set(target)
		}
		return result
	case kindOptional:
		value, state := optional.Open(v)
		if null && *state != optional.Set {
			*state = optional.Null
			return stored
		}
		result := f.store(n.elem, value, null, consume)
		if result == stored {
			*state = optional.Set
		}
		return result
	case kindList:
		// An item that is blank or fails keeps its slot, so that the positions
		// in errors, the validator's too, are those that were sent.
		i := v.Len()
		v.Grow(1)
		v.SetLen(i + 1)
		f.pushIndex(i)
		f.store(n.elem, v.Index(i), null, consume)
		f.pop()
		return stored
	default:
		return consume(n, v)
	}
}

// element reads the element that start opens, to its end, into v.
func (f *filler) element(n *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	null, consumed := xmlvalue.IsNull(start), false
	result := f.store(n, v, null, func(n *decodePlan, v reflect.Value) outcome {
		if null && n.kind == kindText {
			return absent
		}
		consumed = true
		f.namespaces.push(start.Attr)
		defer f.namespaces.pop(start.Attr)
		switch n.kind {
		case kindItems:
			return f.items(n, v, start)
		case kindStruct:
			return f.object(n, v, start)
		case kindUnmarshaler:
			return f.unmarshal(n, v, start)
		case kindName:
			v.Set(reflect.ValueOf(start.Name))
			f.skip()
			return stored
		default:
			return f.scalar(n, v, start)
		}
	})
	if !consumed {
		f.skip()
	}
	return result
}

// content is what an element held.
type content struct{ text, children bool }

// content reads to the end of the open element. It passes each child to child,
// which must consume it, and appends text and comments to the buffers given.
func (f *filler) content(text, comments *[]byte, child func(xml.StartElement)) (c content) {
	for {
		switch t := f.next().(type) {
		case xml.StartElement:
			c.children = true
			child(t)
		case xml.CharData:
			c.text = c.text || !xmlvalue.IsBlank(t)
			if text != nil {
				*text = append(*text, t...)
			}
		case xml.Comment:
			if comments != nil {
				*comments = append(*comments, t...)
			}
		case xml.EndElement:
			return c
		}
	}
}

func (f *filler) skipUnknown(start xml.StartElement) {
	f.unknown(start.Name)
	f.skip()
}

func (f *filler) items(n *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	f.unknownAttrs(start.Attr...)
	v.Set(reflect.MakeSlice(n.typ, 0, 0))
	c := f.content(nil, nil, func(child xml.StartElement) { f.element(n.elem, v, child) })
	if c.text && !c.children {
		return f.mismatch(n, v)
	}
	return stored
}

func (f *filler) scalar(n *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	f.unknownAttrs(start.Attr...)
	f.buffer = f.buffer[:0]
	if c := f.content(&f.buffer, nil, f.skipUnknown); c.children {
		return f.mismatch(n, v)
	}
	return f.convert(n, v, f.buffer)
}

func (f *filler) convert(n *decodePlan, v reflect.Value, text []byte) outcome {
	if n.text.Absent(text) {
		return absent
	}
	if f.converter.Convert(n.text, v, text) != nil {
		return f.mismatch(n, v)
	}
	return stored
}

func (f *filler) attr(n *decodePlan, v reflect.Value, a xml.Attr) outcome {
	return f.store(n, v, false, func(n *decodePlan, v reflect.Value) outcome {
		switch n.kind {
		case kindAttr:
			v.Set(reflect.ValueOf(a))
			return stored
		case kindUnmarshaler:
			own, _ := reflect.TypeAssert[xml.UnmarshalerAttr](v.Addr())
			return f.unmarshaled(n, v, xmlvalue.IsBlank([]byte(a.Value)), func() error { return own.UnmarshalXMLAttr(a) })
		default:
			return f.convert(n, v, []byte(a.Value))
		}
	})
}

// mismatch reports a value that does not convert, and clears what it left in v.
func (f *filler) mismatch(n *decodePlan, v reflect.Value) outcome {
	v.SetZero()
	message := ""
	if n.kind == kindText && n.text.Listed != nil {
		message = n.text.Listed.Message
	}
	f.wrongType(n.typ, message)
	return failed
}
