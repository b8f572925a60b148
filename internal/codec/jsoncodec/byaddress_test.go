//go:build !purego && !race

package jsoncodec_test

import (
	"reflect"
	"testing"
)

func TestUntypedValuesShareAllocations(t *testing.T) {
	reader, _ := builtIn().Reader(reflect.TypeFor[[]any](), limits)
	body, dst := []byte(`["a",1.5,"b",2.5]`), new([]any)
	const want = 5 // the list and reflect's header of it, the text, the strings and the numbers
	if n := testing.AllocsPerRun(20, func() { _ = reader(body, dst) }); n > want {
		t.Errorf("%v allocations, want at most %d", n, want)
	}
}

// fixed writes itself without allocating.
type fixed struct{ text []byte }

func (f fixed) MarshalText() ([]byte, error) { return f.text, nil }

func TestCallingAMarshalerDoesNotAllocate(t *testing.T) {
	id := fixed{[]byte("a text that is too long for a buffer on the stack")}
	v := reflect.ValueOf(struct {
		ID   fixed
		Data any
	}{id, id})
	encoder, _ := builtIn().Encoder(v.Type())
	buf := make([]byte, 0, 256)
	if n := testing.AllocsPerRun(20, func() { _, _ = encoder.Append(buf, v) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
