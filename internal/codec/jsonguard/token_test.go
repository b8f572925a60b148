package jsonguard_test

import (
	"bytes"
	"encoding/json"
	"testing"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/codec/jsonguard"
)

// Strings are searched by the word, so each byte is tried in each place of one.
func TestEveryByteInEveryPlace(t *testing.T) {
	for c := range 256 {
		for place := 1; place <= 19; place++ {
			text := []byte(`"nnnnnnnnnnnnnnnnnnnn" `)
			text[place] = byte(c) //nolint:gosec // it is below 256
			_, err := jsonguard.Check(text, jsonguard.Limits{})
			if valid := json.Valid(text) && utf8.Valid(text); valid != (err == nil) {
				t.Fatalf("%q: got the error %v, but valid is %v", text, err, valid)
			}
			if err != nil {
				continue
			}
			if end, escaped := jsonguard.StringEnd(text, 0); end != len(text)-1 || escaped != bytes.ContainsRune(text, '\\') {
				t.Fatalf("%q: got the end %d, escaped %v", text, end, escaped)
			}
		}
	}
}

func TestEndPassesClosersInStrings(t *testing.T) {
	for _, value := range []string{`{}`, `[1,"a"]`, `{"a":[1]}`, `{"}":1}`, `{"a":"\"}"}`, `{"a":"\\"}`, `{"{":"}"}`, `[[],[]]`, `[{"]":[]}]`} {
		if got := jsonguard.End([]byte("["+value+`,"}]"]`), 1); got != 1+len(value) {
			t.Errorf("%s: ends at %d", value, got)
		}
	}
}
