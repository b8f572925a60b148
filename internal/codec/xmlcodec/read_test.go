package xmlcodec_test

import (
	"encoding/xml"
	"errors"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc/web"
)

func TestReadAgreesWithEncodingXML(t *testing.T) {
	var want Everything
	if err := xml.Unmarshal([]byte(everything), &want); err != nil {
		t.Fatal(err)
	}
	got, err := read(t, want, everything, limits)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
}

type Settings struct {
	Notify bool   `xml:"notify" default:"true"`
	Limit  *int   `xml:"limit,attr" default:"20"`
	Label  string `xml:"text>label" default:"none"`
	Main   Stamp
	Spare  *Stamp
	More   []Stamp
	Maybe  web.Optional[Stamp]
	Level  web.Optional[int] `default:"3"`
}

func TestRead(t *testing.T) {
	type blanks struct {
		N    *int
		At   *time.Time
		Addr *netip.Addr `xml:"addr,attr"`
		Hex  *Hex        `xml:"hex,attr"`
		S    *string
		Item *Item
	}
	type wrapped struct {
		Tags web.Optional[[]string] `xml:"tags>tag"`
	}
	type embedded struct{ *Stamp }
	tests := []struct {
		name, body string
		want       any
	}{
		{"order", `<order id="7"><note> hi </note><items sku="a"><qty>2</qty></items><ship><zip>90</zip></ship>
			<due> 2026-03-04T09:30:00Z </due><price currency="EUR">1.5</price><new/></order>`,
			Order{orderName, 7, " hi ", []Item{{"a", 2}}, 90, nil, time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC), &Price{"EUR", 1.5}}},
		{"prolog and epilog", "\n<?xml version=\"1.0\"?><!DOCTYPE Item SYSTEM \"item.dtd\"><?pi?><Item/><!-- end -->\n", Item{}},
		{"declaration is not heeded", `<?xml version="1.0" encoding="ISO-8859-1"?><s>é</s>`, "é"},
		{"the first of repeats", `<i><qty/><qty>1</qty><qty>x</qty></i>`, Item{Qty: 1}},
		{"a declaration is no attribute", `<i xmlns:sku="urn:x"/>`, Item{}},
		{"top-level slice", `<any><a><qty>1</qty></a><b sku="s"/></any>`, []Item{{Qty: 1}, {SKU: "s"}}},
		{"empty top-level slice", `<list/>`, []int{}},
		{"pointer to a top-level slice", `<list><n>1</n></list>`, &[]int{1}},
		{"blank and null items keep their slots", `<l><n>4</n><n/><n ` + null + `/><n>9</n></l>`, []*int{new(4), nil, nil, new(9)}},
		{"null root", `<i ` + null + `/>`, (*Item)(nil)},
		{"blanks", `<b addr=" " hex=""><N> </N><At/><S/><Item/></b>`, blanks{S: new(""), Item: &Item{}}},
		{"embedded pointer, unused", `<e/>`, embedded{}},
		{"embedded pointer, used", `<e><author>A</author></e>`, embedded{&Stamp{"A", 1}}},

		{"absent", `<p/>`, Patch{}},
		{"null", `<p><note ` + null + `/><age xsi:nil="1"/><item xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/><code ` + null + `/></p>`,
			Patch{Note: web.Null[string](), Age: web.Null[int](), Item: web.Null[Item](), Codes: web.Null[[]string]()}},
		{"set", `<p rank="0"><note/><age xsi:nil="false">0</age><item><qty>1</qty></item><code>a</code><code>b</code></p>`,
			Patch{web.Some(0), web.Some(""), web.Some(0), web.Some(Item{Qty: 1}), web.Some([]string{"a", "b"})}},
		{"blank Optional", `<p rank=""><age/></p>`, Patch{}},
		{"null wrapper", `<p><tags ` + null + `/></p>`, wrapped{web.Null[[]string]()}},
		{"blank wrapper", `<p><tags/></p>`, wrapped{}},

		{"defaults", `<s limit=""><notify/><More/><Maybe/></s>`,
			Settings{true, new(20), "none", Stamp{Rev: 1}, nil, []Stamp{{Rev: 1}}, web.Some(Stamp{Rev: 1}), web.Some(3)}},
		{"sent values beat defaults", `<s limit="0"><notify>false</notify><text><label/></text><Main><rev>0</rev></Main><Main/>
			<Spare><rev>0</rev></Spare><Level ` + null + `/></s>`,
			Settings{Limit: new(0), Spare: &Stamp{}, Level: web.Null[int]()}},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			got, err := read(t, tt.want, tt.body, limits)
			if err != nil || !reflect.DeepEqual(got, tt.want) {
				t.Errorf("got  %+v, %v\nwant %+v", got, err, tt.want)
			}
		})
	}
}

func fieldErrors(t *testing.T, err error) (list []string) {
	t.Helper()
	bind, ok := errors.AsType[*web.BindError](err)
	if !ok {
		t.Fatalf("error is %v, want a *web.BindError", err)
	}
	for _, e := range bind.Errors {
		list = append(list, e.In+" "+e.Code+" "+e.Field+": "+e.Message)
	}
	return list
}

func TestFieldErrors(t *testing.T) {
	type own struct {
		Color Hex `xml:"color,attr"`
		Pairs Pairs
		After int
	}
	tests := []struct {
		name, body string
		strict     bool
		want       any
		errors     []string
	}{
		{
			name: "all of them, the rest filled",
			body: `<order id="x"><items/><items><qty>1</qty></items><items sku="c"><qty>1.5</qty></items><ship><zip>z</zip></ship>
				<sizes><size>300</size><size>3</size></sizes><due>soon</due><price currency="EUR">NaN</price><note>kept</note></order>`,
			want: Order{XMLName: orderName, Note: "kept", Items: []Item{{}, {Qty: 1}, {SKU: "c"}}, Sizes: []Size{0, 3}, Price: &Price{Currency: "EUR"}},
			errors: []string{
				"body type id: must be an integer",
				"body type items[2].qty: must be an integer",
				"body type ship.zip: must be an integer",
				"body type sizes.size[0]: must be an integer from -128 to 127",
				"body type due: must be a time such as 2026-03-04T09:30:00Z",
				"body type price: must be a number",
			},
		},
		{
			name:   "wrong structure",
			body:   `<order><note><b>x</b></note><items>text</items></order>`,
			want:   Order{XMLName: orderName, Items: []Item{{}}},
			errors: []string{"body type note: must be a string", "body type items[0]: must be an object"},
		},
		{
			name: "no default for a bad value", body: `<s><rev>x</rev></s>`,
			want: Stamp{}, errors: []string{"body type rev: must be an integer"},
		},
		{
			name: "inside Optionals", body: `<p rank="x"><item sku="a"><qty>x</qty></item></p>`,
			want:   Patch{Item: web.Some(Item{SKU: "a"})},
			errors: []string{"body type rank: must be an integer", "body type item.qty: must be an integer"},
		},
		{
			name: "own methods", body: `<o color="z"><Pairs><a>1</a><b>x</b><c>3</c></Pairs><After>4</After></o>`,
			want:   own{After: 4},
			errors: []string{"body type color: is not valid", "body type Pairs: is not valid"},
		},
		{
			name: "item of another name", body: `<l xmlns="urn:people"><user/><robot/></l>`,
			want:   []User{{XMLName: userName}, {}},
			errors: []string{`body type [1]: must be the element <user xmlns="urn:people">`},
		},
		{name: "text for a list", body: `<l>1</l>`, want: []int(nil), errors: []string{"body type : must be a list"}},
		{
			name: "strict", strict: true,
			body: `<order xmlns="urn:a" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="a b" by="x">
				<note lang="de">n</note><items><size><s/></size></items><ship via="air"><city/></ship></order>`,
			want: Order{XMLName: xml.Name{Space: "urn:a", Local: "order"}, Note: "n", Items: []Item{{}}},
			errors: []string{
				"body unknown by: is not a known field",
				"body unknown note.lang: is not a known field",
				"body unknown items[0].size: is not a known field",
				"body unknown ship.via: is not a known field",
				"body unknown ship.city: is not a known field",
			},
		},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			options := limits
			options.Strict = tt.strict
			got, err := read(t, tt.want, tt.body, options)
			if list := fieldErrors(t, err); !slices.Equal(list, tt.errors) {
				t.Errorf("errors:\n%s\nwant:\n%s", strings.Join(list, "\n"), strings.Join(tt.errors, "\n"))
			}
			if !reflect.DeepEqual(got, tt.want) {
				t.Errorf("got  %+v\nwant %+v", got, tt.want)
			}
		})
	}
}

func TestStrictSparesWhatAFieldTakes(t *testing.T) {
	options := limits
	options.Strict = true
	type open struct {
		Attrs []xml.Attr `xml:",any,attr"`
		Rest  []Raw      `xml:",any"`
	}
	for _, like := range []any{open{}, Raw{}} {
		body := `<a><b><e c="d"/></b></a>`
		if _, err := read(t, like, body, options); err != nil {
			t.Errorf("%T: %v", like, err)
		}
	}
}

func TestFieldErrorsAreCapped(t *testing.T) {
	options := limits
	options.MaxFieldErrors = 2
	got, err := read(t, []int{}, `<l><n>a</n><n>b</n><n>c</n><n>4</n></l>`, options)
	if list := fieldErrors(t, err); len(list) != 2 || !reflect.DeepEqual(got, []int{0, 0, 0, 4}) {
		t.Errorf("got %v with errors %q, want every slot and two errors", got, list)
	}
}
