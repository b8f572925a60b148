package xmlcodec_test

import (
	"encoding/xml"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/codec/xmlcodec"
)

var tenItems = []byte(xml.Header + `<order id="7"><note>Tea &amp; cake</note>` +
	strings.Repeat("\n  <items sku=\"A-100\">\n    <qty>12</qty>\n  </items>", 10) +
	`<ship><zip>10115</zip></ship><due>2026-03-04T09:30:00Z</due><price currency="EUR">12.5</price></order>`)

func BenchmarkRead(b *testing.B) {
	reader, err := xmlcodec.New(parseDefault, nil).Reader(reflect.TypeFor[Order](), limits)
	if err != nil {
		b.Fatal(err)
	}
	for name, read := range map[string]func([]byte, any) error{"xmlcodec": reader, "encoding-xml": xml.Unmarshal} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := read(tenItems, new(Order)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	writer, err := xmlcodec.New(parseDefault, nil).Writer(reflect.TypeFor[*Order]())
	order := new(Order)
	if err != nil || xml.Unmarshal(tenItems, order) != nil {
		b.Fatal(err)
	}
	plain := func(w io.Writer, v any) error { return xml.NewEncoder(w).Encode(v) }
	for name, write := range map[string]func(io.Writer, any) error{"xmlcodec": writer, "encoding-xml": plain} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := write(io.Discard, order); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAllocationsOfReading(t *testing.T) {
	reader, err := xmlcodec.New(parseDefault, nil).Reader(reflect.TypeFor[Order](), limits)
	if err != nil {
		t.Fatal(err)
	}
	const want = 52 // an attribute's value in each pass, the strings, and the stacks of the passes
	if n := testing.AllocsPerRun(20, func() { err = reader(tenItems, new(Order)) }); n > want || err != nil {
		t.Errorf("%v allocations, %v; want at most %d", n, err, want)
	}
}
