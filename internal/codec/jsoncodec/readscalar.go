package jsoncodec

import (
	"bytes"
	"encoding"
	"encoding/base64"
	"encoding/json"
	"reflect"
	"strconv"
	"time"

	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/codec/jsonscalar"
)

// scalar fills v from the next value, which starts with first, and reports
// whether it converts.
func (r *reader) scalar(s *decodePlan, v reflect.Value, first byte) bool {
	switch s.kind {
	case boolKind:
		if first == 't' || first == 'f' {
			v.SetBool(r.readBool())
			return true
		}
	case intKind, uintKind, floatKind, numberKind:
		if s.kind == intKind && startsNumber(first) {
			return r.integer(s, v)
		}
		if s.kind == floatKind && startsNumber(first) && v.Kind() == reflect.Float64 {
			f, ok := r.readFloat()
			v.SetFloat(f)
			return ok
		}
		if startsNumber(first) {
			return setNumber(s, v, r.skip())
		}
		if s.kind == numberKind && first == '"' {
			return setNumber(s, v, r.readText())
		}
	case timeKind:
		t, _ := reflect.TypeAssert[*time.Time](v.Addr())
		return t.UnmarshalJSON(r.skip()) == nil
	case jsonMethodKind:
		return unmarshalJSON(s, v, r.skip())
	case textMethodKind:
		if first == '"' {
			return unmarshalText(s, v, bytes.Clone(r.readText()))
		}
	case bytesKind:
		if first == '"' {
			return setBytes(v, r.readText())
		}
	}
	r.skip()
	return false
}

// integer reads a number into v, a signed integer.
func (r *reader) integer(s *decodePlan, v reflect.Value) bool {
	n, length := jsonscalar.ShortInt(r.text[r.pos:])
	if length == 0 {
		return setNumber(s, v, r.skip())
	}
	if r.pos += length; v.OverflowInt(n) {
		return false
	}
	v.SetInt(n)
	return true
}

// setNumber uses strconv, since the Iterator lets integers wrap around and
// rounds a float32 twice.
func setNumber(s *decodePlan, v reflect.Value, text []byte) bool {
	switch s.kind {
	case intKind:
		n, err := strconv.ParseInt(string(text), 10, 64)
		if err != nil || v.OverflowInt(n) {
			return false
		}
		v.SetInt(n)
	case uintKind:
		n, err := strconv.ParseUint(string(text), 10, 64)
		if err != nil || v.OverflowUint(n) {
			return false
		}
		v.SetUint(n)
	case floatKind:
		f, err := strconv.ParseFloat(string(text), s.typ.Bits())
		if err != nil || !jsonguard.IsNumber(text) {
			return false
		}
		v.SetFloat(f)
	default:
		if !jsonguard.IsNumber(text) {
			return false
		}
		v.SetString(string(text))
	}
	return true
}

func setBytes(v reflect.Value, text []byte) bool {
	decoded, err := base64.StdEncoding.AppendDecode([]byte{}, text)
	if err == nil {
		v.SetBytes(decoded)
	}
	return err == nil
}

var rawMessageType = reflect.TypeFor[json.RawMessage]()

// unmarshalJSON gives the method a copy of text, unless it is known neither to
// keep nor to change it.
func unmarshalJSON(s *decodePlan, v reflect.Value, text []byte) bool {
	if s.typ != rawMessageType {
		text = bytes.Clone(text)
	}
	u, _ := reflect.TypeAssert[json.Unmarshaler](v.Addr())
	return u.UnmarshalJSON(text) == nil
}

func unmarshalText(s *decodePlan, v reflect.Value, text []byte) bool {
	if s.listed != nil {
		return s.listed.Parse(nil, string(text), v) == nil
	}
	u, _ := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr())
	return u.UnmarshalText(text) == nil
}

// quoted reads a field with the string option, whose JSON is inside a string.
func (r *reader) quoted(s *decodePlan, v reflect.Value) {
	var text []byte
	switch r.peek() {
	case 'n':
		r.value(s, v)
		return
	case '"':
		text = r.readText()
	default:
		r.skip()
	}
	if string(text) == "null" && s.kind != jsonMethodKind {
		setNull(s, v)
		return
	}
	if s.kind == pointerKind {
		s, v = s.elem, allocated(v)
	}
	if len(text) > 0 && setQuoted(s, v, text) {
		return
	}
	mark := len(r.errors)
	if r.mismatch(s); len(r.errors) > mark && s.kind != jsonMethodKind && s.kind != textMethodKind {
		r.errors[mark].Message += ", written inside a string"
	}
}

func setQuoted(s *decodePlan, v reflect.Value, text []byte) bool {
	switch s.kind {
	case jsonMethodKind:
		return unmarshalJSON(s, v, text)
	case boolKind:
		v.SetBool(string(text) == "true")
		return v.Bool() || string(text) == "false"
	case stringKind, textMethodKind:
		var inner string
		if text[0] != '"' || text[len(text)-1] != '"' || json.Unmarshal(text, &inner) != nil {
			return false
		}
		if s.kind == textMethodKind {
			return unmarshalText(s, v, []byte(inner))
		}
		v.SetString(inner)
		return true
	default:
		return startsNumber(text[0]) && setNumber(s, v, text)
	}
}
