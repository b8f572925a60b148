package declared

import (
	"encoding"
	"reflect"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/reflectx"
)

// Decimal describes an exact number, such as shopspring's decimal.Decimal or a big.Rat:
// a type that reads itself from text, and has the method Cmp.
type Decimal struct {
	Type reflect.Type
	// cmp is the method Cmp. Its receiver and its argument are each a Type, or a
	// pointer to one if the flag for it is set.
	cmp                     reflect.Value
	onPointer, takesPointer bool
	// signs says that the type's method Sign can stand for comparing with zero.
	signs bool
}

// decimals caches DecimalOf, which depends on nothing but the type.
var decimals reflectx.Cache[*Decimal]

// DecimalOf returns the description of t, or nil if t is not a decimal. A pointer is never one.
func DecimalOf(t reflect.Type) *Decimal {
	return decimals.Get(t, inspectDecimal)
}

func inspectDecimal(t reflect.Type) *Decimal {
	pointer := reflect.PointerTo(t)
	m, ok := pointer.MethodByName("Cmp")
	if !ok || !pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]()) {
		return nil
	}
	if m.Type.NumIn() != 2 || m.Type.NumOut() != 1 || m.Type.Out(0).Kind() != reflect.Int {
		return nil
	}
	other := m.Type.In(1)
	if other != t && other != pointer {
		return nil
	}
	d := &Decimal{Type: t, cmp: m.Func, onPointer: true, takesPointer: other == pointer}
	if byValue, ok := t.MethodByName("Cmp"); ok {
		d.cmp, d.onPointer = byValue.Func, false
	}
	if !d.ordersNumbers() {
		return nil
	}
	d.signs = d.hasPlainSign()
	return d
}

type signer interface{ Sign() int }

// hasPlainSign reports whether a value has a method Sign that does what its name says. A
// type with a NaN or an infinity is left out, as its two methods may differ on those.
func (d *Decimal) hasPlainSign() (has bool) {
	defer func() { _ = recover() }() // the type need not expect these texts
	for _, text := range []string{"NaN", "Inf", "Infinity"} {
		if _, err := d.Parse(text); err == nil {
			return false
		}
	}
	for text, want := range map[string]int{"-2": -1, "0": 0, "2": 1} {
		v, err := d.Parse(text)
		if err != nil {
			return false
		}
		if s, ok := reflect.TypeAssert[signer](v); !ok || s.Sign() != want {
			return false
		}
	}
	return true
}

// ComparerTo returns the function that gives a.Cmp(limit). The commonest limit is zero, for
// which it asks Sign if it can, since that needs no call through reflect.
func (d *Decimal) ComparerTo(limit reflect.Value) func(a reflect.Value) int {
	if s, ok := reflect.TypeAssert[signer](limit); !d.signs || !ok || s.Sign() != 0 {
		return func(a reflect.Value) int { return d.Compare(a, limit) }
	}
	return func(a reflect.Value) int {
		if a.CanAddr() {
			a = a.Addr() // the method gets a copy either way, and a pointer saves allocating it
		}
		s, _ := reflect.TypeAssert[signer](a)
		return s.Sign()
	}
}

// ordersNumbers tells a number from another ordered type with a text form, such as an id.
func (d *Decimal) ordersNumbers() (orders bool) {
	defer func() { _ = recover() }() // a type that is no number need not expect this text
	nine, err := d.Parse("9")
	if err != nil {
		return false
	}
	ten, err := d.Parse("10")
	return err == nil && d.Compare(nine, ten) < 0 && d.Compare(ten, nine) > 0
}

// Parse returns the addressable Type that text stands for.
func (d *Decimal) Parse(text string) (reflect.Value, error) {
	if err := scalar.BigNumberOf(d.Type).Check(text); err != nil {
		return reflect.Value{}, err
	}
	fresh := reflect.New(d.Type)
	u, _ := reflect.TypeAssert[encoding.TextUnmarshaler](fresh)
	return fresh.Elem(), reflectx.ErrorOrNil(u.UnmarshalText([]byte(text)))
}

// Compare returns a.Cmp(b), for two values of Type. The method gets copies, since
// either may be pooled.
func (d *Decimal) Compare(a, b reflect.Value) int {
	if d.onPointer {
		a = pointerToCopy(a)
	}
	if d.takesPointer {
		b = pointerToCopy(b)
	}
	return int(d.cmp.Call([]reflect.Value{a, b})[0].Int())
}

func pointerToCopy(v reflect.Value) reflect.Value {
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return p
}
