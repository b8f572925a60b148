package scalar

import (
	"encoding"
	"fmt"
	"reflect"
	"strconv"
	"time"
)

// Format writes a scalar so that binding reads it back. A nil is "". It trusts a
// String method only where the type is not read as its kind is, as it is not if
// converted says that a mvc.Convert reads it.
func Format(v reflect.Value, converted bool) string {
	for v.Kind() == reflect.Pointer && v.Type().Name() == "" {
		v = v.Elem()
	}
	if !v.IsValid() {
		return ""
	}
	copied := reflect.New(v.Type()) // has the methods of both receivers
	copied.Elem().Set(v)
	_, readsItself := copied.Interface().(encoding.TextUnmarshaler)
	switch value := copied.Interface().(type) {
	case encoding.TextMarshaler:
		text, _ := value.MarshalText() // what cannot be written is a blank
		return string(text)
	case *time.Duration:
		return value.String()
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
