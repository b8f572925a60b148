//go:build !purego && amd64 && gc && !go1.28

package typedcall

import (
	"fmt"
	"math/rand"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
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

type wide struct {
	ID     [16]byte
	Nine   nine
	Priced priced
	Tags   []string
	Rows   [3]small
	Parent *small
	Counts map[string]int
	On     bool
}

func (s *subject) Wide(n uint8, v wide, text string) (wide, error) {
	v.Nine.Name += text
	return v, failOdd(n)
}

func (s *subject) TwoWide(a wide, id [16]byte, b wide) (wide, [16]byte, int, wide) {
	return b, id, s.base, a
}

// Unaligned has values on the stack that share words, between values in registers.
func (s *subject) Unaligned(a [3]byte, n int8, b [3]uint16, c [9]byte, text string) ([9]byte, string, [3]byte, [3]uint16, int8) {
	return c, text, a, b, n
}

// Overflow has a value that misses the registers, and a later one that still fits.
func (s *subject) Overflow(a, b []int, c []string, d int8, e bool, f, g int16) (_, _ []int, _ int16, _ []string, _ int8, _ bool, _ int16) {
	return b, a, g, c, d, e, f
}

type fourFloats struct {
	A, B float64
	C, D float32
}

func (s *subject) AllFloats(a, b, c, d fourFloats, e complex64, f, g float32) (_, _, _, _ fourFloats, _ complex64, _, _ float32) {
	return d, c, b, a, e, g, f
}

type hollow struct {
	None [0]int64
	One  [1]string
	Unit struct{}
}

func (s *subject) Hollow(a [3]byte, none [0]int64, b [3]byte, v hollow, c complex128) ([3]byte, [0]int64, [3]byte, hollow, complex128) {
	return b, none, a, v, c
}

type units struct {
	N     int
	Units [2]struct{}
}

func (s *subject) Units(v units, n int) (units, int) { return units{N: n}, v.N }

// deepUnits goes on the stack for the sake of an array that takes no room.
type deepUnits struct {
	N     int
	Units [1][2]struct{}
}

func (s *subject) DeepUnits(v deepUnits, n int) (deepUnits, int) { return deepUnits{N: n}, v.N }

// noUnits goes in a register, since the elements of an empty array do not count.
type noUnits struct {
	N     int
	Units [0][2]int
}

func (s *subject) NoUnits(v noUnits, n int) (noUnits, int) { return noUnits{N: n}, v.N }

func (s *subject) Largest(v [widePointers]*int, n uint8) (uint8, [widePointers]*int) {
	slices.Reverse(v[:])
	return n, v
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
func (*unfit) Large([2000]byte)                         {}
func (*unfit) Huge(*int) (_ [1 << 20]byte)              { return }
func (*unfit) ManyPointers() (_ [widePointers + 1]*int) { return }
func (*unfit) Variadic(...int)                          {}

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

// randomType returns a type that testing/quick can fill, nested up to depth.
func randomType(random *rand.Rand, depth int) reflect.Type {
	leaves := []any{false, int8(0), uint16(0), int32(0), 0, float32(0), 0.0, complex64(0), 0i, "", []int8{}, new(int), map[bool]bool{}}
	switch kind := random.Intn(4); {
	case depth == 0 || kind < 2:
		return reflect.TypeOf(leaves[random.Intn(len(leaves))])
	case kind == 2:
		return reflect.ArrayOf(random.Intn(4), randomType(random, depth-1))
	default:
		return structOf(randomTypes(random, 5, depth-1))
	}
}

func randomTypes(random *rand.Rand, limit, depth int) []reflect.Type {
	types := make([]reflect.Type, random.Intn(limit))
	for i := range types {
		types[i] = randomType(random, depth)
	}
	return types
}

// TestRandomSignatures calls functions that reflect makes, which find their arguments
// and place their results by its own reading of the calling convention.
func TestRandomSignatures(t *testing.T) {
	random := rand.New(rand.NewSource(1)) //nolint:gosec // seeded on purpose
	values := func(types []reflect.Type) (list []reflect.Value) {
		for _, each := range types {
			v, _ := quick.Value(each, random)
			list = append(list, v)
		}
		return list
	}
	same := func(a, b reflect.Value) bool { return reflect.DeepEqual(a.Interface(), b.Interface()) }
	receiver := reflect.ValueOf(&subject{base: 7})
	for range 2000 {
		ins, outs := randomTypes(random, 12, 2), randomTypes(random, 12, 2)
		args, results := values(ins), values(outs)
		expecting := func(typ reflect.Type, want []reflect.Value) reflect.Value {
			return reflect.MakeFunc(typ, func(got []reflect.Value) []reflect.Value {
				if !slices.EqualFunc(got, want, same) {
					t.Fatalf("%s got other arguments", typ)
				}
				return results
			})
		}
		method := reflect.FuncOf(append([]reflect.Type{receiver.Type()}, ins...), outs, false)
		plain := WithoutReceiver(method)
		signature, function := Of(plain), OfFunction(plain)
		for kind, call := range map[string]Func{
			"method":   signature.Bind(expecting(method, append([]reflect.Value{receiver}, args...)), receiver),
			"function": func(memory *Memory) { function.Call(expecting(plain, args).Interface(), memory) },
		} {
			memory := signature.NewMemory()
			for i, arg := range args {
				memory.Value.Field(i).Set(arg)
			}
			call(&memory)
			for i, want := range slices.Concat(args, results) {
				if !same(memory.Value.Field(i), want) {
					t.Fatalf("%s %s: field %d is %v, want %v", kind, plain, i, memory.Value.Field(i), want)
				}
			}
		}
	}
}

// The array that receives the pointers must be on the stack, as it is written without barriers.
func TestCallAllocatesNothing(t *testing.T) {
	for _, name := range []string{"Nothing", "TwoWide"} {
		m, _ := reflect.TypeFor[*subject]().MethodByName(name)
		signature := Of(WithoutReceiver(m.Type))
		call, memory := signature.Bind(m.Func, reflect.ValueOf(&subject{})), signature.NewMemory()
		if n := testing.AllocsPerRun(10, func() { call(&memory) }); n > 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

// leave calls exit on a stack that has moved since the call began.
func leave[T any](exit func(), _ T) (result T) {
	grow(200)
	runtime.GC()
	exit()
	return result
}

func TestPanicsAndGoexitPassThrough(t *testing.T) {
	for _, function := range []any{leave[string], leave[[20]string]} {
		for _, c := range []struct {
			exit func()
			want any
		}{{func() { panic("reason") }, "reason"}, {runtime.Goexit, nil}} {
			f := OfFunction(reflect.TypeOf(function))
			memory := f.NewMemory()
			memory.Value.Field(0).Set(reflect.ValueOf(c.exit))
			done := make(chan struct{})
			go func() {
				defer close(done)
				defer func() {
					runtime.GC()
					if got := recover(); got != c.want {
						t.Errorf("%T: recovered %v, want %v", function, got, c.want)
					}
					if stack := string(debug.Stack()); !strings.Contains(stack, "(*Function).Call(") {
						t.Errorf("%T: the trace stops short of the caller:\n%s", function, stack)
					}
				}()
				f.Call(function, &memory)
				t.Errorf("%T: the call returned", function)
			}()
			<-done
		}
	}
}
