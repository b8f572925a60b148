package validate

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/web"
)

const (
	presenceRules = "required,required,omitempty,omitempty,omitnil,omitzero"
	limitRules    = presenceRules + ",min=1,min=2,max=2,max=3,len=2,gt=0,lt=3,eq=2,ne=1,gt=9223372036854775807,lt=-9223372036854775808"
	textRules     = limitRules + ",oneof=ab 2,notblank,contains=a,email,alpha,numeric,datetime=06,iscolor"
)

// ruled is a type without parts, an Optional of it, and rules that suit both.
var ruled = []struct {
	plain, optional any
	rules           string
}{
	{"", web.Optional[string]{}, textRules},
	{"", web.Optional[*string]{}, textRules},
	{int8(0), web.Optional[int8]{}, limitRules + ",oneof=1 2"},
	{uint(0), web.Optional[uint]{}, presenceRules + ",min=1,max=2"},
	{0.0, web.Optional[float64]{}, limitRules},
	{false, web.Optional[bool]{}, presenceRules + ",eq=true"},
	{time.Second, web.Optional[time.Duration]{}, presenceRules + ",min=2,max=1s"},
	{[]int{}, web.Optional[[]int]{}, limitRules + ",notblank"},
	{[2]int{}, web.Optional[[2]int]{}, limitRules},
	{map[int]int{}, web.Optional[map[int]int]{}, limitRules},
}

// maker makes types whose rules mostly have fast checks, and values of them.
type maker struct {
	*rand.Rand
	texts   []string
	numbers []int64
}

func oneOf[T any](m maker, from []T) T { return from[m.IntN(len(from))] }

func (m maker) terms(rules string) (terms []string) {
	for range m.IntN(4) {
		terms = append(terms, oneOf(m, strings.Split(rules, ",")))
	}
	return terms
}

func (m maker) field(depth int) (t reflect.Type, terms []string) {
	switch n, leaf := m.IntN(8), oneOf(m, ruled); {
	case n == 0 && depth > 0:
		t, terms = m.object(depth-1), m.terms(presenceRules)
	case n == 1 && depth > 0:
		elem, below := m.field(depth - 1)
		t, terms = reflect.SliceOf(elem), slices.Concat(m.terms(limitRules), []string{"dive"}, below)
	case n < 4:
		return reflect.TypeOf(leaf.optional), m.terms(leaf.rules + ",notnull,notnull")
	default:
		t, terms = reflect.TypeOf(leaf.plain), m.terms(leaf.rules)
	}
	if m.IntN(3) == 0 {
		t = reflect.PointerTo(t)
	}
	return t, terms
}

func (m maker) object(depth int) reflect.Type {
	fields := make([]reflect.StructField, 1+m.IntN(2))
	for i := range fields {
		t, terms := m.field(depth)
		if fields[i] = (reflect.StructField{Name: fmt.Sprint("F", i), Type: t}); len(terms) > 0 {
			fields[i].Tag = reflect.StructTag(fmt.Sprintf("validate:%q", strings.Join(terms, ",")))
		}
	}
	return reflect.StructOf(fields)
}

func (m maker) fill(v reflect.Value) {
	_, isOptional := optional.Elem(v.Type())
	switch n := m.IntN(4); {
	case m.IntN(5) == 0:
	case isOptional:
		inner, state := optional.Open(v)
		if *state = optional.Null; n > 0 {
			*state = optional.Set
			m.fill(inner)
		}
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		m.fill(v.Elem())
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			m.fill(field)
		}
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		fallthrough
	case v.Kind() == reflect.Array:
		for _, elem := range v.Seq2() {
			m.fill(elem)
		}
	case v.Kind() == reflect.Map:
		v.Set(reflect.ValueOf(oneOf(m, []map[int]int{{}, {1: 1}, {1: 1, 2: 2}})))
	case v.Kind() == reflect.String:
		v.SetString(oneOf(m, m.texts))
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(oneOf(m, m.numbers)).Convert(v.Type()))
	}
}

func dropFastChecks(n *node) {
	if n == nil {
		return
	}
	n.fast = nil
	if dropFastChecks(n.elem); n.object != nil {
		for _, f := range n.object.fields {
			dropFastChecks(f.node)
		}
	}
}

// compareWithWalk checks values of one type with and without fast checks, and
// counts those that took one from the top and those that have errors.
func compareWithWalk(t *testing.T, e *Engine, m maker) (short, failed int) {
	t.Helper()
	typ := m.object(2)
	fast, mistakes := e.Compile(typ, Options{})
	if len(mistakes) > 0 {
		t.Fatal(mistakes)
	}
	if fast == nil {
		return 0, 0
	}
	plain, _ := e.Compile(typ, Options{})
	dropFastChecks(plain.root)
	for range 20 {
		v := reflect.New(typ).Elem()
		m.fill(v)
		got, _ := fast.Check(v, nil, 0)
		want, _ := plain.Check(v, nil, 0)
		if !slices.Equal(got, want) {
			t.Fatalf("%v\n%+v\n got %v\nwant %v", typ, v, got, want)
		}
		if fast.root.fast.passes(v) {
			short++
		} else if len(want) > 0 {
			failed++
		}
	}
	return short, failed
}

func newMaker(seed uint64, text string, number int64) maker {
	return maker{
		rand.New(rand.NewPCG(seed, 2)), //nolint:gosec // the cases must repeat
		[]string{text, text, "2", "ab", "26", " ", "äö", "😀", "😀😀😀", "\xff\xff", "a@b.co"}, []int64{number, number, 1, 2, 3, -1, math.MaxInt64},
	}
}

func TestFastChecksAgreeWithTheWalk(t *testing.T) {
	e := New()
	var short, failed int
	for seed := range uint64(2000) {
		s, f := compareWithWalk(t, e, newMaker(seed, "abcd", math.MinInt64))
		short, failed = short+s, failed+f
	}
	if short < 5000 || failed < 5000 {
		t.Errorf("the maker is lopsided: %d values took the fast path, %d failed", short, failed)
	}
}

func FuzzFastChecks(f *testing.F) {
	f.Add(uint16(1), "ada@example.com", int64(36))
	e := New()
	f.Fuzz(func(t *testing.T, seed uint16, text string, number int64) {
		compareWithWalk(t, e, newMaker(uint64(seed), text, number))
	})
}
