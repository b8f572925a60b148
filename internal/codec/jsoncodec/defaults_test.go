package jsoncodec_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/web"
)

type (
	settings struct {
		Notify bool              `default:"true"`
		Size   int               `default:"20"`
		Name   string            `default:"\"anon\""`
		Tags   []string          `default:"[\"new\"]"`
		Level  *int              `default:"3"`
		Maybe  web.Optional[int] `default:"4"`
	}
	Row struct {
		N int `default:"7"`
		M int
	}
	sheet struct {
		Value   Row
		Pointer *Row
		List    []Row
		Map     map[int]Row
		Maybe   web.Optional[Row]
		Next    *sheet
	}
)

func TestDefaults(t *testing.T) {
	type (
		flat     struct{ Row }
		indirect struct{ *Row }
		pair     struct{ Rows [2]Row }
		row      Row
		sealed   struct {
			row `json:"row"`
		}
	)
	seven := Row{N: 7}
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		checkReadings(t, c, []reading{
			{`{}`, settings{true, 20, "anon", []string{"new"}, new(3), web.Some(4)}},
			{`{"notify":false,"size":0,"name":"","tags":[],"level":0,"maybe":0}`, settings{false, 0, "", []string{}, new(0), web.Some(0)}},
			{`{"notify":null,"size":null,"name":null,"tags":null,"level":null,"maybe":null}`, settings{true, 20, "anon", nil, nil, web.Null[int]()}},
			{`{}`, sheet{Value: seven}},
			{`{"value":null,"pointer":null,"maybe":null}`, sheet{Value: seven, Maybe: web.Null[Row]()}},
			{`{"value":{"n":0},"pointer":{},"maybe":{}}`, sheet{Pointer: &seven, Maybe: web.Some(seven)}},
			{`{"list":[{},{"n":0},null],"map":{"1":{},"2":{"n":0}}}`, sheet{Value: seven, List: []Row{seven, {}, seven}, Map: map[int]Row{1: seven, 2: {}}}},
			{`{"next":{"next":{"value":{"m":1}}}}`, sheet{Value: seven, Next: &sheet{Value: seven, Next: &sheet{Value: Row{7, 1}}}}},
			{`{"value":{},"value":{"n":0}}`, sheet{}},
			{`{"value":{"n":0},"value":{}}`, sheet{Value: seven}},
			{`[{"n":0},{}]`, [3]Row{{}, seven, seven}},
			{`{}`, pair{[2]Row{seven, seven}}},
			{`{"row":{"n":1},"row":{"m":2},"row":{"n":0,"m":0}}`, sealed{}},
			{`{}`, flat{seven}},
			{`{}`, indirect{}},
			{`{"m":1}`, indirect{&Row{7, 1}}},
		})

		rows, _ := read[[]settings](t, c, limits, `[{},{}]`)
		if &rows[0].Tags[0] == &rows[1].Tags[0] || rows[0].Level == rows[1].Level {
			t.Error("two values share a default")
		}
		if got, err := read[[]Row](t, c, limits, `[{"m":"x"},{}]`); fieldErrors(err) != "[0].M:type" || got[0] != seven || got[1] != seven {
			t.Errorf("beside a type error: got %v, error %v", got, err)
		}
	})
}

func TestDefaultsOfAWideStruct(t *testing.T) {
	fields := make([]reflect.StructField, 70)
	for i := range fields {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[int](), Tag: `default:"1"`}
	}
	got, err := readAs(t, builtIn(), reflect.StructOf(fields), limits, `{"F63":0,"F64":0,"F69":0}`)
	for i := range fields {
		if zero := reflect.ValueOf(got).Field(i).IsZero(); err != nil || zero != (i == 63 || i == 64 || i == 69) {
			t.Errorf("F%d: zero is %v, error %v", i, zero, err)
		}
	}
}
