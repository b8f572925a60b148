package web_test

import (
	"encoding/json"
	"reflect"
	"testing"

	"github.com/mvc/mvc/web"
)

func TestAProblemSurvivesJSON(t *testing.T) {
	for text, p := range map[string]web.Problem{
		`{}`:      {},
		`{"a":1}`: {Extensions: map[string]any{"a": 1.0}},
		`{"type":"/t","status":422,"errors":[{"field":"f"}],"a":"b"}`: {
			Type: "/t", Status: 422, Errors: []web.FieldError{{Field: "f"}}, Extensions: map[string]any{"a": "b"},
		},
	} {
		if got, err := json.Marshal(p); string(got) != text {
			t.Errorf("wrote %s, %v; want %s", got, err, text)
		}
		var read web.Problem
		if err := json.Unmarshal([]byte(text), &read); err != nil || !reflect.DeepEqual(read, p) {
			t.Errorf("read %s as %+v, %v", text, read, err)
		}
	}
}

func TestAProblemWithinItselfIsAnError(t *testing.T) {
	p := web.Problem{Extensions: map[string]any{}}
	p.Extensions["cause"] = struct{ web.Problem }{p}
	if _, err := json.Marshal(p); err == nil {
		t.Error("no error")
	}
}
