package scalar

import (
	"encoding"
	"fmt"
	"reflect"
	"strconv"
)

// Format writes v as text that binding reads back. A nil pointer is "".
//
// converted says that a mvc.Convert reads v's type. A String method is used only
// for such a type, a struct, or a type with UnmarshalText. Any other type is read
// by its kind, which would not understand the name that String gives.
func Format(v reflect.Value, converted bool) string {
	for v.Kind() == reflect.Pointer && v.Type().Name() == "" {
		v = v.Elem()
	}
	if !v.IsValid() {
		return ""
	}
	if row := Listed(v.Type()); row != nil && row.Format != nil && !converted {
		return row.Format(v)
	}
	copied := reflect.New(v.Type()) // has the methods of both receivers
	copied.Elem().Set(v)
	_, readsItself := copied.Interface().(encoding.TextUnmarshaler)
	switch value := copied.Interface().(type) {
	case encoding.TextMarshaler:
		text, _ := value.MarshalText() // what cannot be written is a blank
		return string(text)
	case fmt.Stringer:
		if converted || readsItself || v.Kind() == reflect.Struct {
			return value.String()
		}
	}
	switch {
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		return string(v.Bytes())
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10)
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
	default:
		return fmt.Sprint(v.Interface())
	}
}
