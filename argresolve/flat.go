package argresolve

import (
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// bindScalars is bind for the commonest case: each field takes one value, and
// each key is either a field's very name or unknown. If the text is otherwise,
// it reports false and has changed nothing.
func (k *keyedFields) bindScalars(b *binder, text *urlencoded.Text, dst reflect.Value) bool {
	if text.HasUploads || !text.Charset.IsUTF8() {
		return false
	}
	var (
		raws   [fewFields]string
		sent   uint32
		values urlencoded.Unescaper
	)
	for rest, next := text.Raw, 0; rest != ""; {
		var key, raw string
		key, raw, rest = text.Cut(rest)
		i := next // keys tend to come in the order of the fields
		if i == len(k.Fields) || k.Fields[i].Name != key {
			i = k.FieldIndex(key)
		}
		switch {
		case i < 0 && (strings.HasPrefix(key, "_") || strings.ContainsAny(key, ".[")):
			return false
		case i >= 0 && sent&(1<<i) == 0:
			raws[i], sent, next = raw, sent|1<<i, i+1
			values.Expect += len(raw)
		}
	}
	for i, f := range k.Fields {
		if sent&(1<<i) == 0 {
			b.absent(f, f.Name, f.ValueIn(dst))
			continue
		}
		value, ok := values.Unescape(raws[i])
		switch s := f.Plan; {
		case !ok:
			b.reject(f.In, f.Name, notEncoded.asConversionError())
		case s.Kind != binding.ScalarKind || value == "" || value[0] <= ' ' || value[0] > '~': // it may be blank
			b.setField(f, f.Name, sentValues{values: []string{value}}, f.ValueIn(dst))
		default:
			if err := s.Scalar.Parse(scalarRequest{b.frame}, value, f.ValueIn(dst)); err != nil {
				b.reject(f.In, f.Name, &conversionError{s.Scalar.Message, err})
			}
		}
	}
	return true
}
