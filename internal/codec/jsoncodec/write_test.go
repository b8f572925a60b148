package jsoncodec_test

import (
	"bytes"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/test/jsonoracle"
	"github.com/mvc/mvc/web"
)

func TestWriteDepartsFromStd(t *testing.T) {
	type (
		empties struct {
			S []int
			M map[string]int
			B []byte
			P *[]int
			O []int `json:",omitempty"`
			R json.RawMessage
		}
		patch struct {
			A web.Optional[[]int]
			B web.Optional[int] `json:",omitzero"`
			C *web.Optional[map[int]int]
		}
	)
	for want, v := range map[string]any{
		`[]`: []int(nil),
		`{}`: map[string]any(nil),
		`""`: []byte(nil),
		`{"S":[],"M":{},"B":"","P":null,"R":null}`: empties{},
		`[[],{"a":{}},[[]],null]`:                  []any{[]any(nil), map[string]any{"a": tree(nil)}, &[1][]int{}, nil},
		`{"A":null,"C":null}`:                      patch{},
		`{"A":null,"B":null,"C":null}`:             patch{web.Null[[]int](), web.Null[int](), &web.Optional[map[int]int]{}},
		`{"A":[],"B":0,"C":{}}`:                    &patch{web.Some[[]int](nil), web.Some(0), new(web.Some[map[int]int](nil))},
	} {
		if got, err := write(t, builtIn(), v); got != want || err != nil {
			t.Errorf("%#v: got %s, error %v, want %s", v, got, err, want)
		}
	}
}

type (
	even    int
	oddByte byte
	byRef   struct{ N int }
)

func (e even) IsZero() bool                     { return e%2 == 0 }
func (b *byRef) IsZero() bool                   { b.N++; return b.N == 2 }
func (b *oddByte) MarshalText() ([]byte, error) { return []byte{'#', byte(*b)}, nil }

func TestWriteAgreesWithStd(t *testing.T) {
	type zeros struct {
		Time    time.Time                  `json:",omitzero"`
		Even    even                       `json:",omitzero"`
		Pointer *even                      `json:",omitzero"`
		Ref     byRef                      `json:",omitzero"`
		Any     interface{ IsZero() bool } `json:",omitzero"`
		Empty   []int                      `json:",omitzero"`
	}
	type quoted struct {
		S []string    `json:",string"` //nolint:staticcheck // the misplaced option is under test
		P *int        `json:",string"`
		T string      `json:",string"`
		W word        `json:",string"`
		N json.Number `json:",string"`
	}
	spaced := raw{[]byte(" { \"a <&>\u2028\u2029\\\" \" :\n[ 1 , 2 ] } ")}
	for _, v := range []any{
		"a\b\f\n<&>\u2029\xff\x7fé\"\\", "<\x00\xff",
		[]float64{1e-7, 1.5e-10, 1e-6, 1e21, 1e20, math.Copysign(0, -1)}, []float32{1e-7, 0.1},
		zeros{}, zeros{Time: time.Time{}.In(time.FixedZone("", 60)), Even: 2, Pointer: new(even(4)), Ref: byRef{1}, Any: (*even)(nil)},
		zeros{Even: 1, Pointer: new(even(1)), Any: even(1), Empty: []int{}},
		quoted{S: []string{"a"}, T: `<"a">`}, quoted{S: []string{}, P: new(1), N: "1.50"},
		spaced, &spaced, []raw{spaced}, [1]raw{spaced}, map[int]raw{1: spaced}, web.Some(spaced), struct{ *raw }{&spaced},
		json.RawMessage(spaced.Text), []oddByte{'a'}, [1]byte{1},
		map[word]int{"b": 1, "a": 2}, map[point]int{{10, 0}: 1, {9, 0}: 2}, map[*point]int{nil: 1}, map[int]string{10: "", 9: "", -1: ""},
		map[string]string{"b": "<", "a": ""}, map[string]any{"b": map[string]any{"z": 1, "y": 1.5}, "a": true, "c": "s"},
		[]encoding.TextMarshaler{nil, word("a"), time.Time{}}, []json.Marshaler{nil, &spaced}, []error{errSecret},
		struct{ ñ, N int }{1, 2}, (*item)(nil), [1]*int{new(1)},
		struct {
			_ struct{}
			P *int
		}{P: new(1)},
	} {
		want, _ := json.Marshal(v)
		if _, ok := v.(zeros); ok && jsonoracle.OnV2 { // it writes the copy that IsZero has changed
			want = bytes.Replace(want, []byte(`"Ref":{"N":1}`), []byte(`"Ref":{"N":0}`), 1)
		}
		if got, err := write(t, builtIn(), v); !jsonoracle.Same(got, string(want)) || err != nil {
			t.Errorf("%#v:\n got %s, error %v\nwant %s", v, got, err, want)
		}
	}
}

func TestWriteFailures(t *testing.T) {
	c := builtIn()
	for _, test := range []struct {
		v    any
		want string
	}{
		{[]float64{1, math.NaN()}, "the number NaN"},
		{map[string]any{"a": float32(math.Inf(1))}, "the number +Inf"},
		{json.Number("1 x"), "json.Number that is not a number"},
		{json.RawMessage("{x"), reflect.TypeFor[json.RawMessage]().String() + ": MarshalJSON: expected a key"},
		{json.RawMessage{}, "expected a value"},
		{&raw{[]byte("1 x")}, "more text follows"},
		{&raw{[]byte("\"\xff\"")}, "not valid UTF-8"},
		{map[*word]int{new(word("bad")): 1}, "MarshalText"},
		{time.Date(10000, 1, 1, 0, 0, 0, 0, time.UTC), "time.Time"},
		{[]any{1, make(chan int)}, "chan int has no JSON form"},
	} {
		if got, err := write(t, c, test.v); got != "" || !strings.Contains(fmt.Sprint(err), test.want) {
			t.Errorf("%#v: wrote %q, error %v, want %q", test.v, got, err, test.want)
		}
	}
	for _, v := range []any{&raw{[]byte("bad")}, []word{"bad"}} {
		if _, err := write(t, c, v); !errors.Is(err, errSecret) {
			t.Errorf("%#v: the cause is lost in %v", v, err)
		}
	}
	many := make([]struct{ F float64 }, 8000)
	many[0].F = math.NaN()
	if spent := bytesAllocated(func() { _, _ = write(t, c, many) }); spent > 64<<10 {
		t.Errorf("failing at the first of many took %d bytes", spent)
	}
}

type (
	link struct {
		Load string
		Next *link
	}
	Inner struct{ Outer outer }
	outer struct{ *Inner }
)

func TestCycles(t *testing.T) {
	ring := &link{Load: strings.Repeat("x", 100_000)}
	ring.Next = &link{Next: &link{Next: ring}}
	inMap, inList, inAny := map[string]any{}, []any{nil}, new(any)
	inMap["a"], inList[0], *inAny = inMap, inList, web.Some(inAny)
	embedded := outer{&Inner{}}
	embedded.Outer = embedded
	var chain *link
	var boxes any
	for range 10_001 {
		chain, boxes = &link{Next: chain}, [1]any{boxes}
	}
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		for i, v := range []any{&link{Next: ring}, inMap, inList, inAny, embedded, chain, []any{boxes}} {
			var err error
			if spent := bytesAllocated(func() { _, err = write(t, c, v) }); !strings.Contains(fmt.Sprint(err), "cyclic") || spent > 4<<20 {
				t.Errorf("value %d: error %v after %d bytes", i, err, spent)
			}
		}
		shared := &link{}
		shorter := []any{1, nil}
		shorter[1] = shorter[:1]
		for _, v := range []any{[]*link{shared, shared}, shorter, chain.Next} {
			want, _ := json.Marshal(v)
			if got, err := write(t, c, v); got != string(want) {
				t.Errorf("a %T without a cycle: error %v", v, err)
			}
		}
	})
}

func TestWriterRefusesTypes(t *testing.T) {
	type (
		viaPointer struct {
			raw
			C chan int
		}
		sealed struct {
			*byRef `json:"w,omitzero"`
		}
		rows []map[string]struct{ Done web.Optional[func()] }
	)
	for typ, want := range map[reflect.Type]string{
		reflect.TypeFor[rows]():         `JSON cannot write field Done of jsoncodec_test.rows: func() has no JSON form; tag the field json:"-", or use another type, or a named one with the method MarshalJSON`,
		reflect.TypeFor[[]complex64]():  "JSON cannot write []complex64: complex64 has no JSON form; use another type",
		reflect.TypeFor[map[bool]int](): "JSON cannot write map[bool]int: the keys of map[bool]int cannot be JSON keys",
		reflect.TypeFor[viaPointer]():   "JSON cannot write field C",
		reflect.TypeFor[sealed]():       "JSON cannot write field byRef of jsoncodec_test.sealed: the embedded *jsoncodec_test.byRef is unexported",
		reflect.TypeFor[*viaPointer]():  "<nil>",
	} {
		if _, err := builtIn().Writer(typ); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%v: got %v, want %s", typ, err, want)
		}
	}
}

func TestWriterRefusesAnotherType(t *testing.T) {
	writer, _ := builtIn().Writer(reflect.TypeFor[Audit]())
	for _, v := range []any{nil, item{1}} {
		if err := writer(new(bytes.Buffer), v); !strings.Contains(fmt.Sprint(err), "was given a") {
			t.Errorf("%#v: got the error %v", v, err)
		}
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errSecret }

func TestDestinations(t *testing.T) {
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		writer, _ := c.Writer(reflect.TypeFor[Audit]())
		long := strings.Repeat("x", 300)
		for _, room := range []int{0, 100, 10_000} {
			buffer := bytes.NewBufferString("data: ")
			buffer.Grow(room)
			if err := writer(buffer, Audit{long}); err != nil || buffer.String() != `data: {"by":"`+long+`"}` {
				t.Errorf("with room for %d: got %s, error %v", room, buffer, err)
			}
		}
		var text strings.Builder
		if err := writer(&text, Audit{"a"}); err != nil || text.String() != `{"by":"a"}` {
			t.Errorf("got %q, error %v", text.String(), err)
		}
		if err := writer(brokenWriter{}, Audit{}); !errors.Is(err, errSecret) {
			t.Errorf("got the error %v", err)
		}
	})
}

func TestEveryByteInEveryPlace(t *testing.T) {
	c := builtIn()
	for b := range 256 {
		for place := range 19 {
			text := []byte(strings.Repeat("a", 19))
			text[place] = byte(b)
			want, _ := json.Marshal(string(text))
			if got, _ := write(t, c, string(text)); !jsonoracle.Same(got, string(want)) {
				t.Fatalf("got %s, want %s", got, want)
			}
		}
	}
}
