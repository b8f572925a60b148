package jsoncodec_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/web"
)

type (
	Audit struct {
		By string `json:"by"`
	}
	item struct {
		Qty int32 `json:"qty"`
	}
	order struct {
		*Audit
		Name    string             `json:"name"`
		Items   []item             `json:"items"`
		Pair    [2]item            `json:"pair"`
		Prices  map[string]float32 `json:"prices"`
		Stock   map[uint8]*item    `json:"stock"`
		Places  map[point]int      `json:"places"`
		Gift    web.Optional[item] `json:"gift"`
		At      time.Time          `json:"at"`
		Word    word               `json:"word"`
		Raw     raw                `json:"raw"`
		Extra   any                `json:"extra"`
		Number  json.Number        `json:"number"`
		Blob    []byte             `json:"blob"`
		ID      int64              `json:"id,string"`
		Label   string             `json:"label,string"`
		Paid    bool               `json:"paid"`
		Accent  int                `json:"é"`
		Message json.RawMessage    `json:"message"`
	}
)

func TestMediaTypes(t *testing.T) {
	if got := builtIn().MediaTypes(); !slices.Equal(got, []string{"application/json", "application/*+json"}) {
		t.Errorf("got %q", got)
	}
}

func TestRead(t *testing.T) {
	type options = []web.Optional[*int]
	checkReadings(t, builtIn(), []reading{
		{` { "NAME" : "a\nb" , "by" : "me" , "items" : [ { "qty" : 1 } , null ] } `, order{Name: "a\nb", Audit: &Audit{"me"}, Items: []item{{1}, {}}}},
		{`{"name":"a","name":"b","name":null}`, order{Name: "b"}},
		{`{"\u00e9":1}`, order{Accent: 1}},
		{`{"É":1,"\u00c3\u00a9":2}`, order{Accent: 1}},
		{`{"":1,"a\"b":2,"x":[1e999,0.1e99,{"}":"]"}],"paid":true}`, order{Paid: true}},
		{`{"message":null,"word":null,"at":null,"raw":null}`, order{Message: json.RawMessage("null"), Raw: raw{[]byte("null")}}},
		{`{"message": [0.1e99, 1] }`, order{Message: json.RawMessage("[0.1e99, 1]")}},
		{`{"id":"12","label":"\"a\"","number":"1e3","blob":"AQI="}`, order{ID: 12, Label: "a", Number: "1e3", Blob: []byte{1, 2}}},
		{`{"items":[],"prices":{},"blob":[7]}`, order{Items: []item{}, Prices: map[string]float32{}, Blob: []byte{7}}},
		{`{"pair":[{"qty":1},{"qty":2},{"qty":"x"}]}`, order{Pair: [2]item{{1}, {2}}}},
		{`{"items":[{"qty":1}],"items":[{}]}`, order{Items: []item{{}}}},
		{`{"places":{"1/2":3},"stock":{"7":null}}`, order{Places: map[point]int{{1, 2}: 3}, Stock: map[uint8]*item{7: nil}}},
		{`{"at":"2026-03-04T09:30:00Z"}`, order{At: time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)}},
		{`{}`, order{}},
		{`{"gift":null}`, order{Gift: web.Null[item]()}},
		{`{"gift":{}}`, order{Gift: web.Some(item{})}},
		{`{"gift":{"qty":1},"gift":{}}`, order{Gift: web.Some(item{})}},
		{`[null,0]`, options{web.Null[*int](), web.Some(new(0))}},
		{`-1.5e2`, -150.0},
		{`-9223372036854775808`, int64(-1 << 63)},
		{`18446744073709551615`, uint64(1<<64 - 1)},
		{`1.00000017881393432617187499`, float32(1.0000001)},
		{`{"qty":1}`, &item{1}},
		{
			`[1,9007199254740992,9007199254740993,-9007199254740993,9007199254740993.0,1e30,{"a":[null,true,"s"]}]`,
			[]any{1.0, 9007199254740992.0, json.Number("9007199254740993"), json.Number("-9007199254740993"), 9007199254740992.0, 1e30, map[string]any{"a": []any{nil, true, "s"}}},
		},
		{listOf(strings.Repeat("9", 400), 1), []any{json.Number(strings.Repeat("9", 400))}},
	})
}

func TestTypeErrors(t *testing.T) {
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		for body, want := range map[string]string{
			`[]`:                          ":type",
			`{"NAME":1,"by":2,"paid":0}`:  "name:type by:type paid:type",
			`{"items":{},"prices":[]}`:    "items:type prices:type",
			`{"pair":[{},{"qty":1.5}]}`:   "pair[1].qty:type",
			`{"prices":{"eur":1e39}}`:     "prices[eur]:type",
			`{"places":{"x":1}}`:          "places[x]:type",
			`{"gift":{"qty":"1"}}`:        "gift.qty:type",
			`{"extra":{"a":[1,1e999]}}`:   "extra[a][1]:type",
			`{"number":"abc","blob":"!"}`: "number:type blob:type",
			`{"id":12,"label":"a"}`:       "id:type label:type",
			`{"word":1}`:                  "word:type",

			`{"é":21000000000000000000}`:                           "é:type",
			`{"items":[{},5,{"qty":5000000000}]}`:                  "items[1]:type items[2].qty:type",
			`{"stock":{"256":{},"-1":{},"1":{"qty":[]}}}`:          "stock[256]:type stock[-1]:type stock[1].qty:type",
			`{"at":"hunter2","word":"bad","raw":"bad","name":"a"}`: "at:type word:type raw:type",
		} {
			_, err := read[order](t, c, limits, body)
			if got := fieldErrors(err); got != want || strings.Contains(err.Error(), "hunter2") {
				t.Errorf("%s: got %s (%v), want %s", body, got, err, want)
			}
		}
		got, err := read[[]item](t, c, limits, `[{"qty":{"a":[1]}},{"qty":2}]`)
		if fieldErrors(err) != "[0].qty:type" || !slices.Equal(got, []item{{}, {2}}) {
			t.Errorf("the rest is not filled: %v, error %v", got, err)
		}
	})
}

func TestTypeErrorMessages(t *testing.T) {
	for key, want := range map[string]string{
		"name":   "must be a string",
		"gift":   "must be an object",
		"at":     "must be a time such as 2026-03-04T09:30:00Z",
		"number": "must be a number",
		"blob":   "must be a string in base64",
		"id":     "must be an integer, written inside a string",
		"word":   "is not valid",
	} {
		_, err := read[order](t, builtIn(), limits, `{"`+key+`":true}`)
		bind, _ := errors.AsType[*web.BindError](err)
		if bind == nil || !slices.Equal(bind.Errors, []web.FieldError{{In: "body", Field: key, Code: "type", Message: want}}) {
			t.Errorf("%s: got %v, want %s", key, err, want)
		}
	}
}

func TestStrict(t *testing.T) {
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		for body, want := range map[string]string{
			`{"NAME":"a","by":"b","extra":{"x":1},"raw":{"x":1}}`: "<nil>",
			`{"name":"a","pair":[{},{},{"dropped":1}]}`:           "<nil>",
			`{"name":"a","x":{"y":1},"Audit":{}}`:                 "x:unknown Audit:unknown",
			`{"name":"a","items":[{},{"x":1}],"pair":[{"y":1}]}`:  "items[1].x:unknown pair[0].y:unknown",
			`{"name":"a","gift":{"x":1},"stock":{"1":{"y":1}}}`:   "gift.x:unknown stock[1].y:unknown",
			`{"x":1,"paid":1,"name":"a"}`:                         "x:unknown paid:type",
		} {
			if got, err := read[order](t, c, strict(), body); fieldErrors(err) != want || got.Name != "a" {
				t.Errorf("%s: got %s and the name %q, want %s", body, fieldErrors(err), got.Name, want)
			}
		}
		_, err := read[order](t, c, strict(), `{"gift":{"`+strings.Repeat("é", 5000)+`":1}}`)
		if want := "gift." + strings.Repeat("é", 97) + "…:unknown"; fieldErrors(err) != want {
			t.Errorf("a long key gives %s", fieldErrors(err))
		}
	})
}

func TestUnmarshalerGetsItsOwnBytes(t *testing.T) {
	reader, _ := builtIn().Reader(reflect.TypeFor[order](), limits)
	body := []byte(`{"raw":[1],"message":[2],"name":"n","prices":{"k":1},"number":3}`)
	var got order
	err := reader(body, &got)
	clear(body)
	want := order{Raw: raw{[]byte("[1]")}, Message: []byte("[2]"), Name: "n", Prices: map[string]float32{"k": 1}, Number: "3"}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, error %v", got, err)
	}
}

func TestPanicsPropagate(t *testing.T) {
	c := builtIn()
	for name, call := range map[string]func(){
		"UnmarshalJSON": func() { _, _ = read[order](t, c, limits, `{"paid":1,"raw":"panic"}`) },
		"UnmarshalText": func() { _, _ = read[order](t, c, limits, `{"word":"panic"}`) },
		"MarshalJSON":   func() { _, _ = write(t, c, []*raw{{[]byte("panic")}}) },
		"MarshalText":   func() { _, _ = write(t, c, map[string]any{"a": word("panic")}) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != errSecret {
					t.Errorf("recovered %v", got)
				}
				checkReadings(t, c, []reading{{`{"qty":1}`, item{1}}})
			}()
			call()
		})
	}
}

type (
	selfPointer *selfPointer
	hidden      struct{ N int }
	readsItself struct {
		N int `default:"1"`
	}
	unreadable struct {
		Skipped chan int `json:"-"`
		Rows    []map[string]*struct{ Done chan bool }
		Maybe   web.Optional[func()]
		Z       complex128
		Source  io.Reader
		Keys    map[[2]int]int
		Limit   int `default:"many"`
		*hidden
		Loop selfPointer
		Own  readsItself
	}
)

func (*readsItself) UnmarshalJSON([]byte) error { return nil }

func TestReaderRefusesTypes(t *testing.T) {
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		_, err := c.Reader(reflect.TypeFor[unreadable](), limits)
		got := strings.Split(fmt.Sprint(err), "\n")
		want := [][2]string{
			{"Rows.Done", `chan bool has no JSON form; tag the field json:"-"`},
			{"Maybe", "func() has no JSON form"},
			{"Z", "complex128 has no JSON form"},
			{"Source", "io.Reader is an interface"},
			{"Keys", "the keys of map[[2]int]int cannot be JSON keys"},
			{"Limit", `default "many" does not convert`},
			{"hidden", "the embedded *jsoncodec_test.hidden is unexported"},
			{"Loop", "jsoncodec_test.selfPointer points only to itself"},
			{"Own.N", "its default tag cannot apply"},
		}
		if len(got) != len(want) {
			t.Fatalf("got:\n%v", err)
		}
		for i, w := range want {
			if prefix := "JSON cannot read field " + w[0] + " of jsoncodec_test.unreadable: " + w[1]; !strings.HasPrefix(got[i], prefix) {
				t.Errorf(" got %s\nwant %s…", got[i], prefix)
			}
		}
	})
}

// The type is made at run time, since go vet refuses it in source.
func TestReaderRefusesATagOnAnUnexportedField(t *testing.T) {
	tagged := reflect.StructOf([]reflect.StructField{{Name: "secret", PkgPath: "shop", Type: reflect.TypeFor[string](), Tag: `json:"secret"`}})
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		_, err := c.Reader(tagged, limits)
		if want := "JSON cannot read field secret of struct{…}: it has a json tag but is unexported; export it"; !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf(" got %v\nwant %s…", err, want)
		}
	})
}

func TestConcurrentUse(t *testing.T) {
	c := builtIn()
	var group sync.WaitGroup
	for g := range 8 {
		group.Go(func() {
			for i := range 50 {
				want := fmt.Sprintf(`{"k%d":[{"n":%d}]}`, g, i)
				v, _ := read[map[string]any](t, c, limits, want)
				if got, err := write(t, c, v); got != want {
					t.Errorf("got %s, error %v, want %s", got, err, want)
				}
			}
		})
	}
	group.Wait()
}
