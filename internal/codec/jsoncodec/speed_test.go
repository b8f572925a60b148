package jsoncodec_test

import (
	"bytes"
	"encoding/json"
	"reflect"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"github.com/mvc/mvc/web"
)

type (
	address struct {
		Street string `json:"street"`
		City   string `json:"city"`
		Zip    string `json:"zip"`
	}
	user struct {
		ID      int64     `json:"id"`
		Name    string    `json:"name"`
		Email   string    `json:"email"`
		Age     int       `json:"age"`
		Active  bool      `json:"active"`
		Score   float64   `json:"score"`
		Tags    []string  `json:"tags"`
		Address address   `json:"address"`
		Created time.Time `json:"created"`
		Note    string    `json:"note,omitempty"`
	}
	product struct {
		ID      int    `json:"id"`
		Name    string `json:"name"`
		Summary string `json:"summary"`
		Cents   int64  `json:"cents"`
		InStock bool   `json:"inStock"`
	}
	patch struct {
		Name   web.Optional[string] `json:"name,omitzero"`
		Email  web.Optional[string] `json:"email,omitzero"`
		Age    *int                 `json:"age,omitempty"`
		Due    *time.Time           `json:"due"`
		Weight float64              `json:"weight"`
		Note   *string              `json:"note"`
	}
)

var (
	aUser = user{
		ID: 48213, Name: "Grace Hopper", Email: "grace.hopper@example.com", Age: 85, Active: true, Score: 97.25,
		Tags: []string{"navy", "compilers"}, Address: address{"1400 South Joyce Street", "Arlington", "22202"},
		Created: time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC),
	}
	workloads = []struct {
		name string
		v    any
	}{
		{"one", aUser},
		{"list", slices.Repeat([]user{aUser}, 100)},
		{"flat", slices.Repeat([]product{{1207, "Walnut desk", "Solid wood with two drawers and a cable tray", 45900, true}}, 100)},
		{"untyped", map[string]any{"id": 1.0, "name": "Grace", "tags": []any{"a", "b"}, "address": map[string]any{"city": "Arlington"}}},
		{"tiny", struct{ Message string }{"Hello, World!"}},
		{"prose", slices.Repeat([]address{{"Große Straße 5, \"Hinterhaus\"\nbei Müller & Söhne", "Санкт-Петербург", "東京都千代田区丸の内"}}, 100)},
		{"patch", slices.Repeat([]patch{{Name: web.Some("Grace"), Age: new(85), Due: &aUser.Created, Weight: 0.30000000000000004}}, 100)},
	}
)

func TestAllocations(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector empties pools at random")
	}
	var out bytes.Buffer
	for _, v := range []any{aUser, &aUser, workloads[1].v, workloads[3].v, workloads[5].v} {
		writer, _ := builtIn().Writer(reflect.TypeOf(v))
		if n := testing.AllocsPerRun(20, func() { out.Reset(); _ = writer(&out, v) }); n != 0 {
			t.Errorf("writing a %T: %v allocations", v, n)
		}
	}
	reader, _ := builtIn().Reader(reflect.TypeFor[product](), limits)
	body, dst := []byte(`{"cents":1,"ID":2,"other":["a"],"name":"desk"}`), new(product)
	if n := testing.AllocsPerRun(20, func() { _ = reader(body, dst) }); n != 1 {
		t.Errorf("reading: %v allocations, want that of the one string", n)
	}
}

// compare times run and std under the workload's name.
func compare(b *testing.B, name string, run, std func() error) {
	for i, f := range []func() error{run, std} {
		b.Run(name+[]string{"/mvc", "/std"}[i], func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if err := f(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, w := range workloads {
		var out bytes.Buffer
		var text []byte
		v := reflect.ValueOf(w.v)
		e, _ := builtIn().Encoder(v.Type())
		encoder := json.NewEncoder(&out)
		compare(b, w.name,
			func() (err error) { text, err = e.Append(text[:0], v); return err },
			func() error { out.Reset(); return encoder.Encode(w.v) })
	}
}

func BenchmarkRead(b *testing.B) {
	for _, w := range workloads {
		typ := reflect.TypeOf(w.v)
		body, _ := json.Marshal(w.v)
		reader, _ := builtIn().Reader(typ, limits)
		compare(b, w.name,
			func() error { return reader(body, reflect.New(typ).Interface()) },
			func() error { return json.Unmarshal(body, reflect.New(typ).Interface()) })
	}
}
