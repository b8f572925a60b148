package xmlcodec_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/mvc/mvc/web"
)

func problem(t *testing.T, err error, status int) string {
	t.Helper()
	p, ok := errors.AsType[*web.Problem](err)
	if !ok || p.Status != status {
		t.Fatalf("error is %v, want a problem with status %d", err, status)
	}
	return p.Detail
}

func TestMalformed(t *testing.T) {
	tests := []struct{ body, want string }{
		{" ", "line 1: there is no root element"},
		{`{"secret":1}`, "line 1: there is text outside the root element"},
		{"<a/>\nsecret", "line 2: there is text outside the root element"},
		{"<a/><![CDATA[ ]]>", "line 1: there is text outside the root element"},
		{"<a/>\n\n<secret/>", "line 3: there is a second root element"},
		{"<a><qty>1</qty>\n<secret>", "line 2: the document is cut short"},
		{"<a></secret>", "line 1: an end tag does not match its start tag"},
		{"<a/></secret>", "line 1: an end tag has no start tag"},
		{"<a>&secret;</a>", "line 1: an entity is unknown, or an & is not written &amp;"},
		{"<a>\x01</a>", "line 1: a character is not allowed in XML"},
		{"<a>\n<!-- \xFF --></a>", "line 2: the text is not UTF-8"},
		{"<a b=secret/>", "line 1: an attribute's value is not in quotes"},
		{"<a secret/>", "line 1: an attribute has no value"},
		{`<a b="<"/>`, "line 1: a < in an attribute is not written &lt;"},
		{`<a sku="1" sku="2"/>`, "line 1: an attribute is repeated"},
		{"<1secret/>", "line 1: the markup is malformed"},
		{`<?xml version="1.1"?><a/>`, "line 1: only XML 1.0 is supported"},
		{`<a><?xml version="1.0"?></a>`, "line 1: the XML declaration is not at the start"},
		{`<a><!DOCTYPE a></a>`, "line 1: a declaration is out of place"},
		{`<!ENTITY e "secret"><a/>`, "line 1: a declaration is out of place"},
		{`<!DOCTYPE a [<!ENTITY e "secret">]><a/>`, "line 1: the DOCTYPE declares entities, which are not supported"},
	}
	for _, tt := range tests {
		t.Run(tt.want, func(t *testing.T) {
			got, err := read(t, Item{}, tt.body, limits)
			if detail, want := problem(t, err, 400), "The body is not valid XML: "+tt.want+"."; detail != want {
				t.Errorf("%q: got %q, want %q", tt.body, detail, want)
			}
			if got != (Item{}) {
				t.Errorf("%q: filled %+v", tt.body, got)
			}
		})
	}
}

func TestRefused(t *testing.T) {
	small := limits
	small.MaxDepth, small.MaxValues = 3, 5
	if _, err := read(t, Item{}, `<a x="" y=""><b><c/></b></a>`, small); err != nil {
		t.Errorf("at the limits: %v", err)
	}
	tests := []struct {
		like       any
		body, want string
	}{
		{Item{}, "<a><b><c>\n<d/></c></b></a>", "The body is nested more than 3 deep at line 2 (Config.MaxBodyDepth)."},
		{Pairs{}, "<a><b><c><d/></c></b></a>", "The body is nested more than 3 deep at line 1 (Config.MaxBodyDepth)."},
		{Item{}, `<a x="" y="" z=""><b/><c/></a>`, "The body has more than 5 values at line 1 (Config.MaxBodyValues)."},
		{Item{}, `<a xmlns:p="` + strings.Repeat("u", 1001) + `"/>`, "The body has a namespace of more than 1000 bytes at line 1."},
		{Order{}, `<secret/>`, "The root element must be <order>."},
		{&User{}, `<user/>`, `The root element must be <user xmlns="urn:people">.`},
		{Item{}, `<a ` + null + `/>`, "The root element must not be nil."},
	}
	for _, tt := range tests {
		_, err := read(t, tt.like, tt.body, small)
		if got := problem(t, err, 400); got != tt.want {
			t.Errorf("got %q, want %q", got, tt.want)
		}
	}
}

type Big struct {
	Padding [1 << 16]byte `xml:"-"`
	N       int           `xml:"n,attr"`
}

type Nest struct {
	Inner string `xml:",innerxml"`
	Next  *Nest  `xml:"b"`
}

func TestMemoryIsRefusedBeforeItIsAllocated(t *testing.T) {
	type wrapped struct {
		Bigs web.Optional[[]*Big] `xml:"w>b"`
	}
	type embeds struct{ *Big }
	bigs := strings.Repeat(`<b n="1"/>`, 1000)
	tests := []struct {
		like any
		body string
	}{
		{[]Big{}, "<l>" + bigs + "</l>"},
		{[]embeds{}, "<l>" + bigs + "</l>"},
		{wrapped{}, "<l><w>" + bigs + "</w></l>"},
		{Nest{}, strings.Repeat("<b>", 190) + strings.Repeat("x", 200_000) + strings.Repeat("</b>", 190)},
	}
	for _, tt := range tests {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := read(t, tt.like, tt.body, limits)
		runtime.ReadMemStats(&after)
		want := fmt.Sprintf("The body would take more than %d bytes of memory to read (Config.MaxBindBytes).", 32*len(tt.body)+16<<20)
		if got := problem(t, err, 413); got != want {
			t.Errorf("%T: got %q, want %q", tt.like, got, want)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4<<20 {
			t.Errorf("%T: allocated %d bytes on the way", tt.like, allocated)
		}
	}
}

func TestMemoryWithinTheLimit(t *testing.T) {
	unlimited := limits
	unlimited.MaxBindFactor, unlimited.MaxBindBytes = math.MaxInt64, math.MaxInt64
	for _, options := range []web.ReadOptions{limits, unlimited} {
		got, err := read(t, []Big{}, "<l>"+strings.Repeat("<b/>", 20)+"</l>", options)
		if n := reflect.ValueOf(got).Len(); err != nil || n != 20 {
			t.Errorf("got %d items, %v; want 20", n, err)
		}
	}
}

func TestNamespacesForOwnMethodsAreCharged(t *testing.T) {
	options := limits
	options.MaxBindBytes = 0
	body := `<l xmlns:p="` + strings.Repeat("u", 1000) + `">` + strings.Repeat("<p:a/>", 1000) + "</l>"
	_, err := read(t, []Pairs{}, body, options)
	problem(t, err, 413)
}
