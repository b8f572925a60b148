package xmlcodec_test

import (
	"encoding/xml"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/internal/codec/xmlcodec"
	"github.com/mvc/mvc/web"
)

type Page[T any] struct {
	Rows []T `xml:"row"`
}

// Ring follows its pointer inside MarshalXML, out of an inspector's sight.
type Ring struct{ next *Ring }

func (r *Ring) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return e.EncodeElement(struct{ Next *Ring }{r.next}, start)
}

// Roots writes itself as that many elements.
type Roots int

func (r Roots) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return e.EncodeElement(make([]string, r), start)
}

type Box struct {
	Any   any
	Maybe web.Optional[*Box]
}

func TestWrite(t *testing.T) {
	type attrs struct {
		Text  web.Optional[string]     `xml:"text,attr"`
		Color web.Optional[Hex]        `xml:"color,attr"`
		At    web.Optional[*time.Time] `xml:"at,attr"`
	}
	type owned struct {
		Owner web.Optional[User] `xml:"user"`
	}
	shared := &Node{}
	tests := []struct {
		value any
		want  string
	}{
		{&Price{"<€>", 1.5}, `<Price currency="&lt;€&gt;">1.5</Price>`},
		{User{Name: "A"}, `<user xmlns="urn:people"><name>A</name></user>`},
		{Raw{xml.Name{Local: "r"}, "<i/>"}, `<r><i/></r>`},
		{"a&b", `<string>a&amp;b</string>`},
		{[]byte("ab"), `<value>ab</value>`},
		{struct{ N int }{1}, `<value><N>1</N></value>`},
		{Page[Item]{}, `<Page></Page>`},
		{(*User)(nil), `<user xmlns="urn:people" ` + null + `></user>`},
		{web.Some(Size(1)), `<Size>1</Size>`},
		{web.Optional[Item]{}, `<Item ` + null + `></Item>`},
		{[]Item(nil), `<list></list>`},
		{&[]*Price{{"a", 1}, nil}, `<list><Price currency="a">1</Price><Price ` + null + `></Price></list>`},
		{[1]struct{}{}, `<list><item></item></list>`},
		{[]any{1, nil, []bool{true}}, `<list><int>1</int><item ` + null + `></item><list><bool>true</bool></list></list>`},
		{Ring{&Ring{}}, `<Ring><Next></Next></Ring>`},
		{[]*Node{shared, shared}, `<list><Node></Node><Node></Node></list>`},

		{Patch{}, `<Patch></Patch>`},
		{Patch{Rank: web.Null[int](), Note: web.Null[string]()}, `<Patch><note ` + null + `></note></Patch>`},
		{Patch{Rank: web.Some(0), Item: web.Some(Item{"a", 1}), Codes: web.Some([]string{"x", "y"})},
			`<Patch rank="0"><item sku="a"><qty>1</qty></item><code>x</code><code>y</code></Patch>`},
		{Box{Maybe: web.Some[*Box](nil)}, `<Box><Maybe ` + null + `></Maybe></Box>`},
		{attrs{web.Some("a\"\n"), web.Some(Hex(255)), web.Some[*time.Time](nil)}, `<attrs text="a&#34;&#xA;" color="ff"></attrs>`},
		{owned{web.Some(User{})}, `<owned><user xmlns="urn:people"><name></name></user></owned>`},
	}
	for _, tt := range tests {
		if got, err := write(t, tt.value); err != nil || got != tt.want {
			t.Errorf("%T:\ngot  %s, %v\nwant %s", tt.value, got, err, tt.want)
		}
	}
}

func TestWriteFails(t *testing.T) {
	node := &Node{}
	node.Next = node
	kids := make([]Node, 1)
	kids[0].Kids = kids
	list := make([]any, 1)
	list[0] = list
	var self any
	self = &self
	boxed, maybe := &Box{}, &Box{}
	boxed.Any, maybe.Maybe = boxed, web.Some(maybe)
	ring := &Ring{}
	ring.next = ring
	var long *Node
	for range 20_000 {
		long = &Node{Next: long}
	}

	const malformed = "a MarshalXML method, an XMLName or a field of raw XML made a malformed document: line 1: "
	tests := []struct {
		name  string
		value any
		want  string
	}{
		{"pointer", node, "the value is cyclic: a *xmlcodec_test.Node leads back to itself"},
		{"slice", kids, "the value is cyclic: a []xmlcodec_test.Node leads back to itself"},
		{"slice of any", list, "the value is cyclic: a []any leads back to itself"},
		{"pointer to any", self, "the value is cyclic: a *any leads back to itself"},
		{"interface", boxed, "the value is cyclic: a *xmlcodec_test.Box leads back to itself"},
		{"Optional", maybe, "the value is cyclic: a *xmlcodec_test.Box leads back to itself"},
		{"MarshalXML", ring, "the value is cyclic or nested too deeply"},
		{"long chain", long, "the value is cyclic or nested too deeply"},
		{"map in an interface", Box{Any: map[string]int{}}, "xml: unsupported type: map[string]int"},
		{"endless type in an interface", Box{Any: Self{}},
			"field Self of xmlcodec_test.Self: xmlcodec_test.Self embeds itself, so XML cannot flatten it; give the field a name"},
		{"no root", Roots(0), malformed + "there is no root element"},
		{"two roots", Roots(2), malformed + "there is a second root element"},
		{"inner XML", Nest{Inner: "<a>"}, malformed + "an end tag does not match its start tag"},
		{"XMLName", Raw{XMLName: xml.Name{Local: "1"}}, malformed + "the markup is malformed"},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			if _, err := write(t, tt.value); err == nil || err.Error() != "writing XML: "+tt.want {
				t.Errorf("got %v, want %s", err, tt.want)
			}
		})
	}
}

func TestWriteTakesSharingAtDepthForNoCycle(t *testing.T) {
	shared := &Node{}
	var chain *Node
	for range 500 {
		chain = &Node{Next: chain, Kids: []Node{{Next: shared}}}
	}
	got, err := write(t, chain)
	if n := strings.Count(got, "<Kids>"); err != nil || n != 500 {
		t.Errorf("got %d levels, %v; want 500", n, err)
	}
}

// A type's own UnmarshalXML reaches Optional's methods, as does a client.
func TestOptionalUnderEncodingXML(t *testing.T) {
	type more struct {
		Color web.Optional[Hex]  `xml:"color,attr"`
		Count web.Optional[*int] `xml:"count"`
	}
	tests := []struct {
		body string
		want any
	}{
		{`<p rank=""><age> </age></p>`, Patch{}},
		{`<p><note ` + null + `/></p>`, Patch{Note: web.Null[string]()}},
		{`<p rank="2"><note/><age>0</age><item sku="a"/><code>x</code><code>y</code></p>`,
			Patch{web.Some(2), web.Some(""), web.Some(0), web.Some(Item{SKU: "a"}), web.Some([]string{"x", "y"})}},
		{`<p color="ff"><count>1</count></p>`, more{web.Some(Hex(255)), web.Some(new(1))}},
	}
	for _, tt := range tests {
		dst := reflect.New(reflect.TypeOf(tt.want))
		err := xml.Unmarshal([]byte(tt.body), dst.Interface())
		if got := dst.Elem().Interface(); err != nil || !reflect.DeepEqual(got, tt.want) {
			t.Errorf("%s: got %+v, %v; want %+v", tt.body, got, err, tt.want)
		}
	}
	for _, body := range []string{`<p rank="x"/>`, `<p><age>x</age></p>`, `<p><item><qty>x</qty></item></p>`} {
		if err := xml.Unmarshal([]byte(body), new(Patch)); err == nil {
			t.Errorf("%s: no error", body)
		}
	}
}

// A value that is declared as an any is always inspected.
func TestPlainTypesAreWrittenAsIfInspected(t *testing.T) {
	inspecting, err := xmlcodec.New(parseDefault, nil).Writer(reflect.TypeFor[any]())
	if err != nil {
		t.Fatal(err)
	}
	for _, value := range []any{
		&Order{ID: 1, Note: "<\x00>", Items: []Item{{"a\"", 2}}, Sizes: []Size{3}, Price: &Price{"EUR", 1.5}},
		&Patch{Rank: web.Some(1), Note: web.Null[string](), Item: web.Some(Item{"a", 1})},
		&[]*User{{Name: "A"}, nil},
		&Audited{ID: 2},
		&Deadline{},
	} {
		var want strings.Builder
		if err := inspecting(&want, value); err != nil {
			t.Fatal(err)
		}
		if got, err := write(t, value); err != nil || got != want.String() {
			t.Errorf("%T:\ngot  %s, %v\nwant %s", value, got, err, &want)
		}
	}
}
