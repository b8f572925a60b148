package conformance_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/shareddata"
	"github.com/mvc/mvc/mvctest"
)

// The files are those of Nicolas Seriot's JSONTestSuite.
func TestJSONTestSuite(t *testing.T) {
	names := shareddata.Glob(t, "data/json-test-suite/[yni]_*.json")
	whole, raw, skipped := apptest.Taking[mvc.Body[*any]](t), apptest.Taking[mvc.Body[inBody[json.RawMessage]]](t), apptest.Taking[mvc.Body[note]](t)
	required := apptest.Taking[mvc.Body[any]](t) // to which a blank document is no excuse
	for _, name := range names {
		data, err := os.ReadFile(name) //nolint:gosec // a file of the suite
		if err != nil {
			t.Fatal(err)
		}
		text, inside := string(data), apptest.JSON(`{"v":`+string(data)+"}")
		switch filepath.Base(name)[0] {
		case 'y':
			var want *any
			if err := json.Unmarshal(data, &want); err != nil {
				t.Fatal(name, err)
			}
			whole.Binds(apptest.JSON(text), body(want))
			raw.Binds(inside, body(inBody[json.RawMessage]{json.RawMessage(strings.TrimSpace(text))}))
			skipped.Binds(inside, body(note{}))
		case 'n':
			required.Fails(apptest.JSON(text), 400, "")
			if !json.Valid([]byte(`{"v":` + text + "}")) {
				raw.Responds(inside, "400")
				skipped.Responds(inside, "400")
			}
		default: // the standard leaves it open
			if res := required.Send(apptest.JSON(text)); res.Status != 204 && res.Status != 400 {
				t.Errorf("%s: %d %s", name, res.Status, res.Body)
			}
		}
	}
}

// readsLikeStd checks that each body is read, or refused, as encoding/json does it.
func readsLikeStd[T any](t *testing.T, bodies ...string) {
	t.Helper()
	e := apptest.Taking[mvc.Body[T]](t)
	for _, text := range bodies {
		var want T
		if json.Unmarshal([]byte(text), &want) == nil {
			e.Binds(apptest.JSON(text), body(want))
		} else {
			e.Fails(apptest.JSON(text), 400, "")
		}
	}
}

// writesLikeStd checks that each value is written, or refused, as encoding/json does it.
func writesLikeStd(t *testing.T, values ...any) {
	t.Helper()
	for _, v := range values {
		res := giving(t, v)
		if want, err := json.Marshal(v); err == nil {
			res.WantBody(string(want))
		} else {
			res.WantStatus(500).WantHeader("Content-Type", "application/problem+json").WantJSONAt("status", 500)
		}
	}
}

type (
	Base struct {
		Inner string `json:"Secret"`
	}
	shadowing struct {
		Secret string
		Base
	}
	Endless struct {
		*Endless
		N int
	}
	quoted struct {
		Text    string   `json:"text,string"`
		Pointer *int     `json:"pointer,string"`
		List    []string `json:"list,string"` //nolint:staticcheck // the option is to be ignored
	}
	literal   string
	byPointer int
)

func (l literal) MarshalJSON() ([]byte, error)  { return []byte(l), nil }
func (*byPointer) MarshalJSON() ([]byte, error) { return []byte(`"method"`), nil }

func TestReadingHasNoneOfJsoniterBugs(t *testing.T) {
	readsLikeStd[struct {
		E int `json:"é"`
	}](t, `{"\u00e9":1}`, `{"\u00c3\u00a9":1}`, `{"É":1}`, `{"é":1,"é":2}`)
	readsLikeStd[shadowing](t, `{"Secret":"a"}`)
	readsLikeStd[Endless](t, `{"N":1}`)
	readsLikeStd[quoted](t, `{"text":"a"}`, `{"text":"\"a\""}`, `{"pointer":"1"}`, `{"pointer":1}`, `{"pointer":null}`, `{"list":["a"]}`)
	readsLikeStd[map[string]int](t, `{null:1}`, "{}\x00junk", "{\"\\n\t\":1}")
	readsLikeStd[map[int8]int](t, `{"127":1}`, `{"300":1}`)
	readsLikeStd[inBody[json.Number]](t, `{"v":"abc"}`, `{"v":"1"}`, `{"v":1e999}`, `{"skipped":1e999}`, `{"skipped":-01}`, `{"skipped":-.123}`)
	readsLikeStd[inBody[string]](t, `{"v":"a","v":null}`)
	readsLikeStd[inBody[uuid]](t, `{"v":null}`)
	readsLikeStd[inBody[json.RawMessage]](t, `{"v":null}`)
	readsLikeStd[int](t, `42`)
	apptest.Taking[mvc.Body[any]](t).Binds(apptest.JSON(`[9007199254740993,1]`), body[any]([]any{json.Number("9007199254740993"), 1.0}))
}

func TestWritingHasNoneOfJsoniterBugs(t *testing.T) {
	cycle := &Endless{}
	cycle.Endless = cycle
	loop := map[string]any{}
	loop["loop"] = loop
	writesLikeStd(t,
		struct {
			A int  `json:"a,omitzero"`
			B note `json:"b,omitzero"`
			ñ int
		}{ñ: 1},
		shadowing{"outer", Base{"inner"}}, cycle, loop, quoted{Text: "a", List: []string{"a"}},
		[]literal{`{x`}, []literal{`1 x`}, []literal{` "<" `}, []json.RawMessage{[]byte(`{x`)}, []json.RawMessage{[]byte(`"<"`)}, []json.Number{"abc"},
		[]any{1e-7, 0.123456789012, 1e21, "\b\f<\u2028\xff"}, map[bool]int{true: 1}, map[string]byPointer{"a": 1}, []byPointer{1},
		append(make([]float64, 100_000), math.NaN()),
	)
}

func TestFailuresNeitherQuoteTheBodyNorPileUp(t *testing.T) {
	var log warnings
	e := apptest.Mount(t, log.config(), "/x", &apptest.Takes[mvc.Body[[]item]]{})
	for _, text := range []string{`[{"sku":"hunter2","qty":"x"}]`, `[{"qty":"hunter2"}]`, `[{"sku":"hunter2",}]`, `[{"sku":hunter2}]`} {
		if res := e.Send(apptest.JSON(text)); res.Status != 400 || strings.Contains(res.Body+log.String(), "hunter2") {
			t.Errorf("%s: %d %s; logged %s", text, res.Status, res.Body, &log)
		}
	}

	var res *mvctest.Response
	r := apptest.JSON(`[{"sku":"a","qty":"x"}` + strings.Repeat(`,{"sku":"a","qty":1}`, 8000) + "]")
	if spent := allocated(func() { res = e.Send(r) }); apptest.Brief(res) != "400 [0].qty:type" || spent > 4*mib {
		t.Errorf("reading: %s, after %d bytes", apptest.Brief(res), spent)
	}
	floats := make([]inBody[float64], 8000)
	floats[0].V = math.NaN()
	if spent := allocated(func() { res = giving(t, floats) }); res.Status != 500 || spent > mib {
		t.Errorf("writing: %d, after %d bytes", res.Status, spent)
	}
}
