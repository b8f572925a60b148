package scalar

import (
	"math"
	"reflect"
	"strconv"
)

// ParseAsStrconv stores a bool or a real number in dst by the rules of package strconv
// alone, as encoding/xml and gorilla/schema do, but refuses NaN and the infinities.
// An error is [ErrSyntax], and leaves dst as it was.
func ParseAsStrconv(text string, dst reflect.Value) error {
	switch {
	case dst.CanInt():
		if n, err := parseInt64(text); err == nil && !dst.OverflowInt(n) {
			dst.SetInt(n)
			return nil
		}
	case dst.CanUint():
		if n, err := strconv.ParseUint(text, 10, 64); err == nil && !dst.OverflowUint(n) {
			dst.SetUint(n)
			return nil
		}
	case dst.CanFloat():
		if n, err := strconv.ParseFloat(text, dst.Type().Bits()); err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) {
			dst.SetFloat(n)
			return nil
		}
	default:
		if value, err := strconv.ParseBool(text); err == nil {
			dst.SetBool(value)
			return nil
		}
	}
	return ErrSyntax
}
