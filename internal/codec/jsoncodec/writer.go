package jsoncodec

import (
	"bytes"
	"fmt"
	"io"
	"reflect"

	jsoniter "github.com/json-iterator/go"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// maxPooled is the largest buffer that is kept between bodies.
const maxPooled = 256 << 10

// Writer returns the function that writes a value of type t, or an error that
// lists each part of t that JSON cannot write.
//
// The function writes once, without a trailing newline, and not at all if the
// value cannot be written.
func (c *Converter) Writer(t reflect.Type) (web.BodyWriter, error) {
	e, err := c.Encoder(t)
	if err != nil {
		return nil, err
	}
	return e.write, nil
}

// Encoder writes the values of one type. It is safe for concurrent use.
type Encoder struct {
	converter *Converter
	plan      *encodePlan
	// needsDryRun is set if a custom codec could be given a cyclic value. Some overflow
	// the stack on one, so the built-in writer looks for cycles first.
	needsDryRun bool
}

// Encoder returns the Encoder of t, or the error that Writer would.
func (c *Converter) Encoder(t reflect.Type) (*Encoder, error) {
	plan, err := c.encodePlanOf(t)
	if err != nil {
		return nil, err
	}
	return &Encoder{converter: c, plan: plan, needsDryRun: c.custom != nil && plan.mayRecur(map[*encodePlan]bool{})}, nil
}

// Append appends v, which has the Encoder's type, and may overwrite buf's spare
// capacity. If it fails, the buffer that it returns has buf's length.
//
// v is written as a copy of it in an interface would be, even if it is
// addressable. So it may be pooled: no pointer into it reaches user code.
func (e *Encoder) Append(buf []byte, v reflect.Value) ([]byte, error) {
	plan := e.plan
	if plan.kind == unionKind || plan.kind == wireKind {
		v = inInterface(plan.typ, v)
	}
	switch {
	case !v.IsValid() || v.Type() != plan.typ: // the plan's offsets hold for no other type
		return buf, e.wrongType(v)
	case e.converter.custom != nil:
		return e.appendCustom(buf, v)
	case plan.selfContained:
		if text, done, err := (*writer)(nil).appendByAddress(buf, plan, v); err != nil {
			return buf, err
		} else if done {
			return text, nil
		}
	}
	return e.converter.append(buf, plan, v, builtInOnly)
}

// inInterface returns v as a t, if t is an interface that can hold it. A value that was
// passed as an any has lost its declared type.
func inInterface(t reflect.Type, v reflect.Value) reflect.Value {
	switch {
	case t.Kind() != reflect.Interface:
		return v
	case !v.IsValid():
		return reflect.Zero(t)
	case v.Type() != t && v.Type().Implements(t):
		return v.Convert(t)
	default:
		return v
	}
}

func (e *Encoder) wrongType(v reflect.Value) error {
	var t reflect.Type
	if v.IsValid() {
		t = v.Type()
	}
	return fmt.Errorf("the JSON writer for %s was given a %s", reflectx.TypeName(e.plan.typ), reflectx.TypeName(t))
}

func (e *Encoder) write(out io.Writer, body any) error {
	spare := e.converter.buffers.Get().(*[]byte)
	if buffer, ok := out.(*bytes.Buffer); ok && buffer.Available() > cap(*spare) {
		e.converter.buffers.Put(spare)
		text, err := e.Append(buffer.AvailableBuffer(), reflect.ValueOf(body))
		buffer.Write(text)
		return err
	}
	text, err := e.Append((*spare)[:0], reflect.ValueOf(body))
	if err == nil {
		_, err = out.Write(text)
	}
	if cap(text) <= maxPooled {
		*spare = text
		e.converter.buffers.Put(spare)
	}
	return err
}

// writer is the state of writing one body. Its Stream has no destination, and
// only fills a buffer.
type writer struct {
	*jsoniter.Stream
	converter *Converter
	cycles    cycleDetector
	recent    recentPlans
	// dryRun marks a pass that only looks for cycles: it calls no marshaler, and refuses
	// no number.
	dryRun bool
	// withCodec says that a user's codec writes what this package need not.
	withCodec bool
	start     int // of the body in the buffer
}

// pass says who writes, and why.
type pass uint8

const (
	builtInOnly pass = iota
	dryRun
	withCodec
)

func (c *Converter) append(buf []byte, plan *encodePlan, v reflect.Value, p pass) ([]byte, error) {
	// An error or a panic in user code leaves the cycle detector in an unknown
	// state, so the writer is then not returned to the pool.
	w := c.writers.Get().(*writer)
	w.dryRun = p == dryRun
	w.withCodec = p == withCodec
	w.start = len(buf)
	w.SetBuffer(buf)
	if err := w.value(plan, v); err != nil {
		return buf, err
	}
	buf = w.Buffer()
	w.SetBuffer(nil)
	c.writers.Put(w)
	return buf, nil
}

func (w *writer) isDryRun() bool { return w != nil && w.dryRun }

func (w *writer) writeByte(b byte) { w.SetBuffer(append(w.Buffer(), b)) }

// keep takes the result of appending to the buffer.
func (w *writer) keep(buf []byte, err error) error {
	w.SetBuffer(buf)
	return err
}
