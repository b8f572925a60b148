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
	"strings"
	"time"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/jsonguard"
	"github.com/mvc/mvc/internal/typename"
)

// verbatim marks the ASCII bytes that a string holds without an escape.
var verbatim = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = !strings.ContainsRune(`"\<>&`, c)
	}
	return table
}()

func (w *writer) string(s string) {
	if !isVerbatim(s) {
		w.escaped(s)
		return
	}
	w.SetBuffer(append(append(append(w.Buffer(), '"'), s...), '"'))
}

// isVerbatim reports whether all of s is verbatim, testing eight bytes at a
// time. Subtracting n from each byte of a word sets a high bit if one is below
// n, and a byte that equals c is below 1 once c is xored away.
func isVerbatim(s string) bool {
	const ones = 0x0101010101010101
	if len(s) < 8 {
		for i := range len(s) {
			if !verbatim[s[i]] {
				return false
			}
		}
		return true
	}
	for i := 0; i < len(s); i += 8 {
		b := s[min(i, len(s)-8):][:8] // the last word may overlap the one before
		x := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		control := x - ones*' '
		quoteOrAmpersand := (x | ones*('"'^'&')) ^ (ones * '&') - ones
		angle := (x | ones*('<'^'>')) ^ (ones * '>') - ones
		backslash := x ^ (ones * '\\') - ones
		if (x|control|quoteOrAmpersand|angle|backslash)&(ones*0x80) != 0 {
			return false
		}
	}
	return true
}

func (w *writer) escaped(s string) {
	if strings.IndexByte(s, '\b') < 0 && strings.IndexByte(s, '\f') < 0 {
		w.WriteStringWithHTMLEscaped(s)
		return
	}
	// The Stream spells these two as \u0008 and \u000c.
	text, _ := json.Marshal(s) // a string cannot fail
	w.SetBuffer(append(w.Buffer(), text...))
}

func (w *writer) float(f float64, size reflect.Kind) error {
	switch {
	case w.rehearsal:
		return nil
	case math.IsNaN(f) || math.IsInf(f, 0):
		return fmt.Errorf("JSON cannot write the number %v", f)
	case size == reflect.Float32:
		w.WriteFloat32(float32(f))
	default:
		w.WriteFloat64(f)
	}
	// The Stream writes 1e-07 where encoding/json writes 1e-7.
	if b := w.Buffer(); f != 0 && math.Abs(f) < 1e-5 && string(b[len(b)-4:len(b)-1]) == "e-0" {
		w.SetBuffer(append(b[:len(b)-2], b[len(b)-1]))
	}
	return nil
}

func (w *writer) number(n string) error {
	start := w.Buffered()
	w.WriteRaw(cmp.Or(n, "0"))
	if !w.rehearsal && !jsonguard.IsNumber(w.Buffer()[start:]) {
		return errors.New("JSON cannot write a json.Number that is not a number")
	}
	return nil
}

func (w *writer) bytes(b []byte) {
	w.SetBuffer(append(base64.StdEncoding.AppendEncode(append(w.Buffer(), '"'), b), '"'))
}

func timeOf(v reflect.Value) time.Time {
	t, _ := reflect.TypeAssert[time.Time](v)
	return t
}

func (w *writer) time(t time.Time) error {
	if w.rehearsal {
		return nil
	}
	b, err := t.AppendText(append(w.Buffer(), '"'))
	if err != nil {
		return methodError(timeType, "MarshalJSON", err)
	}
	w.SetBuffer(append(b, '"'))
	return nil
}

// quoted writes a field with the string option, which a marshaler overrides.
func (w *writer) quoted(l *layout, v reflect.Value) error {
	if l.kind == pointerKind && !v.IsNil() {
		l, v = l.elem, v.Elem()
	}
	switch l.kind {
	case pointerKind, jsonMethodKind, textMethodKind:
		return w.value(l, v)
	case stringKind:
		start := w.Buffered()
		w.string(v.String())
		inner := string(w.Buffer()[start:])
		w.SetBuffer(w.Buffer()[:start])
		w.WriteString(inner)
		return nil
	default:
		w.writeByte('"')
		err := w.value(l, v)
		w.writeByte('"')
		return err
	}
}

func (w *writer) marshaler(l *layout, v reflect.Value) error {
	if w.rehearsal || isNilPointer(v) {
		w.WriteNil()
		return nil
	}
	if l.byAddress {
		v = v.Addr()
	}
	if l.kind == textMethodKind {
		m, _ := reflect.TypeAssert[encoding.TextMarshaler](v)
		text, err := m.MarshalText()
		if err != nil {
			return methodError(l.typ, "MarshalText", err)
		}
		w.string(string(text))
		return nil
	}
	m, _ := reflect.TypeAssert[json.Marshaler](v)
	text, err := m.MarshalJSON()
	if err == nil {
		_, err = jsonguard.Check(text, jsonguard.Limits{Depth: maxNesting})
	}
	if err != nil {
		return methodError(l.typ, "MarshalJSON", err)
	}
	w.SetBuffer(appendCompact(w.Buffer(), text))
	return nil
}

func methodError(t reflect.Type, method string, err error) error {
	return fmt.Errorf("JSON cannot write %s: %s: %w", typename.Of(t), method, err)
}

// appendCompact appends checked JSON without its white space, and with the
// escapes that make it safe inside HTML and JavaScript.
func appendCompact(dst, text []byte) []byte {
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

func appendHTMLSafe(dst, literal []byte) []byte {
	copied := 0
	for i, c := range literal {
		escape, size := "", 1
		switch {
		case verbatim[c]:
			continue
		case c == '<':
			escape = `\u003c`
		case c == '>':
			escape = `\u003e`
		case c == '&':
			escape = `\u0026`
		case c == 0xE2 && string(literal[i:i+3]) == "\u2028":
			escape, size = `\u2028`, 3
		case c == 0xE2 && string(literal[i:i+3]) == "\u2029":
			escape, size = `\u2029`, 3
		default:
			continue
		}
		dst = append(append(dst, literal[copied:i]...), escape...)
		copied = i + size
	}
	return append(dst, literal[copied:]...)
}
