package render

import (
	"encoding/json"
	"math/rand"
	"reflect"
	"testing"
	"testing/quick"

	"github.com/mvc/mvc/web"
)

// fill sets each string of the struct v, whatever fields it may gain, to one of texts.
func fill(v reflect.Value, random *rand.Rand, texts []string) {
	for _, field := range v.Fields() {
		if field.Kind() == reflect.String {
			field.SetString(texts[random.Intn(len(texts))])
		}
	}
}

func problemAgrees(t *testing.T, seed int64, text string) {
	random, texts := rand.New(rand.NewSource(seed)), []string{"", "plain", text} //nolint:gosec // seeded on purpose
	p := web.Problem{Status: 200 + random.Intn(800), Errors: make([]web.FieldError, random.Intn(3))}
	fill(reflect.ValueOf(&p).Elem(), random, texts)
	for i := range p.Errors {
		fill(reflect.ValueOf(&p.Errors[i]).Elem(), random, texts)
	}
	written := appendProblem(nil, &p)
	marshaled, _ := p.MarshalJSON()
	var got, want any // as Go versions encode U+FFFD differently
	if json.Unmarshal(written, &got) != nil || json.Unmarshal(marshaled, &want) != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("\n got %s\nwant %s", written, marshaled)
	}
}

func TestProblemTextAgreesWithMarshalJSON(t *testing.T) {
	for seed := range int64(500) {
		text, _ := quick.Value(stringType, rand.New(rand.NewSource(seed))) //nolint:gosec // seeded on purpose
		problemAgrees(t, seed, "<\"\n"+text.String())
	}
}

func FuzzProblemText(f *testing.F) {
	f.Add(int64(1), "\xff\u2028\\")
	f.Fuzz(problemAgrees)
}
