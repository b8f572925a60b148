package jsoncodec_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/codec/jsoncodec"
)

// scalars has a field for each short way of reading.
type scalars struct {
	Text  string   `json:"text"`
	Texts []string `json:"texts"`
	Int   int64    `json:"int"`
	Small int8     `json:"small"`
	Float float64  `json:"float"`
}

// highThenPair finds the one kind of string that is read unlike encoding/json
// on purpose, and some that are not.
var highThenPair = regexp.MustCompile(`(?i)(\\ud[89a-f]..){3}`)

// readsLikeStd reads a body into each type that has a short way.
func readsLikeStd(t *testing.T, c *jsoncodec.Converter, body string) {
	t.Helper()
	if !utf8.ValidString(body) || highThenPair.MatchString(body) || strings.Count(body, "[")+strings.Count(body, "{") > limits.MaxDepth {
		return
	}
	for _, typ := range typesOf("", []string{}, int64(0), 0.0, []float64{}, []scalars{}) {
		if typ.Kind() != reflect.Slice || strings.Count(strings.ToLower(body), `"texts"`) < 2 { // a repeated list is not merged
			readLikeStd(t, c, typ, body)
		}
	}
}

func TestScalarsAreReadLikeStd(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the cases must repeat
	pieces := []string{"a", "plain enough text", strings.Repeat("long ", 30), "é", "急", "😀", `\"`, `\\`, `\/`, `\b`, `\f`, `\n`, `\r`, `\t`,
		`\u0000`, `\u00e9`, `\uFAFF`, `\u2028`, `\ud83d\ude00`, `\ud800`, `\udc00`}
	text := func() string {
		var b strings.Builder
		for range r.IntN(4) {
			b.WriteString(pieces[r.IntN(1+r.IntN(len(pieces)))])
		}
		return `"` + b.String() + `"`
	}
	number := func() string {
		sign, digits := []string{"", "-"}[r.IntN(2)], r.Uint64()>>r.IntN(64)
		return fmt.Sprint(sign, digits) + []string{"", "", ".5", fmt.Sprintf(".%03d", r.IntN(1000)), fmt.Sprintf(".%06d", r.IntN(1e6)), "e2", "E-3", "e400"}[r.IntN(8)]
	}
	c := builtIn()
	for range 600 {
		texts := []string{"null"}
		for range r.IntN(40) {
			texts = append(texts, text())
		}
		list := "[" + strings.Join(texts, ", ") + "]"
		for _, body := range []string{text(), number(), list, "[" + number() + "," + number() + "]", fmt.Sprintf(`[{"text":%s,"texts":%s,"float":%s}]`, text(), list, number())} {
			readsLikeStd(t, c, body)
		}
	}
}

func FuzzReadScalars(f *testing.F) {
	f.Add(`[{"text":"a\n\u00e9\ud83d\ude00","texts":["a",null,"é"],"int":-123456789012345678,"small":127,"float":12345678901234.567}]`)
	f.Add(`-0.25`)
	c := builtIn()
	f.Fuzz(func(t *testing.T, body string) { readsLikeStd(t, c, body) })
}

func TestStringsOutliveTheBody(t *testing.T) {
	want := []string{"short", strings.Repeat("long", 200), "with\nescape", "last"}
	body, _ := json.Marshal(want)
	reader, _ := builtIn().Reader(reflect.TypeOf(want), limits)
	var got, other []string
	if err := reader(body, &got); err != nil {
		t.Fatal(err)
	}
	copy(body, bytes.ToUpper(body[:20]))
	if err := reader([]byte(`["other\ttext","more"]`), &other); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, error %v", got, err)
	}
}

func TestListOfStringsNamesItsConversionErrors(t *testing.T) {
	got, err := read[scalars](t, builtIn(), limits, `{"texts":["a",1,null,{"b":[]},"c"]}`)
	if fieldErrors(err) != "texts[1]:type texts[3]:type" || !reflect.DeepEqual(got.Texts, []string{"a", "", "", "", "c"}) {
		t.Errorf("got %q, error %s", got.Texts, fieldErrors(err))
	}
}
