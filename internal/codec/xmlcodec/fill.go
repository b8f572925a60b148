package xmlcodec

import (
	"encoding/xml"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// outcome is what became of one element or attribute.
type outcome uint8

const (
	absent outcome = iota // blank: the field may get its default
	stored
	failed // an error was reported, and the field stays zero
)

// filler reads a body that has passed the guard.
type filler struct {
	fieldErrors
	survey
	*lexer
	sent   []bool // the stack from which each open struct takes its own
	buffer []byte // the text of the current scalar
	owner  int64  // the offset after the start tag of the element whose field is being stored
	err    error  // ends the reading

	carriesStatus func(error) bool // may be nil
}

func (c *Converter) fill(l *lexer, found survey, root *decodePlan, dst reflect.Value, options web.ReadOptions) error {
	f := filler{
		fieldErrors: fieldErrors{
			strict: options.Strict, limit: max(options.MaxFieldErrors, 1),
			path: make(binding.Path, 0, 8*usualDepth), marks: make([]int, 0, usualDepth),
		},
		sent:   make([]bool, 0, 8*usualDepth),
		buffer: make([]byte, 0, 64),
		lexer:  l,
		survey: found,

		carriesStatus: c.CarriesStatus,
	}
	for kind := l.next(); kind != startTag; { // the guard has seen one
		kind = l.next()
	}
	if core := root.core(); core.kind == kindStruct && !core.object.isCalled(l.start.Name) {
		return binding.BadRequest("The root element must be %s.", core.object.title())
	}
	if !root.wraps() && xmlvalue.IsNull(l.start) {
		return binding.BadRequest("The root element must not be nil.")
	}
	f.element(root, dst, l.start)
	if f.err != nil {
		return f.err
	}
	return f.result()
}

// next reads a token. Once reading has ended it returns end tags, so
// that every loop above it finishes.
func (f *filler) next() tokenKind {
	if f.err != nil {
		return endTag
	}
	return f.lexer.next()
}

// skip reads past the end of the open element.
func (f *filler) skip() {
	for depth := 1; depth > 0; {
		switch f.next() {
		case startTag:
			depth++
		case endTag:
			depth--
		}
	}
}

// store goes through the pointers, Optionals and list of v to the value that consume
// fills. If the input is null, the outermost pointer or Optional takes that, and
// consume is not called.
func (f *filler) store(plan *decodePlan, v reflect.Value, null bool, consume func(*decodePlan, reflect.Value) outcome) outcome {
	switch plan.kind {
	case kindPointer:
		if !v.IsNil() {
			return f.store(plan.elem, v.Elem(), null, consume)
		}
		if null {
			return stored
		}
		target := reflect.New(plan.elem.typ)
		result := f.store(plan.elem, target.Elem(), null, consume)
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
		result := f.store(plan.elem, value, null, consume)
		if result == stored {
			*state = optional.Set
		}
		return result
	case kindList:
		// An item that is blank or fails keeps its slot, so that the positions
		// in errors, the validator's too, are those that were sent.
		i := v.Len()
		if i == v.Cap() {
			v.Grow(max(f.lengths.Of(slot{f.owner, plan})-i, 1))
		}
		v.SetLen(i + 1)
		f.pushIndex(i)
		f.store(plan.elem, v.Index(i), null, consume)
		f.pop()
		return stored
	default:
		return consume(plan, v)
	}
}

// element reads the element that start opens, to its end, into v.
func (f *filler) element(plan *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	null, consumed := xmlvalue.IsNull(start), false
	result := f.store(plan, v, null, func(plan *decodePlan, v reflect.Value) outcome {
		if null && plan.takesNullWire() {
			return f.parseWire(plan, v, reflect.Zero(plan.wire.As))
		}
		if null && plan.kind == kindText {
			return absent
		}
		consumed = true
		switch plan.kind {
		case kindItems:
			return f.items(plan, v, start)
		case kindStruct:
			return f.object(plan, v, start)
		case kindUnmarshaler:
			return f.unmarshal(plan, v, start)
		case kindName:
			v.Set(reflect.ValueOf(start.Name))
			f.skip()
			return stored
		default:
			return f.scalar(plan, v, start)
		}
	})
	if !consumed {
		f.skip()
	}
	return result
}

// content is what an element held.
type content struct{ text, children bool }

// isOnlyText reports whether text is all the data of the element that start opened.
func (c content) isOnlyText(start xml.StartElement) bool {
	return c.text && !c.children && !slices.ContainsFunc(start.Attr, isData)
}

// isBlank reports whether the element that start opened has no data.
func (c content) isBlank(start xml.StartElement) bool {
	return !c.text && !c.children && !slices.ContainsFunc(start.Attr, isData)
}

// isData reports whether an attribute says something of its element's value. A
// namespace declaration does not, and of the xsi attributes only xsi:type does.
func isData(a xml.Attr) bool {
	if xmlvalue.IsSchemaInstance(a.Name) {
		return a.Name.Local == "type"
	}
	_, declares := declaredPrefix(a)
	return !declares
}

// content reads to the end of the open element. It passes each child to child,
// which must consume it, and appends text and comments to the buffers given.
func (f *filler) content(text, comments *[]byte, child func(xml.StartElement)) (c content) {
	for {
		switch f.next() {
		case startTag:
			c.children = true
			child(f.start)
		case charData:
			c.text = c.text || !xmlvalue.IsBlank(f.text)
			if text != nil {
				*text = append(*text, f.text...)
			}
		case comment:
			if comments != nil {
				*comments = append(*comments, f.text...)
			}
		case endTag:
			return c
		}
	}
}

func (f *filler) skipUnknown(start xml.StartElement) {
	f.unknown(start.Name)
	f.skip()
}

// items reads a root element whose children are the items of a list.
func (f *filler) items(plan *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	f.unknownAttrs(start.Attr...)
	v.Set(reflect.MakeSlice(plan.typ, 0, 0))
	offset := int64(f.offset)
	c := f.content(nil, nil, func(child xml.StartElement) {
		f.owner = offset
		f.element(plan.elem, v, child)
	})
	if c.text && !c.children {
		return f.mismatch(plan, v)
	}
	return stored
}

func (f *filler) scalar(plan *decodePlan, v reflect.Value, start xml.StartElement) outcome {
	f.unknownAttrs(start.Attr...)
	f.buffer = f.buffer[:0]
	if c := f.content(&f.buffer, nil, f.skipUnknown); c.children {
		return f.mismatch(plan, v)
	}
	return f.convert(plan, v, f.buffer)
}

func (f *filler) convert(plan *decodePlan, v reflect.Value, text []byte) outcome {
	if plan.text.Absent(text) {
		return absent
	}
	if plan.text.Number != scalar.NotBig && !f.admits(plan, plan.text.Number, string(text)) {
		return failed
	}
	target := v
	if plan.wire != nil {
		target = reflect.New(reflectx.Pointee(plan.wire.As)).Elem()
	}
	err := plan.text.Convert(target, text)
	refusal, refused := err.(scalar.Refusal) //nolint:errorlint // never wrapped
	switch {
	case refused:
		f.wrongType(plan.typ, string(refusal))
	case err != nil && !f.invalid(err):
		return f.mismatch(plan, v)
	case err == nil && plan.takesNullWire():
		return f.parseWire(plan, v, target.Addr())
	case err == nil && plan.wire != nil:
		return f.parseWire(plan, v, target)
	case err == nil:
		return stored
	}
	v.SetZero()
	return failed
}

// parseWire stores in v what the user's function makes of the value that was sent.
func (f *filler) parseWire(plan *decodePlan, v, sent reflect.Value) outcome {
	err := plan.wire.Parse(sent, v)
	if err == nil {
		return stored
	}
	switch {
	case f.invalid(err):
	case f.err == nil && f.carriesStatus != nil && f.carriesStatus(err):
		f.err = err
	default:
		f.wrongType(plan.typ, scalar.NotValid)
	}
	return failed
}

// admits reports whether a number of any size is within its limits and the budget.
func (f *filler) admits(plan *decodePlan, number scalar.BigNumber, text string) bool {
	if err := number.Check(text); err != nil {
		f.wrongType(plan.typ, err.Error())
		return false
	}
	return f.spend(number.Size(text))
}

// spend counts memory that the guard could not foresee, and reports whether reading goes on.
func (f *filler) spend(size int64) bool {
	f.budget.Spend(size)
	if f.budget.Exceeded() {
		f.err = f.budget.BodyError()
	}
	return f.err == nil
}

func (f *filler) attr(plan *decodePlan, v reflect.Value, a xml.Attr) outcome {
	return f.store(plan, v, false, func(plan *decodePlan, v reflect.Value) outcome {
		switch plan.kind {
		case kindAttr:
			v.Set(reflect.ValueOf(a))
			return stored
		case kindUnmarshaler:
			if !f.admits(plan, plan.number, a.Value) {
				return failed
			}
			own, _ := reflect.TypeAssert[xml.UnmarshalerAttr](v.Addr())
			return f.unmarshaled(plan, v, xmlvalue.IsBlank([]byte(a.Value)), func() error { return own.UnmarshalXMLAttr(a) })
		default:
			return f.convert(plan, v, []byte(a.Value))
		}
	})
}

// mismatch reports a value that does not convert, and clears what it left in v.
func (f *filler) mismatch(plan *decodePlan, v reflect.Value) outcome {
	v.SetZero()
	message := ""
	if plan.kind == kindText && plan.text.Listed != nil {
		message = plan.text.Listed.Message
	}
	if plan.wire != nil {
		message = binding.Expect(plan.wire.As)
	}
	f.wrongType(plan.typ, message)
	return failed
}
