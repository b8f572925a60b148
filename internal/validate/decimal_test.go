package validate

import (
	"cmp"
	"reflect"
	"strconv"
	"testing"
)

// whole is a decimal whose Sign may stand for Cmp, and contrary one whose Sign may not.
type (
	whole    struct{ n int }
	contrary struct{ whole }
)

func (w *whole) UnmarshalText(text []byte) (err error) {
	w.n, err = strconv.Atoi(string(text))
	return err
}

func (w whole) Cmp(other whole) int       { return cmp.Compare(w.n, other.n) }
func (w whole) Sign() int                 { return cmp.Compare(w.n, 0) }
func (c contrary) Cmp(other contrary) int { return c.whole.Cmp(other.whole) }
func (c contrary) Sign() int              { return -c.whole.Sign() }

func TestDecimalsAgainstZero(t *testing.T) {
	type amounts struct {
		Above    whole    `validate:"gt=0"`
		AtLeast  whole    `validate:"min=0"`
		AboveOne whole    `validate:"gt=1"`
		Contrary contrary `validate:"gt=0"`
	}
	plan, mistakes := New().Compile(reflect.TypeFor[amounts](), Options{})
	if mistakes != nil {
		t.Fatal(mistakes)
	}
	for n, want := range map[int]string{-1: "Above AtLeast AboveOne Contrary ", 0: "Above AboveOne Contrary ", 1: "AboveOne ", 2: ""} {
		w := whole{n}
		errs, err := plan.Check(reflect.ValueOf(&amounts{w, w, w, contrary{w}}).Elem(), nil, 0)
		var got string
		for _, e := range errs {
			got += e.Field + " "
		}
		if got != want || err != nil {
			t.Errorf("%d: got %q and the error %v, want %q", n, got, err, want)
		}
	}
}
