package sessions

import "testing"

func TestHeadersAreReadAsEncodingJSONReadsThem(t *testing.T) {
	const at = `"2026-03-04T09:30:00.123456789Z"`
	for _, rest := range []string{
		at + `}`, at, at + `}}`, at + ` }`, at + `,"until":` + at + `}`, at + `,"version":3}`, `null}`, `""}`, `}`, `"2026-03-04"}`, `"2026-03-04T09:30:00\u005a"}`,
	} {
		for _, version := range []string{"1", "2", "10"} {
			data := []byte(`{"version":` + version + `,"created":` + rest)
			got, ok := parseHeader(data)
			want, wantOK := decodeHeader(data)
			if ok != wantOK || got != want {
				t.Errorf("%s: got %v and %v, want %v and %v", data, got, ok, want, wantOK)
			}
		}
	}
}
