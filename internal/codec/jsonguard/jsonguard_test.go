package jsonguard_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/codec/jsonguard"
	"github.com/mvc/mvc/internal/test/shareddata"
)

func TestSuite(t *testing.T) {
	files := shareddata.Glob(t, "data/json-test-suite/[yni]_*.json")
	for _, file := range files {
		text, err := os.ReadFile(filepath.Clean(file))
		if err != nil {
			t.Fatal(err)
		}
		name := filepath.Base(file)
		_, err = jsonguard.Check(text, jsonguard.Limits{})
		if name[0] == 'y' && err != nil || name[0] == 'n' && err == nil {
			t.Errorf("%s: error %v", name, err)
		}
		agreeWithStd(t, text)
	}
}

func TestSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		``:                     "expected a value, but the text ends at line 1, column 1",
		`[1,]`:                 "expected a value at line 1, column 4",
		`[1 2]`:                "expected ',' or ']' at line 1, column 4",
		`[1}`:                  "expected ',' or ']' at line 1, column 3",
		`{"a":1`:               "expected ',' or '}', but the text ends at line 1, column 7",
		`{"a":1,}`:             "expected a key in double quotes at line 1, column 8",
		`{null:1}`:             "expected a key in double quotes at line 1, column 2",
		`{"a" 1}`:              "expected ':' after the key at line 1, column 6",
		`{"a":1}hunter2`:       "more text follows the value at line 1, column 8",
		"{}\x00x":              "more text follows the value at line 1, column 3",
		"{\n \"é\": hunter2}":  "expected a value at line 2, column 7",
		`tru`:                  "expected a value at line 1, column 1",
		`-01`:                  "a number has a leading zero at line 1, column 2",
		`-.1`:                  "expected a digit at line 1, column 2",
		`1.e3`:                 "expected a digit at line 1, column 3",
		`[1e+]`:                "expected a digit at line 1, column 5",
		`"hunter2`:             "expected a closing quote, but the text ends at line 1, column 9",
		"\"\\n\t\"":            "a control character in a string must be escaped at line 1, column 4",
		`"\x"`:                 "expected an escape after the backslash at line 1, column 3",
		`"\u12g4"`:             "expected a hexadecimal digit at line 1, column 6",
		"\"a\xff\"":            "a string is not valid UTF-8 at line 1, column 3",
		"{\"\xed\xa0\x80\":1}": "a string is not valid UTF-8 at line 1, column 3",
		"\xef\xbb\xbf{}":       "expected a value at line 1, column 1",
	} {
		_, err := jsonguard.Check([]byte(text), jsonguard.Limits{})
		if e, ok := errors.AsType[*jsonguard.Error](err); !ok || e.Kind != jsonguard.Syntax || e.Error() != want {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	text := []byte(`{"a":[1,{}],"b":null}`)
	if values, err := jsonguard.Check(text, jsonguard.Limits{Depth: 3, Values: 5}); values != 5 || err != nil {
		t.Errorf("at the limits: %d values, error %v", values, err)
	}
	for limits, want := range map[jsonguard.Limits]jsonguard.Error{
		{Depth: 2}:  {Kind: jsonguard.TooDeep, Offset: 8},
		{Values: 4}: {Kind: jsonguard.TooManyValues, Offset: 16},
	} {
		_, err := jsonguard.Check(text, limits)
		if e, ok := errors.AsType[*jsonguard.Error](err); !ok || e.Kind != want.Kind || e.Offset != want.Offset {
			t.Errorf("%+v: got %#v", limits, err)
		}
	}
	deep := strings.Repeat("[", 1e6) + strings.Repeat("]", 1e6)
	if values, err := jsonguard.Check([]byte(deep), jsonguard.Limits{}); values != 1e6 || err != nil {
		t.Errorf("without limits: %d values, error %v", values, err)
	}
}

func TestIsNumber(t *testing.T) {
	for text, want := range map[string]bool{"0": true, "-1.5E+3": true, "": false, " 1": false, "1 ": false, "01": false, "+1": false, "NaN": false} {
		if got := jsonguard.IsNumber([]byte(text)); got != want {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

var sample = []byte(`{"id":12345,"name":"Zoë \"Z\" Smith","tags":["a]","b"],"address":{"zip":"10115","at":[52.53,-1.3e2]},"ok":true,"note":null}`)

func TestCheckDoesNotAllocate(t *testing.T) {
	if n := testing.AllocsPerRun(10, func() { _, _ = jsonguard.Check(sample, jsonguard.Limits{}) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzCheck(f *testing.F) {
	for _, seed := range []string{string(sample), ` [ ] `, `-0.0e-0`, `"\ud800\\"`, `false`, `{"":{"":[`, "\"\xc3\""} {
		f.Add([]byte(seed))
	}
	f.Fuzz(agreeWithStd)
}

func agreeWithStd(t *testing.T, text []byte) {
	const stdDepth = 10_000
	_, err := jsonguard.Check(text, jsonguard.Limits{Depth: stdDepth})
	if want := json.Valid(text) && utf8.Valid(text); (err == nil) != want {
		t.Fatalf("%q: error %v, but valid is %v", text, err, want)
	}
	if err == nil {
		value := bytes.TrimLeft(text, " \t\r\n")
		if got, want := jsonguard.End(value, 0), len(bytes.TrimSpace(value)); got != want {
			t.Fatalf("%q: ends at %d, want %d", value, got, want)
		}
	}
}

func BenchmarkCheck(b *testing.B) {
	b.Run("guard", func(b *testing.B) {
		for b.Loop() {
			_, _ = jsonguard.Check(sample, jsonguard.Limits{})
		}
	})
	b.Run("std", func(b *testing.B) {
		for b.Loop() {
			json.Valid(sample)
		}
	})
}
