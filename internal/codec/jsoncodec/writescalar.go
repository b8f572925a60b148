package jsoncodec

import (
	"cmp"
	"encoding"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/codec/jsonscalar"
	"github.com/mvc/mvc/internal/reflectx"
)

func (w *writer) string(s string) { w.SetBuffer(jsonscalar.AppendString(w.Buffer(), s)) }

func (w *writer) float(f float64, bits int) error { return w.keep(w.appendFloat(w.Buffer(), f, bits)) }

func (w *writer) appendFloat(buf []byte, f float64, bits int) ([]byte, error) {
	switch {
	case w.isDryRun():
		return buf, nil
	case math.IsNaN(f) || math.IsInf(f, 0):
		return buf, fmt.Errorf("JSON cannot write the number %v", f)
	default:
		return jsonscalar.AppendFloat(buf, f, bits), nil
	}
}

func (w *writer) number(n string) error {
	start := w.Buffered()
	w.WriteRaw(cmp.Or(n, "0"))
	if !w.dryRun && !jsonguard.IsNumber(w.Buffer()[start:]) {
		return errors.New("JSON cannot write a json.Number that is not a number")
	}
	return nil
}

func appendBool(buf []byte, b bool) []byte {
	if b {
		return append(buf, "true"...)
	}
	return append(buf, "false"...)
}

func appendBytes(buf, b []byte) []byte {
	return append(base64.StdEncoding.AppendEncode(append(buf, '"'), b), '"')
}

func timeOf(v reflect.Value) time.Time {
	t, _ := reflect.TypeAssert[time.Time](v)
	return t
}

func (w *writer) appendTime(buf []byte, t time.Time) ([]byte, error) {
	if w.isDryRun() {
		return buf, nil
	}
	buf, err := jsonscalar.AppendTime(buf, t)
	if err != nil {
		return buf, methodError(timeType, "MarshalJSON", err)
	}
	return buf, nil
}

// quoted writes a field with the string option, which a marshaler overrides.
func (w *writer) quoted(plan *encodePlan, v reflect.Value) error {
	if plan.kind == pointerKind && !v.IsNil() {
		plan = plan.elem
		v = v.Elem()
	}
	switch plan.kind {
	case pointerKind, jsonMethodKind, textMethodKind:
		return w.value(plan, v)
	case wireKind:
		return w.wire(plan, v, (*writer).quoted)
	case stringKind:
		start := w.Buffered()
		w.string(v.String())
		inner := string(w.Buffer()[start:])
		w.SetBuffer(w.Buffer()[:start])
		w.WriteString(inner)
		return nil
	default:
		w.writeByte('"')
		err := w.value(plan, v)
		w.writeByte('"')
		return err
	}
}

func (w *writer) marshaler(plan *encodePlan, v reflect.Value) error {
	switch {
	case w.dryRun:
	case !isNilPointer(v):
		return w.callMarshaler(plan, v)
	case v.Kind() == reflect.Interface && !v.IsNil():
		var err error
		if survivesNil(func() { err = w.callMarshaler(plan, v) }) {
			return err
		}
	}
	w.WriteNil()
	return nil
}

// survivesNil runs a method of the nil pointer in an interface that promises the
// method, as encoding/json does. It reports false if the method follows the pointer.
func survivesNil(method func()) (survived bool) {
	defer func() {
		cause := recover()
		if _, crashed := cause.(runtime.Error); cause != nil && !crashed {
			panic(cause)
		}
	}()
	method()
	return true
}

func (w *writer) callMarshaler(plan *encodePlan, v reflect.Value) error {
	if plan.listed {
		w.string(scalar.Format(v, false))
		return nil
	}
	// A method with a value receiver gets a copy either way, and a pointer saves allocating it.
	if plan.byAddress || (v.CanAddr() && v.Kind() != reflect.Interface) {
		v = v.Addr()
	}
	if plan.kind == textMethodKind {
		m, _ := reflect.TypeAssert[encoding.TextMarshaler](v)
		return w.keep(w.appendMarshaledText(w.Buffer(), plan.typ, m))
	}
	m, _ := reflect.TypeAssert[json.Marshaler](v)
	return w.keep(w.appendMarshaledJSON(w.Buffer(), plan.typ, m))
}

// appendMarshaledText appends the text of m, which is or points to a t.
func (w *writer) appendMarshaledText(buf []byte, t reflect.Type, m encoding.TextMarshaler) ([]byte, error) {
	if w.isDryRun() {
		return buf, nil
	}
	text, err := m.MarshalText()
	if err != nil {
		return buf, methodError(t, "MarshalText", err)
	}
	if jsonscalar.IsVerbatim(text) {
		return append(append(append(buf, '"'), text...), '"'), nil
	}
	return jsonscalar.AppendString(buf, string(text)), nil
}

// appendMarshaledJSON appends the JSON of m, which is or points to a t.
func (w *writer) appendMarshaledJSON(buf []byte, t reflect.Type, m json.Marshaler) ([]byte, error) {
	if w.isDryRun() {
		return buf, nil
	}
	text, err := m.MarshalJSON()
	if err != nil {
		return buf, methodError(t, "MarshalJSON", err)
	}
	if isPlainString(text) || jsonguard.IsNumber(text) {
		return append(buf, text...), nil
	}
	if _, err := jsonguard.Check(text, jsonguard.Limits{Depth: maxNesting}); err != nil {
		return buf, methodError(t, "MarshalJSON", err)
	}
	return appendCompact(buf, text), nil
}

// isPlainString reports whether text is a JSON string that neither has nor needs an escape.
func isPlainString(text []byte) bool {
	last := len(text) - 1
	return last > 0 && text[0] == '"' && text[last] == '"' && jsonscalar.IsVerbatim(text[1:last])
}

func methodError(t reflect.Type, method string, err error) error {
	return fmt.Errorf("JSON cannot write %s: %s: %w", reflectx.TypeName(t), method, err)
}

// appendCompact appends checked JSON without its white space, and with the
// escapes that make it safe inside HTML and JavaScript.
func appendCompact(dst, text []byte) []byte {
	if !slices.ContainsFunc(text, func(c byte) bool { return rewritten[c] }) {
		return append(dst, text...)
	}
	for i := 0; i < len(text); {
		switch c := text[i]; {
		case c == '"':
			end := jsonguard.End(text, i)
			dst = appendHTMLSafe(dst, text[i:end])
			i = end
		case c > ' ':
			dst = append(dst, c)
			fallthrough
		default:
			i++
		}
	}
	return dst
}

// rewritten marks the bytes that appendCompact may drop or replace.
var rewritten = [256]bool{' ': true, '\t': true, '\r': true, '\n': true, '<': true, '>': true, '&': true, 0xE2: true}

func appendHTMLSafe(dst, literal []byte) []byte {
	copied := 0
	for i, c := range literal {
		escape, size := "", 1
		switch {
		case !rewritten[c]:
			continue
		case c == '<':
			escape = `\u003c`
		case c == '>':
			escape = `\u003e`
		case c == '&':
			escape = `\u0026`
		case c == 0xE2 && string(literal[i:i+3]) == "\u2028":
			escape = `\u2028`
			size = 3
		case c == 0xE2 && string(literal[i:i+3]) == "\u2029":
			escape = `\u2029`
			size = 3
		default:
			continue
		}
		dst = append(append(dst, literal[copied:i]...), escape...)
		copied = i + size
	}
	return append(dst, literal[copied:]...)
}
