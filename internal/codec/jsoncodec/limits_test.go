package jsoncodec_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/web"
)

type tree map[string]tree

func nested(depth int, core string) string {
	return strings.Repeat(`{"a":`, depth) + core + strings.Repeat("}", depth)
}

func TestGuard(t *testing.T) {
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		for _, body := range []string{`{"a":{}}hunter2`, "{}\x00", `{null:{}}`, "{\"\xff\":{}}", "{\"\\n\t\":{}}", `{"a":-01}`, `{"hunter2":`, ` `} {
			_, err := read[tree](t, c, limits, body)
			if wantProblem(t, err, 400, "line 1, column"); strings.Contains(err.Error(), "hunter2") {
				t.Errorf("the error quotes the body: %v", err)
			}
		}
		if _, err := read[tree](t, c, limits, nested(200, "null")); err != nil {
			t.Errorf("at the depth limit: %v", err)
		}
		_, err := read[tree](t, c, limits, nested(201, "null"))
		wantProblem(t, err, 400, "200 deep (Config.MaxBodyDepth)")
		_, err = read[tree](t, c, web.ReadOptions{}, nested(20_000, "null"))
		wantProblem(t, err, 400, "10000 deep")
		_, err = read[[]int](t, c, web.ReadOptions{MaxValues: 3}, `[1,2,3]`)
		wantProblem(t, err, 400, "3 values (Config.MaxBodyValues)")
	})
}

type Heavy struct {
	Pad [4096]byte `json:"-"`
	N   int        `json:"n"`
}

func TestMemoryLimit(t *testing.T) {
	type (
		embedder  struct{ *Heavy }
		defaulted struct {
			Rows []Heavy `default:"[{},{}]"`
		}
	)
	const n = 20_000
	eachCodec(t, func(t *testing.T, c *jsoncodec.Converter) {
		for typ, body := range map[reflect.Type]string{
			reflect.TypeFor[[]Heavy]():               listOf("null", n),
			reflect.TypeFor[[]*Heavy]():              listOf("{}", n),
			reflect.TypeFor[[][]Heavy]():             listOf("[0]", n),
			reflect.TypeFor[[]web.Optional[Heavy]](): listOf("{}", n),
			reflect.TypeFor[[]map[int]Heavy]():       listOf(`{"1":{}}`, n),
			reflect.TypeFor[[]embedder]():            listOf(`{"n":1}`, n),
			reflect.TypeFor[[]defaulted]():           listOf("{}", n),
			reflect.TypeFor[struct{ A [9]Heavy }]():  "{" + strings.Repeat(`"a":[],`, n) + `"a":[]}`,
		} {
			var err error
			if spent := bytesAllocated(func() { _, err = readAs(t, c, typ, limits, body) }); spent > 1<<20 {
				t.Errorf("%v: %d bytes were allocated before the refusal", typ, spent)
			}
			wantProblem(t, err, 413, "Config.MaxBindBytes")
		}
	})
}

func TestMemoryLimitIsExact(t *testing.T) {
	const body = `[1,2,3]` // 24 bytes, and 64 to note its length
	for options, fits := range map[web.ReadOptions]bool{
		{MaxBindBytes: 88}:                              true,
		{MaxBindBytes: 87}:                              false,
		{MaxBindFactor: 3, MaxBindBytes: 67}:            true,
		{MaxBindFactor: 3, MaxBindBytes: 66}:            false,
		{MaxBindFactor: 1, MaxBindBytes: math.MaxInt64}: true,
	} {
		if _, err := read[[]int64](t, builtIn(), options, body); (err == nil) != fits {
			t.Errorf("%+v: error %v", options, err)
		}
	}
	_, err := read[any](t, builtIn(), web.ReadOptions{MaxBindBytes: 100}, `{"a":[1,2,3]}`)
	wantProblem(t, err, 413, "more than 100 bytes")
}

func TestOrdinaryLargeBodiesFit(t *testing.T) {
	type batch struct {
		Rare  *Heavy
		Items []item
		Extra any
	}
	const n = 100_000
	body := `{"rare":{},"items":` + listOf(`{"qty":1}`, n) + `,"extra":` + listOf(`{"a":[0]}`, n) + `}`
	if got, err := read[batch](t, builtIn(), limits, body); err != nil || len(got.Items) != n {
		t.Errorf("got %d items, error %v", len(got.Items), err)
	}
}

func TestFailingIsLinear(t *testing.T) {
	got, err := read[[]int](t, builtIn(), limits, "["+strings.Repeat(`"x",`, 500)+"5]")
	if bind, _ := errors.AsType[*web.BindError](err); bind == nil || len(bind.Errors) != 100 || got[500] != 5 {
		t.Errorf("want 100 errors and the last element filled, got %v", err)
	}
	for typ, body := range map[reflect.Type]string{
		reflect.TypeFor[[]item](): listOf(`{"qty":"x"}`, 10_000),
		reflect.TypeFor[tree]():   `{"` + strings.Repeat("k", 100_000) + `":` + nested(190, "{"+strings.Repeat(`"b":1,`, 1000)+`"b":1}`) + "}",
	} {
		if spent := bytesAllocated(func() { _, err = readAs(t, builtIn(), typ, limits, body) }); err == nil || spent > 8<<20 {
			t.Errorf("%v: %d bytes allocated; failed: %v", typ, spent, err != nil)
		}
	}
}
