package jsoncodec

import (
	"bytes"
	"fmt"
	"io"
	"reflect"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/typename"
	"github.com/mvc/mvc/web"
)

// maxPooled is the largest buffer that a writer keeps between bodies.
const maxPooled = 256 << 10

// Writer returns the function that writes a value of type t, or an error that
// lists each part of t that JSON cannot write.
//
// The function writes once, without a trailing newline, and not at all if the
// value cannot be written.
func (c *Converter) Writer(t reflect.Type) (web.BodyWriter, error) {
	l, err := c.layoutOf(t)
	if err != nil {
		return nil, err
	}
	if c.custom != nil {
		return c.customWriter(l), nil
	}
	return func(out io.Writer, body any) error { return c.write(out, l, body, false) }, nil
}

// writer is the state of writing one body. Its Stream has no destination, and
// only fills a buffer.
type writer struct {
	*jsoniter.Stream
	converter *Converter
	trail     trail
	spare     []byte   // the buffer for a destination that has no room of its own
	names     []string // a stack of the sorted keys of the open maps
	// rehearsal is a pass that only looks for cycles: it writes no value by
	// its marshaler, and refuses no number.
	rehearsal bool
}

func (c *Converter) write(out io.Writer, l *layout, body any, rehearsal bool) error {
	v := reflect.ValueOf(body)
	if !v.IsValid() || v.Type() != l.typ { // the layout's offsets hold for no other type
		return fmt.Errorf("the JSON writer for %s was given a %s", typename.Of(l.typ), typename.Of(reflect.TypeOf(body)))
	}
	// After a panic in user code, the writer is left to the collector.
	w := c.writers.Get().(*writer)
	w.rehearsal = rehearsal
	buffer, inPlace := out.(*bytes.Buffer)
	if inPlace = inPlace && buffer.Available() > cap(w.spare); inPlace {
		w.SetBuffer(buffer.AvailableBuffer())
	} else {
		w.SetBuffer(w.spare[:0])
	}
	err := w.value(l, v)
	text := w.Buffer()
	if err == nil {
		_, err = out.Write(text)
	}
	if !inPlace && cap(text) <= maxPooled {
		w.spare = text
	}
	w.SetBuffer(nil)
	// A failure leaves the trail and the names half unwound.
	if err == nil && cap(w.names) <= maxPooled/16 {
		c.writers.Put(w)
	}
	return err
}

func (w *writer) writeByte(b byte) { w.SetBuffer(append(w.Buffer(), b)) }
