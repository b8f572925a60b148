package conformance_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// scalars are values, each with the text that a client sends for it.
var scalars = [][]struct {
	value any
	text  string
}{
	{{"a", "a"}, {" a&b=c;d+é%41 ", " a&b=c;d+é%41 "}, {"x\r\n--By", "x\r\n--By"}},
	{{0, "0"}, {-12, "-12"}},
	{{uint64(math.MaxUint64), "18446744073709551615"}},
	{{count(7), "007"}},
	{{1.5, "1.5"}, {1e21, "1e+21"}},
	{{true, "on"}, {false, "false"}},
	{{time.Minute, "60s"}},
	{{time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC), "2026-03-04T09:30"}},
	{{uuid{1, 2}, "0102"}},
}

// forger makes a form's type, and then values of it with the pairs that stand for them.
type forger struct {
	*rand.Rand
	pairs []string
}

func (f *forger) typ(depth int) reflect.Type {
	switch n := f.IntN(8); {
	case depth == 0 || n < 3:
		return reflect.TypeOf(scalars[f.IntN(len(scalars))][0].value)
	case n == 3:
		return reflect.PointerTo([]reflect.Type{f.typ(0), f.object(depth - 1)}[f.IntN(2)])
	case n == 4 || n == 5:
		return reflect.SliceOf(f.typ(depth - 1))
	case n == 6:
		return reflect.MapOf(reflect.TypeFor[string](), f.typ(depth-1))
	default:
		return f.object(depth - 1)
	}
}

func (f *forger) object(depth int) reflect.Type {
	var fields []reflect.StructField
	for i, name := range []string{"a", "A", "a_b", "0", "é"}[:1+f.IntN(5)] {
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i), Type: f.typ(depth), Tag: reflect.StructTag(`form:"` + name + `"`)})
	}
	return reflect.StructOf(fields)
}

func (f *forger) below(key, level string) string {
	if key == "" {
		return level
	}
	return key + []string{"." + level, "[" + level + "]"}[f.IntN(2)]
}

// fill sets v, and adds at least one pair for it.
func (f *forger) fill(key string, v reflect.Value) {
	t := v.Type()
	for _, values := range scalars {
		if s := values[f.IntN(len(values))]; reflect.TypeOf(s.value) == t {
			v.Set(reflect.ValueOf(s.value))
			f.pairs = append(f.pairs, url.QueryEscape(key)+"="+url.QueryEscape(s.text))
			return
		}
	}
	switch n := 1 + f.IntN(3); t.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		f.fill(key, v.Elem())
	case reflect.Slice:
		v.Set(reflect.MakeSlice(t, n, n))
		for i, index := 0, 0; i < n; i, index = i+1, index+1+f.IntN(9) {
			f.fill(f.below(key, strconv.Itoa(index)), v.Index(i))
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for _, name := range []string{"k", "01", "_ é"}[:n] {
			entry := reflect.New(t.Elem()).Elem()
			f.fill(f.below(key, name), entry)
			v.SetMapIndex(reflect.ValueOf(name), entry)
		}
	default:
		for i := range t.NumField() {
			if i == 0 || f.IntN(4) > 0 {
				f.fill(f.below(key, t.Field(i).Tag.Get("form")), v.Field(i))
			}
		}
	}
}

// filler binds over whatever its target points to.
type filler struct {
	mvc.RestController

	_ mvc.Route `path:"/x" handler:"Fill"`

	target any
}

func (f *filler) Fill(x *mvc.Exchange) error {
	result, err := x.Bind(f.target)
	if err == nil && result.HasErrors() {
		return mvc.Invalid(result.Errors()...)
	}
	return err
}

func TestGeneratedFormsBindToWhatWasSent(t *testing.T) {
	f := forger{Rand: rand.New(rand.NewPCG(5, 6))} //nolint:gosec // the cases must repeat
	handler := &filler{}
	c := apptest.Serve(t, handler)
	for range 300 {
		typ := f.object(3)
		want := reflect.New(typ)
		f.pairs = []string{"other=1", "other[0].a=1"}
		f.fill("", want.Elem())
		f.Shuffle(len(f.pairs), reflect.Swapper(f.pairs))
		for _, as := range asForms {
			handler.target = reflect.New(typ).Interface()
			r := as(strings.Join(f.pairs, "&"))
			if send(c, r).WantStatus(204); !reflect.DeepEqual(handler.target, want.Interface()) {
				t.Fatalf("%v from %s:\n got %+v\nwant %+v", typ, r.Label, handler.target, want)
			}
		}
	}
}
