package argresolve

import (
	"encoding/json"
	"math/big"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
)

// readLocalized reads the tag localized of a field whose plan is known.
func readLocalized(f *binding.Field, ft fieldTags) error {
	if isLocalized, err := ft.shared().Localized(); !isLocalized {
		return err
	}
	item := f.Plan.Innermost()
	if !takesNumber(item) {
		return handlerrules.NotLocalizable(reflectx.TypeName(f.Plan.Type))
	}
	item.Localized = true
	return nil
}

// takesNumber reports whether the text of p is a number. That of an enum is a choice, and
// a type that reads itself may take anything, unless it is a decimal.
func takesNumber(p *binding.Plan) bool {
	if p.Kind != binding.ScalarKind || p.Options != nil {
		return false
	}
	t := reflectx.Pointee(sentType(p))
	switch {
	case declared.DecimalOf(t) != nil, scalar.BigNumberOf(t) != scalar.NotBig, t == reflect.TypeFor[json.Number]():
		return true
	case p.Held != nil && scalar.BigNumberOf(p.Type) != scalar.NotBig: // as pgtype.Numeric, whose value is text
		return true
	case p.Converted || (p.Held != nil && p.Held.Converted):
		return false
	default:
		return reflect.Int <= t.Kind() && t.Kind() <= reflect.Float64 && scalar.For(t) == scalar.OfKind(t.Kind())
	}
}

// storeLocalized converts a number as the user's language writes it.
func (b *binder) storeLocalized(p *binding.Plan, text string, dst reflect.Value) *conversionError {
	numbers := locales.NumbersOf(preference.Locale(b.frame))
	plain, ok := numbers.Parse(text)
	if !ok {
		if isWhole(p) {
			return &conversionError{message: "must be an integer such as " + numbers.Format("1234")}
		}
		return &conversionError{message: "must be a number such as " + numbers.Format("1234.5")}
	}
	if err := p.Scalar.Parse(scalarRequest{b.frame}, plain, dst); err != nil {
		return failureOf(p.Scalar, err)
	}
	return nil
}

// isWhole reports whether p takes only integers. A decimal may be built on one, and count cents.
func isWhole(p *binding.Plan) bool {
	t := reflectx.Pointee(sentType(p))
	isInteger := reflect.Int <= t.Kind() && t.Kind() <= reflect.Uint64
	return t == reflect.TypeFor[big.Int]() || (isInteger && declared.DecimalOf(t) == nil)
}

// formatLocalized writes v as text that storeLocalized reads back. Null has none.
func formatLocalized(p *binding.Plan, v reflect.Value, f *frame.Frame) []string {
	if p.Held != nil && !p.Nullable.Get(v).IsValid() {
		return nil
	}
	return []string{locales.NumbersOf(preference.Locale(f)).Format(formatScalar(p, v))}
}
