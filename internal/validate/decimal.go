package validate

import (
	"math/big"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/declared"
)

// numeral is the number in a nullable that gives it as text, as pgtype.Numeric does.
type numeral struct {
	// Rat is nil for NaN and the infinities, which keep no bound.
	Rat *big.Rat
}

var numeralType = reflect.TypeFor[numeral]()

func numeralOf(text string) reflect.Value {
	var n numeral
	if rat, err := declared.DecimalOf(reflect.TypeFor[big.Rat]()).Parse(text); err == nil {
		n.Rat, _ = reflect.TypeAssert[*big.Rat](rat.Addr())
	}
	return reflect.ValueOf(n)
}

// isExact reports whether rules compare a t by its method Cmp. A named integer or
// string is judged by its kind, whatever its methods are.
func isExact(t reflect.Type) bool {
	return t == numeralType || (t.Kind() == reflect.Struct && declared.DecimalOf(t) != nil)
}

// relateDecimals reports whether a rel b holds, for two decimals of one type.
func relateDecimals(a reflect.Value, rel relation, b reflect.Value) bool {
	if a.Type() != numeralType {
		return relate(declared.DecimalOf(a.Type()).Compare(a, b), rel, 0)
	}
	x, _ := reflect.TypeAssert[numeral](a)
	y, _ := reflect.TypeAssert[numeral](b)
	if x.Rat == nil || y.Rat == nil {
		return rel == notEqual
	}
	return relate(x.Rat.Cmp(y.Rat), rel, 0)
}

// decimalsDiffer is the rule unique for decimals, in which == would compare pointers. They are
// the items of a list or a map, or the field at index in each. As in validator, nil may occur once.
func decimalsDiffer(items reflect.Value, index []int) bool {
	var numbers []reflect.Value
	for _, item := range items.Seq2() {
		item = reflect.Indirect(item)
		if item.IsValid() && index != nil {
			item, _ = item.FieldByIndexErr(index)
		}
		item = reflect.Indirect(item)
		if item.IsValid() {
			numbers = append(numbers, item)
		}
	}
	if items.Len()-len(numbers) > 1 {
		return false
	}
	if len(numbers) == 0 {
		return true
	}
	decimal := declared.DecimalOf(numbers[0].Type())
	slices.SortFunc(numbers, decimal.Compare)
	isSame := func(a, b reflect.Value) bool { return decimal.Compare(a, b) == 0 }
	return len(slices.CompactFunc(numbers, isSame)) == len(numbers)
}

// decimalBound compares a decimal of type t with param.
func decimalBound(name string, rel relation, param string, t reflect.Type) (func(subject) bool, error) {
	limit := numeralOf(param)
	// The type itself may also read text that is no number, such as NaN.
	ok := !limit.IsZero()
	if ok && t != numeralType {
		var err error
		limit, err = declared.DecimalOf(t).Parse(param)
		ok = err == nil
	}
	if !ok {
		return nil, badParam(name, param, "a number that the field can hold")
	}
	if t == numeralType {
		return func(s subject) bool { return relateDecimals(s.v, rel, limit) }, nil
	}
	compare := declared.DecimalOf(t).ComparerTo(limit)
	return func(s subject) bool { return relate(compare(s.v), rel, 0) }, nil
}

// zeroView returns the view in which every zero of the decimal t is t's zero value, if
// some ways to write zero give that value. Otherwise it returns nil: in such a type, as
// in shopspring's, the zero value means "not sent", and any zero that was sent is given.
func zeroView(t reflect.Type) view {
	if t == numeralType || !isExact(t) {
		return nil
	}
	decimal, zero := declared.DecimalOf(t), reflect.Zero(t)
	givesZeroValue := func(text string) bool {
		v, err := decimal.Parse(text)
		return err == nil && v.IsZero()
	}
	if !slices.ContainsFunc([]string{"0", "0.0", "0.00"}, givesZeroValue) {
		return nil
	}
	return func(s subject) subject {
		if s.v.IsValid() && !s.v.IsZero() && decimal.Compare(s.v, zero) == 0 {
			s.v = zero
		}
		return s
	}
}
