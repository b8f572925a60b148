package opaque

import (
	"encoding/json"
	"testing"
)

func TestStringsAreReadAsEncodingJSONReadsThem(t *testing.T) {
	for _, data := range []string{`""`, `"Ada"`, `"`, ``, `"a"b"`, `"a\"b"`, `"a\"`, `"\u00e9é"`, "\"\xff\"", "\"\n\"", ` "a"`, `null`, `1`} {
		var values Values
		values.Reset(map[string][]byte{"key": []byte(data)})
		got, want := "before", "before"
		_, err := values.Get("key", &got)
		wantErr := json.Unmarshal([]byte(data), &want)
		if got != want || (err == nil) != (wantErr == nil) {
			t.Errorf("%s: got %q and %v, want %q and %v", data, got, err, want, wantErr)
		}
	}
}
