package validate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/validate"
)

// leaf is a type without parts, with values and rules to draw from. In a rule,
// $ stands for a field of the same type.
type leaf struct {
	values []any
	rules  string
}

const (
	bounds   = "min=2,max=2,len=2,gt=1,gte=0x2,lt=3,lte=1,eq=2,ne=1"
	siblings = "eqfield=$,nefield=$,gtfield=$,gtefield=$,ltfield=$,ltefield=$,eqcsfield=$,necsfield=$,gtcsfield=$,ltecsfield=$"
	presence = "required,required_with=Name Count,required_with_all=Name Count,required_without=Name Count,required_without_all=Name Count," +
		"excluded_with=Name Count,excluded_with_all=Name Count,excluded_without=Name Count,excluded_without_all=Name Count," +
		"required_if=Name ab Count 2,required_unless=Name 'a b' Name ab,skip_unless=Flag true,excluded_if=Flag false Count 0," +
		"excluded_unless=Count 1 Name ab,required_if=List nil,required_if=List 1,required_with=List"
)

var leaves = []leaf{
	{[]any{"", "2", "ab", "AB", "a b", "äö", "a@b.co", "#fff", "DE"}, bounds + "," + siblings +
		",oneof=ab 'a b',noneof=2,oneofci=ab,email,alpha,lowercase,numeric,contains=a,excludes=b,containsany=bB,startswith=a,endswith=b,startsnotwith=a,endsnotwith=b,eq_ignore_case=ab,ne_ignore_case=ab," +
		"excludesall=0x2C@,iscolor,country_code,fieldcontains=$,fieldexcludes=$"},
	{[]any{0, 1, 2, 3, -2}, bounds + "," + siblings + ",oneof=-2 1,noneof=0 3,port"},
	{[]any{uint8(0), uint8(1), uint8(2), uint8(255)}, bounds + "," + siblings + ",oneof=1 255"},
	{[]any{0.0, 0.1, 2.0, math.NaN(), math.Inf(1)}, "min=0.1,max=0.1,gt=0,lt=2,eq=2,ne=2,latitude," + siblings},
	{[]any{float32(0), float32(0.1), float32(2)}, "min=0.1,max=0.1,eq=0.1,len=2," + siblings},
	{[]any{false, true}, "eq=true,ne=1,boolean,eqfield=$,nefield=$"},
	{[]any{time.Duration(0), time.Second, time.Hour}, "min=1s,max=1m,eq=1h,gt=5," + siblings},
	{[]any{time.Time{}, time.Unix(1e9, 0), time.Unix(1e11, 0)}, "gt,gte,lt,lte,min,max," + siblings},
}

// generator makes types whose tags mean the same here and in validator: every
// collection has a dive, and no rule compares arrays or structs.
type generator struct{ *rand.Rand }

func pick[T any](g generator, from []T) T { return from[g.IntN(len(from))] }

func (g generator) terms(rules, sibling string) []string {
	rules = strings.TrimSuffix(presence+","+strings.ReplaceAll(rules, "$", sibling), ",")
	pool := strings.Split(rules, ",")
	var terms []string
	for range g.IntN(4) {
		switch first, second := pick(g, pool), pick(g, pool); g.IntN(6) {
		case 0:
			terms = append(terms, pick(g, []string{"omitempty", "omitnil", "omitzero"}))
		case 1:
			// validator loses the other alternatives of an alias, and judges a
			// nil pointer by the first alternative alone.
			if pair := first + "|" + second; !strings.Contains(pair, "color") && !strings.Contains(pair, "country") &&
				!strings.Contains(presence, first) && !strings.Contains(presence, second) {
				terms = append(terms, pair)
			}
		default:
			terms = append(terms, first)
		}
	}
	return terms
}

func (g generator) field(depth int) (reflect.Type, []string) {
	var t reflect.Type
	var terms []string
	switch n := g.IntN(10); {
	case depth > 0 && n == 0:
		t, terms = g.object(depth-1), g.terms("", "")
		if g.IntN(8) == 0 {
			terms = append(terms, pick(g, []string{"structonly", "nostructlevel"}))
		}
	case depth > 0 && n <= 2:
		elem, below := g.field(depth - 1)
		t, terms = reflect.SliceOf(elem), append(g.terms(bounds, ""), "dive")
		if n == 2 {
			t = reflect.MapOf(reflect.TypeFor[string](), elem)
			if g.IntN(2) == 0 {
				terms = append(terms, "keys", "max=2", "endkeys")
			}
		}
		terms = append(terms, below...)
	default:
		i := g.IntN(len(leaves))
		t, terms = reflect.TypeOf(leaves[i].values[0]), g.terms(leaves[i].rules, fmt.Sprint("Leaf", i))
		if t.Kind() == reflect.String && g.IntN(4) == 0 {
			t = reflect.TypeFor[any]()
		}
	}
	if g.IntN(4) == 0 {
		t = reflect.PointerTo(t)
	}
	// Once a conditional rule has let a nil pointer in, validator gives it to the
	// other rules too, and what they make of it is an accident.
	if k := t.Kind(); k == reflect.Pointer || k == reflect.Interface {
		if i := slices.IndexFunc(terms, func(term string) bool { return !strings.Contains(presence, term) }); i > 0 {
			terms = slices.Insert(terms, i, "omitnil")
		}
	}
	return t, terms
}

func (g generator) object(depth int) reflect.Type {
	fields := []reflect.StructField{
		{Name: "Name", Type: reflect.TypeFor[*string]()},
		{Name: "Count", Type: reflect.TypeFor[int]()},
		{Name: "Flag", Type: reflect.TypeFor[bool]()},
		{Name: "List", Type: reflect.TypeFor[[]int]()},
	}
	for i, l := range leaves {
		t := reflect.TypeOf(l.values[0])
		if g.IntN(3) == 0 {
			t = reflect.PointerTo(t)
		}
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("Leaf", i), Type: t})
	}
	for i := range 1 + g.IntN(3) {
		t, terms := g.field(depth)
		f := reflect.StructField{Name: fmt.Sprint("F", i), Type: t}
		if len(terms) > 0 {
			f.Tag = reflect.StructTag(fmt.Sprintf("validate:%q", strings.Join(terms, ",")))
		}
		fields = append(fields, f)
	}
	return reflect.StructOf(fields)
}

func (g generator) fill(v reflect.Value) {
	if g.IntN(6) == 0 {
		return
	}
	t := v.Type()
	if i := slices.IndexFunc(leaves, func(l leaf) bool { return reflect.TypeOf(l.values[0]).AssignableTo(t) }); i >= 0 {
		v.Set(reflect.ValueOf(pick(g, leaves[i].values)))
		return
	}
	switch n := g.IntN(3); t.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		g.fill(v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(t, n, n))
		for i := range n {
			g.fill(v.Index(i))
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range n {
			elem := reflect.New(t.Elem()).Elem()
			g.fill(elem)
			v.SetMapIndex(reflect.ValueOf(pick(g, []string{"a", "bb", "ccc"})), elem)
		}
	default:
		for i := range t.NumField() {
			g.fill(v.Field(i))
		}
	}
}

// oracle returns validator's errors, without those at or below a map entry
// whose key is refused.
func oracle(v *validator.Validate, value any) (codes []string) {
	errs, _ := errors.AsType[validator.ValidationErrors](v.Struct(value))
	var last string
	for _, e := range errs {
		if rest, below := strings.CutPrefix(e.Namespace(), last); below && last != "" && (rest == "" || strings.ContainsAny(rest[:1], ".[")) {
			continue
		}
		last = e.Namespace()
		codes = append(codes, last+":"+lastName(e.Tag()))
	}
	return codes
}

// lastName is what the two agree on for a pair of alternatives: on a nil
// pointer, validator reports only the second.
func lastName(code string) string {
	name, _, _ := strings.Cut(code[strings.LastIndex(code, "|")+1:], "=")
	return name
}

func TestAgainstValidator(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(1, 2))} //nolint:gosec // the test must be repeatable
	e, reference := validate.New(), validator.New(validator.WithRequiredStructEnabled())
	const types, values = 300, 25
	passed, failed := 0, 0
	for range types {
		typ := g.object(3)
		plan := compile(t, e, typ, validate.Options{})
		for range values {
			v := reflect.New(typ).Elem()
			g.fill(v)
			errs, err := plan.Check(v, nil, 0)
			if err != nil {
				t.Fatal(err)
			}
			want := oracle(reference, v.Interface())
			var got []string
			for _, fe := range errs {
				got = append(got, fe.Field+":"+lastName(fe.Code))
			}
			slices.Sort(got)
			slices.Sort(want)
			if !slices.Equal(got, want) {
				t.Fatalf("%v\n%+v\n got %v\nwant %v", typ, v, got, want)
			}
			if len(got) == 0 {
				passed++
			} else {
				failed++
			}
		}
	}
	if least := types * values / 4; passed < least || failed < least {
		t.Errorf("the generator is lopsided: %d values passed, %d failed", passed, failed)
	}
}
