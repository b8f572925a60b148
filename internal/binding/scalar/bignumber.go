package scalar

import (
	"cmp"
	"math/big"
	"reflect"
	"strconv"
	"strings"
)

// A number of any size takes time that is quadratic in its digits to read, and a few
// digits of an exponent stand for any number of them. So both are limited.
const (
	maxNumberLength   = 10_000
	maxExponent       = 1000
	maxBinaryExponent = 4 * maxExponent

	// numberOverhead is the spare words that math/big allocates with a number's digits.
	numberOverhead = 64
	// MaxNumberSize is the most that [BigNumber.Size] returns.
	MaxNumberSize = numberOverhead + maxExponent
)

const (
	errLongNumber     Refusal = "must be a number of at most 10000 characters"
	errExponent       Refusal = "must have an exponent from -1000 to 1000"
	errBinaryExponent Refusal = "must have a binary exponent from -4000 to 4000"
)

// BigNumber says whether a type is a number of any size, and of which sort.
type BigNumber uint8

const (
	// NotBig is any other type. No limit applies to it.
	NotBig BigNumber = iota
	bigInteger
	bigFraction // may be written with an exponent
)

// BigNumberOf recognizes the numbers of math/big, and the types that are built on one:
// structs that hold nothing else but an exponent, a sign or a flag.
func BigNumberOf(t reflect.Type) BigNumber { return bigNumberWithin(t, 4) }

// OrFraction returns n, or for [NotBig] the sort that may have an exponent. It is for a
// type that its methods show to be a number, where its fields do not.
func (n BigNumber) OrFraction() BigNumber { return cmp.Or(n, bigFraction) }

func bigNumberWithin(t reflect.Type, depth int) BigNumber {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch {
	case t.Kind() != reflect.Struct || depth == 0:
		return NotBig
	case t.ConvertibleTo(reflect.TypeFor[big.Int]()):
		return bigInteger
	case t.ConvertibleTo(reflect.TypeFor[big.Float]()), t.ConvertibleTo(reflect.TypeFor[big.Rat]()):
		return bigFraction
	}
	number, scaled := NotBig, false
	for f := range t.Fields() {
		switch inner := bigNumberWithin(f.Type, depth-1); {
		case inner != NotBig && number == NotBig:
			number = inner
		case isInteger(f.Type):
			scaled = true
		case f.Type.Kind() != reflect.Bool:
			return NotBig
		}
	}
	if number != NotBig && scaled {
		return bigFraction
	}
	return number
}

// isInteger reports whether t is an integer, or an array of them.
func isInteger(t reflect.Type) bool {
	if t.Kind() == reflect.Array {
		t = t.Elem()
	}
	return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr
}

// Check returns a [Refusal] if text is past the limits of a number.
func (n BigNumber) Check(text string) error {
	if n == NotBig {
		return nil
	}
	if len(text) > maxNumberLength {
		return errLongNumber
	}
	switch exponent, binary := n.exponent(text); {
	case binary && exponent > maxBinaryExponent:
		return errBinaryExponent
	case !binary && exponent > maxExponent:
		return errExponent
	default:
		return nil
	}
}

// Size returns the bytes that a number takes beyond those of its text. They are mostly
// the digits that its exponent stands for, in an array with room to spare.
func (n BigNumber) Size(text string) int64 {
	if n == NotBig {
		return 0
	}
	exponent, _ := n.exponent(text)
	return numberOverhead + min(exponent, maxExponent)
}

// exponent returns the magnitude of the exponent in text, or 0 if there is none.
func (n BigNumber) exponent(text string) (magnitude int64, binary bool) {
	at := len(text) - 1
	for at >= 0 && text[at]|0x20 != 'e' && text[at]|0x20 != 'p' {
		at--
	}
	if n != bigFraction || at < 0 {
		return 0, false
	}
	binary = text[at]|0x20 == 'p'
	if !binary && strings.ContainsAny(text[:at], "abcdefxABCDEFX") { // the e is a hexadecimal digit
		return 0, false
	}
	digits := strings.TrimLeft(strings.ReplaceAll(text[at+1:], "_", ""), "+-")
	magnitude, _ = strconv.ParseInt(strings.TrimSpace(digits), 10, 64) // the largest if out of range, 0 if no number
	return magnitude, binary
}

// LimitedAs returns t, with the limits of a number if target is one of any size.
func (t *Type) LimitedAs(target reflect.Type) *Type { return t.Limited(BigNumberOf(target)) }

// Limited returns t, with the limits of a sort of number.
func (t *Type) Limited(number BigNumber) *Type {
	if number == NotBig {
		return t
	}
	limited := *t
	limited.Parse = func(r Request, text string, dst reflect.Value) error {
		if err := number.Check(text); err != nil {
			return err
		}
		return t.Parse(r, text, dst)
	}
	return &limited
}
