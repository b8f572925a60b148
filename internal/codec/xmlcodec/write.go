package xmlcodec

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"reflect"
	"runtime"

	"github.com/mvc/mvc/internal/codec/xmlvalue"
	"github.com/mvc/mvc/internal/optional"
)

// The names of elements whose types have none.
const (
	listName = "list"
	rootName = "value"
	itemName = "item"
)

// inspectAndWrite writes v as a document. If encoding/xml writes a part of v unchecked,
// the output is parsed again before it is sent.
func (c *Converter) inspectAndWrite(w io.Writer, v reflect.Value) error {
	in := inspector{converter: c}
	if err := in.value(v, modeElement); err != nil {
		return err
	}
	d := documentWriter{Converter: c, standIns: in.needsStandIn}
	if !in.unchecked {
		return d.document(w, v)
	}
	document, err := d.watchedDocument(v)
	if err != nil {
		return err
	}
	if err := checkSyntax(document); err != nil {
		return fmt.Errorf("a MarshalXML method, an XMLName or a field of raw XML made a malformed document: %w", err)
	}
	_, err = w.Write(document)
	return err
}

// documentWriter writes one value that has been inspected.
type documentWriter struct {
	*Converter
	// standIns says that encoding/xml must not be given the value itself.
	standIns bool
}

func (c documentWriter) document(w io.Writer, v reflect.Value) error {
	e := xml.NewEncoder(w)
	if err := c.element(e, v, rootName); err != nil {
		return err
	}
	return e.Close()
}

// element writes a root, or an item of one, as a single element. encoding/xml
// would write none for nil and several for a list.
func (c documentWriter) element(e *xml.Encoder, v reflect.Value, fallback string) error {
	v, null := c.indirect(v)
	tr := c.traitsOf(v.Type())
	list := isList(v.Type()) && !tr.of(v).writes(modeElement) && tr.wire == nil
	start := xml.StartElement{Name: tr.elementName(v, fallback)}
	if list {
		start.Name = xml.Name{Local: listName}
	}
	switch {
	case null:
		return xmlvalue.WriteNull(e, start)
	case !list && c.standIns:
		return c.standInElement(e, v, start)
	case !list:
		return e.EncodeElement(original(v), start)
	}
	if err := e.EncodeToken(start); err != nil {
		return err
	}
	for i := range v.Len() {
		if err := c.element(e, v.Index(i), itemName); err != nil {
			return err
		}
	}
	return e.EncodeToken(start.End())
}

func (c *Converter) standInElement(e *xml.Encoder, v reflect.Value, start xml.StartElement) error {
	standIn, err := c.standIn(v, modeElement, "")
	switch {
	case err != nil:
		return err
	case standIn == nil:
		return xmlvalue.WriteNull(e, start)
	default:
		return e.EncodeElement(standIn, start)
	}
}

// indirect returns what v's pointers, interfaces and Optionals hold. If that is
// nothing, it returns a zero value to take the name from.
func (c *Converter) indirect(v reflect.Value) (_ reflect.Value, null bool) {
	for nils := 0; nils < maxWrappers; {
		_, isOptional := optional.Elem(v.Type())
		switch kind := v.Kind(); {
		case c.types.Wire(v.Type()) != nil:
			return v, null
		case isOptional:
			value, state := optional.Open(v)
			v = value
			null = null || *state != optional.Set
		case kind == reflect.Pointer && v.IsNil():
			v = reflect.Zero(v.Type().Elem())
			null = true
			nils++
		case kind == reflect.Interface && v.IsNil():
			return v, true
		case kind == reflect.Pointer, kind == reflect.Interface:
			v = v.Elem()
		default:
			return v, null
		}
	}
	return v, true
}

// elementName follows encoding/xml: XMLName's tag, its value, the type's name.
func (t *traits) elementName(v reflect.Value, fallback string) xml.Name {
	if t.info != nil && t.info.xmlName != nil {
		name := t.info.fixedName()
		if field, err := v.FieldByIndexErr(t.info.xmlName.Index); name.Local == "" && err == nil {
			name, _ = reflect.TypeAssert[xml.Name](field)
		}
		if name.Local != "" {
			return name
		}
	}
	return xml.Name{Local: cmp.Or(t.name, fallback)}
}

const (
	// maxFrames is more than a value of maxValueDepth needs.
	maxFrames = 5 * maxValueDepth
	// watchInterval is the output between two looks at the stack.
	watchInterval = 16 << 10
)

// watchedBuffer stops a cycle that leads through a MarshalXML method, where the
// inspector cannot follow. It has to panic: encoding/xml heeds a failed write
// only on its way out of an element, and a cycle never leaves one.
type watchedBuffer struct {
	buffer  bytes.Buffer
	watched int // the length at the last look
}

type runaway struct{}

func (b *watchedBuffer) Write(p []byte) (int, error) {
	if b.buffer.Len()-b.watched >= watchInterval {
		b.watched = b.buffer.Len()
		var frame [1]uintptr
		if runtime.Callers(maxFrames, frame[:]) > 0 {
			panic(runaway{})
		}
	}
	return b.buffer.Write(p)
}

func (c documentWriter) watchedDocument(v reflect.Value) (document []byte, err error) {
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case runaway{}:
			err = errTooDeep
		default:
			panic(cause)
		}
	}()
	var b watchedBuffer
	err = c.document(&b, v)
	return b.buffer.Bytes(), err
}
