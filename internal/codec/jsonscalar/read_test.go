package jsonscalar_test

import (
	"fmt"
	"math"
	"strconv"
	"testing"

	"github.com/mvc/mvc/internal/codec/jsonscalar"
)

func TestShortFloatAgreesWithStrconv(t *testing.T) {
	r := seeded()
	numbers := []string{"0", "-0", "-0.0", "0.1", "999999999999999", "0.00000000000001"}
	for range 50_000 {
		digits := strconv.FormatInt(1e14+r.Int64N(9e14), 10)[:2+r.IntN(14)]
		point := 1 + r.IntN(len(digits)-1)
		numbers = append(numbers, digits, "-"+digits[:point]+"."+digits[point:])
	}
	for _, number := range numbers {
		want, _ := strconv.ParseFloat(number, 64)
		if got, length := jsonscalar.ShortFloat([]byte(number + ",")); length != len(number) || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v of length %d", number, got, length)
		}
	}
	for _, number := range []string{"1e2", "1.5E2", "9007199254740993", "0.000000000000001", fmt.Sprintf("1%040d", 0)} {
		if got, length := jsonscalar.ShortFloat([]byte(number)); length != 0 {
			t.Errorf("%s is not short, but got %v", number, got)
		}
	}
}
