package jsoncodec_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/test/jsonoracle"
	"github.com/mvc/mvc/web"
)

// appendsLikeStd holds that an addressable v is written as a copy of it is.
func appendsLikeStd(t *testing.T, c *jsoncodec.Converter, v reflect.Value) {
	t.Helper()
	e, err := c.Encoder(v.Type())
	if err != nil {
		t.Fatal(err)
	}
	want, wantErr := json.Marshal(v.Interface())
	for _, room := range []int{0, 20, 1000} {
		got, err := e.Append(append(make([]byte, 0, 1+room), '['), v)
		if !jsonoracle.Same(string(got), "["+string(want)) || (err == nil) != (wantErr == nil) {
			t.Fatalf("%v:\n got %s, error %v\nwant [%s, error %v", v.Type(), got, err, want, wantErr)
		}
	}
}

func appendGenerated(t *testing.T, c *jsoncodec.Converter, seed uint64) {
	t.Helper()
	g := generator{rand.New(rand.NewPCG(seed, 3))} //nolint:gosec // the cases must repeat
	for _, typ := range []reflect.Type{g.typ(3), g.structType(3)} {
		appendsLikeStd(t, c, g.value(typ))
	}
}

func TestAppendAgreesWithStd(t *testing.T) {
	c := builtIn()
	for seed := range uint64(1000) {
		appendGenerated(t, c, seed)
	}
}

func FuzzWrite(f *testing.F) {
	type (
		options struct {
			Text  string     `json:"a name that is longer than most,omitempty"`
			Int   int16      `json:",omitzero"`
			Empty float64    `json:",omitempty"`
			Zero  float64    `json:",omitzero"`
			Small float32    `json:",omitzero"`
			List  []int64    `json:",omitempty"`
			At    time.Time  `json:",omitzero"`
			Maybe *time.Time `json:",omitzero"`
		}
		all struct {
			options
			Rows   []*options
			Set    web.Optional[float64]
			Counts map[string]int
			Prices map[string]float64
		}
	)
	f.Add(uint64(1), "é <b>\n", int64(1772616600), 97.25)
	f.Add(uint64(2), "", int64(1<<16), math.Copysign(0, -1))
	f.Add(uint64(3), "\xff", int64(math.MinInt64), math.NaN())
	c := builtIn()
	f.Fuzz(func(t *testing.T, seed uint64, s string, n int64, x float64) {
		appendGenerated(t, builtIn(), seed%4096) // reflect keeps every type that it has made
		at := time.Unix(n, 0).UTC()
		o := options{s, int16(n), x, x, float32(x), []int64{n}, at, &at} //nolint:gosec // any bits will do
		v := all{o, []*options{&o, nil, {}}, web.Some(x), map[string]int{s: int(n), "a": 1}, map[string]float64{s: x}}
		appendsLikeStd(t, c, reflect.ValueOf(&v).Elem())
		appendsLikeStd(t, c, reflect.ValueOf(&v))
	})
}

// marking changes its receiver, which shows where that lies.
type marking struct{ Marks int }

func (m *marking) MarshalJSON() ([]byte, error) { m.Marks++; return []byte("1"), nil }
func (m *marking) IsZero() bool                 { m.Marks++; return false }

func TestAppendLendsNoPointer(t *testing.T) {
	type pooled struct {
		Plain  marking `json:",omitzero"`
		Array  [1]marking
		Inside web.Optional[marking]
		Deeper web.Optional[struct{ M [1]marking }]
	}
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		before := pooled{Inside: web.Some(marking{}), Deeper: web.Some(struct{ M [1]marking }{})}
		v := before
		e, err := c.Encoder(reflect.TypeOf(v))
		if err != nil {
			t.Fatal(err)
		}
		got, err := e.Append(nil, reflect.ValueOf(&v).Elem())
		// Under json/v2, what IsZero does to its copy is written too.
		if want, _ := json.Marshal(before); err != nil || string(got) != string(want) && !jsonoracle.OnV2 {
			t.Errorf("got %s, error %v, want %s", got, err, want)
		}
		if v != before {
			t.Errorf("a method got a pointer into the value: %+v", v)
		}
	})
}
