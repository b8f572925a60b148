//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"fmt"
	"math/rand"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"testing/quick"
)

type small struct {
	A bool
	B int8
	C uint32
	D string
}

type entity struct {
	Status int
	Header map[string][]string
	Body   *small
}

type subject struct{ base int }

func (s *subject) Nothing() {}
func (s *subject) Ints(a int8, b uint16, c int32) int64 {
	return int64(s.base) + int64(a)*int64(b) + int64(c)
}
func (s *subject) Unsigned(a uint32, b uint32) uint64 { return uint64(a) + uint64(b) }
func (s *subject) Flag(a, b bool) bool                { return a != b }
func (s *subject) Text(a string, n uint8) (string, error) {
	return a + strconv.Itoa(int(n)), failOdd(n)
}
func (s *subject) List(a []int, n uint8) ([]int, error) {
	return append([]int{int(n)}, a...), failOdd(n)
}
func (s *subject) Packed(v small, n int) *small   { v.D += strconv.Itoa(n); return &v }
func (s *subject) Eight(a, b, c, d string) string { return d + c + b + a }
func (s *subject) Entity(v *small, n uint8) (entity, error) {
	return entity{int(n), map[string][]string{"a": {"b"}}, v}, failOdd(n)
}
func (s *subject) Boxed(n int16) (any, bool) { return []int16{n}, n > 0 }

type nine struct {
	ID          int
	Name, Email string
	Active      bool
	Quota       int16
	Ref         string
}

func (s *subject) Shared(v small) (small, int8) { return v, v.B }
func (s *subject) Seven(a, b []int, n uint8) ([]int, []int, uint8, error) {
	return b, a, n, failOdd(n)
}

func (s *subject) EightAndError(a, b string, n uint8) (struct{ A, B, C, D string }, error) {
	return struct{ A, B, C, D string }{a, b, a + b, b + a}, failOdd(n)
}

func (s *subject) Nine(a, b string, on bool, n uint8) (nine, error) {
	return nine{int(n), a, b, on, -int16(n), a + b}, failOdd(n)
}

func (s *subject) NineWhole(a []int, b string, on bool, n uint8) (v struct {
	A, B []int
	On   bool
	C    string
}, err error) {
	v.A, v.B, v.On, v.C = a, slices.Clone(a), on, b
	return v, failOdd(n)
}

func (s *subject) AfterByte(a uint8) uint8 { return ^a }

type priced struct {
	Name     string
	Price    float64
	Low      float32
	Stock    int16
	Tax, Fee float32
}

func (s *subject) Floats(v priced, n uint8) (priced, error) {
	v.Tax, v.Fee = v.Fee, v.Tax
	return v, failOdd(n)
}

func (s *subject) Mean(a float32, n int, b float64) float64 { return float64(a)/2 + b/2 + float64(n%2) }

func (s *subject) FloatsAndNine(a, b string, x float64, n uint8) (struct {
	N nine
	X float64
}, error) {
	v, err := s.Nine(a, b, x > 0, n)
	return struct {
		N nine
		X float64
	}{v, -x}, err
}

func failOdd(n uint8) error {
	if n%2 == 1 {
		return fmt.Errorf("%d is odd", n)
	}
	return nil
}

// compiled returns a function like reflect's Call that goes through Bind.
func compiled(receiver any, name string) func(args ...reflect.Value) []reflect.Value {
	m, _ := reflect.TypeOf(receiver).MethodByName(name)
	signature := Of(reflect.ValueOf(receiver).Method(m.Index).Type())
	typed := signature.Bind(m.Func, reflect.ValueOf(receiver))
	if typed == nil {
		return nil
	}
	return func(args ...reflect.Value) (results []reflect.Value) {
		memory := signature.NewMemory()
		for i := range args {
			memory.Value.Field(i).Set(args[i])
			args[i] = reflect.Value{} // so that only the memory holds it
		}
		typed(&memory)
		for i := range m.Type.NumOut() {
			results = append(results, memory.Value.Field(len(args)+i))
		}
		return results
	}
}

func TestAgreesWithReflect(t *testing.T) {
	for seed := range int64(200) {
		agreeWithReflect(t, seed)
	}
}

func FuzzAgreesWithReflect(f *testing.F) {
	f.Add(int64(-1))
	f.Fuzz(agreeWithReflect)
}

// agreeWithReflect calls each method of subject both ways, with arguments drawn from seed.
func agreeWithReflect(t *testing.T, seed int64) {
	s, random := &subject{base: 7}, rand.New(rand.NewSource(seed)) //nolint:gosec // seeded on purpose
	for m := range reflect.TypeOf(s).Methods() {
		call := compiled(s, m.Name)
		if call == nil {
			t.Fatalf("%s is left to reflect", m.Name)
		}
		var args []reflect.Value
		for i := 1; i < m.Type.NumIn(); i++ {
			v, _ := quick.Value(m.Type.In(i), random)
			args = append(args, v)
		}
		want := reflect.ValueOf(s).MethodByName(m.Name).Call(args)
		for i, got := range call(args...) {
			if !reflect.DeepEqual(got.Interface(), want[i].Interface()) {
				t.Fatalf("%s: result %d is %v, want %v", m.Name, i, got, want[i])
			}
		}
	}
}

type unfit struct{}

func (unfit) Value()                                    {}
func (*unfit) Floats(_, _, _, _, _ float64)             {}
func (*unfit) FloatResults() (a, b, c, d, e float32)    { return }
func (*unfit) Complex(complex64)                        {}
func (*unfit) Array([2]int)                             {}
func (*unfit) Empty(struct{})                           {}
func (*unfit) Nine(string, string, string, string, int) {}
func (*unfit) Ten() (a, b, c []int, d int)              { return }
func (*unfit) TenAndError() (v struct {
	A, B, C []int
	D       int
}, err error) {
	return
}
func (*unfit) Variadic(...int) {}

func TestDeclinesWhatDoesNotFit(t *testing.T) {
	for m := range reflect.TypeFor[*unfit]().Methods() {
		var receiver any = &unfit{}
		if m.Name == "Value" {
			receiver = unfit{}
		}
		if compiled(receiver, m.Name) != nil {
			t.Errorf("%s was compiled", m.Name)
		}
	}
}
