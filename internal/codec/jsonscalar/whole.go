package jsonscalar

import (
	"strconv"
	"strings"
)

// maxWholeDigits is how many digits the largest uint64 has.
const maxWholeDigits = 20

// Whole rewrites a well-formed number, such as 2.0 or 1e2, as the digits of an integer.
// It reports false if the number has a fraction, or is longer than any integer type.
// It moves the point in the text, since a float would round.
func Whole(number string) (digits string, ok bool) {
	mantissa, exponent := number, int64(0)
	if at := strings.IndexAny(number, "eE"); at >= 0 {
		mantissa = number[:at]
		exponent, _ = strconv.ParseInt(number[at+1:], 10, 32) // the nearest, if it is out of range
	}
	mantissa, negative := strings.CutPrefix(mantissa, "-")
	whole, fraction, _ := strings.Cut(mantissa, ".")
	all := strings.TrimLeft(whole+fraction, "0")
	digits = strings.TrimRight(all, "0")
	zeros := exponent + int64(len(all)-len(digits)-len(fraction))
	switch {
	case digits == "":
		return "0", true
	case zeros < 0 || zeros+int64(len(digits)) > maxWholeDigits:
		return "", false
	case negative:
		digits = "-" + digits
	}
	return digits + strings.Repeat("0", int(zeros)), true
}
