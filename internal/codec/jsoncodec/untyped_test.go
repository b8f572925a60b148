package jsoncodec_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"testing"
)

// Maps and lists are read, and maps sorted, in another way from 17 items on.
func TestUntypedOfEverySize(t *testing.T) {
	c := builtIn()
	for size := range 70 {
		object, list := map[string]any{}, []any{}
		for i := range size {
			name := fmt.Sprint([]string{"", "\x00", "é", "seven..", "a long beginning"}[i%5], i*37%101)
			object[name[:len(name)-i%2]] = []any{name, float64(i) / 4}
			list = append(list, name, float64(i))
		}
		sent := map[string]any{"object": object, "list": list[:size]}
		want, _ := json.Marshal(sent)
		if got, err := write(t, c, sent); err != nil || got != string(want) {
			t.Fatalf("wrote %s and the error %v, want %s", got, err, want)
		}
		got, err := read[map[string]any](t, c, limits, string(want))
		_, _ = read[any](t, c, limits, `["the next body",-1]`)
		if err != nil || !reflect.DeepEqual(got, sent) {
			t.Fatalf("read %v and the error %v from %s", got, err, want)
		}
	}
}
