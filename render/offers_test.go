package render_test

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

type point struct{ X int }

type formats struct {
	mvc.RestController

	_ mvc.Get `path:"/point" handler:"Point"`
	_ mvc.Get `path:"/point/both" handler:"Point" produces:"application/json application/xml"`
	_ mvc.Get `path:"/point/range" handler:"Point" produces:"application/*"`
	_ mvc.Get `path:"/text" handler:"Text"`
	_ mvc.Get `path:"/text/html" handler:"Text" produces:"text/html"`
	_ mvc.Get `path:"/text/json" handler:"Text" produces:"application/json"`
	_ mvc.Get `path:"/text/range" handler:"Text" produces:"*/*"`
	_ mvc.Get `path:"/text/entity" handler:"Entity"`
	_ mvc.Get `path:"/text/exchange" handler:"Exchange"`
	_ mvc.Get `path:"/bytes" handler:"Bytes"`
	_ mvc.Get `path:"/bytes/json" handler:"Bytes" produces:"application/json"`
	_ mvc.Get `path:"/bytes/range" handler:"Bytes" produces:"text/*"`
	_ mvc.Get `path:"/reader" handler:"Reader"`

	calls int
}

func (c *formats) Point() point      { c.calls++; return point{1} }
func (c *formats) Text() string      { c.calls++; return "a" }
func (c *formats) Bytes() []byte     { c.calls++; return []byte("1") }
func (c *formats) Reader() io.Reader { return strings.NewReader("1") }

func (*formats) Entity() mvc.Entity[string] {
	return mvc.Entity[string]{Header: http.Header{"content-type": {"application/json"}}, Body: "{}"}
}

func (*formats) Exchange(x *mvc.Exchange) string {
	x.Response().Header().Set("Content-Type", "text/csv")
	return "a,b"
}

const browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"

func TestNegotiation(t *testing.T) {
	const json, xml, text, raw = "application/json", "application/xml", "text/plain; charset=utf-8", "application/octet-stream"
	const asJSON, asXML = `{"X":1}`, "<point><X>1</X></point>"
	c := client(t, &formats{})
	for _, row := range []struct{ path, accept, contentType, body, vary string }{
		{"/point", "", json, asJSON, ""},
		{"/point", browser, json, asJSON, ""},
		{"/point", "APPLICATION/JSON; charset=utf-8", json, asJSON, ""},
		{"/point", "application/vnd.a+json", "application/vnd.a+json", asJSON, "Accept"},
		{"/point/both", "", json, asJSON, "Accept"},
		{"/point/both", xml, xml, asXML, "Accept"},
		{"/point/both", "application/xml;q=0.1, application/json", json, asJSON, "Accept"},
		{"/point/both", "application/json;q=0, */*", xml, asXML, "Accept"},
		{"/point/range", xml, xml, asXML, "Accept"},
		{"/text", browser, text, "a", "Accept"},
		{"/text", "application/json, */*;q=0.1", text, "a", "Accept"},
		{"/text", json, json, `"a"`, "Accept"},
		{"/text", "text/plain;q=0, */*", json, `"a"`, "Accept"},
		{"/text/html", browser, "text/html; charset=utf-8", "a", ""},
		{"/text/json", "", json, `"a"`, ""},
		{"/text/range", browser, text, "a", "Accept"},
		{"/text/entity", "image/png", json, "{}", ""},
		{"/text/exchange", "text/csv", "text/csv", "a,b", ""},
		{"/bytes", "text/html", raw, "1", ""},
		{"/bytes/json", "", json, "1", ""},
		{"/bytes/range", "text/html", raw, "1", ""},
		{"/reader", json, raw, "1", ""},
	} {
		res := c.Get(row.path, mvctest.Header("Accept", row.accept)).WantStatus(200).
			WantHeader("Content-Type", row.contentType).WantHeader("Vary", row.vary)
		if !strings.HasSuffix(res.Body, row.body) || row.contentType != xml && res.Body != row.body {
			t.Errorf("%s with %q: body %q, want %q", row.path, row.accept, res.Body, row.body)
		}
		if row.contentType == raw {
			res.WantHeader("X-Content-Type-Options", "nosniff")
		}
	}
}

func TestThe406ComesBeforeTheMethod(t *testing.T) {
	controller := &formats{}
	c := client(t, controller)
	for _, row := range [][2]string{
		{"/point", "application/xml"}, {"/point", "application/json;q=0"}, {"/point", "nonsense"},
		{"/point/both", "text/csv"}, {"/text", "text/html"}, {"/text/range", "application/xml"}, {"/bytes/json", "text/html"},
	} {
		want := "application/problem+json"
		if row[1] == "text/html" {
			want = "text/html; charset=utf-8"
		}
		c.Get(row[0], mvctest.Header("Accept", row[1])).WantStatus(406).WantHeader("Content-Type", want)
	}
	c.Get("/point", mvctest.Header("Accept", "text/csv")).WantJSONAt("detail", "The Accept header must allow one of: application/json.")
	if controller.calls != 0 {
		t.Errorf("%d methods ran", controller.calls)
	}
	client(t, returning(point{})).Get("/", mvctest.Header("Accept", "text/csv")).WantStatus(406)
}

// lines writes an iterator, which no built-in converter does.
type lines struct{ asked int }

func (*lines) MediaTypes() []string { return []string{"text/x-lines"} }

func (*lines) Reader(reflect.Type, mvc.ReadOptions) (mvc.BodyReader, error) {
	return nil, errors.ErrUnsupported
}

func (l *lines) Writer(t reflect.Type) (mvc.BodyWriter, error) {
	if l.asked++; t != reflect.TypeFor[iter.Seq[string]]() {
		return nil, errors.New("return an iter.Seq[string]")
	}
	return func(w io.Writer, body any) error {
		for line := range body.(iter.Seq[string]) {
			fmt.Fprint(w, line, ";")
		}
		return nil
	}, nil
}

type Listing struct {
	mvc.RestController

	_ mvc.Get `path:"/named" handler:"Words" produces:"text/x-lines"`
	_ mvc.Get `path:"/range" handler:"Words" produces:"text/*"`
}

func (*Listing) Words() iter.Seq[string] { return strings.FieldsSeq("a b") }

type Counting struct {
	mvc.RestController

	_ mvc.Get `handler:"Count" produces:"text/x-lines"`
}

func (*Counting) Count() int { return 0 }

func TestAUsersConverter(t *testing.T) {
	converter := new(lines)
	c := client(t, &Listing{}, converter)
	for _, path := range []string{"/named", "/range"} {
		c.Get(path).WantHeader("Content-Type", "text/x-lines; charset=utf-8").WantBody("a;b;")
	}
	if converter.asked != 1 {
		t.Errorf("Writer was asked %d times for one type", converter.asked)
	}
	_, err := mvc.New(mvc.Config{}, &Counting{}, converter)
	witness.WantMistakes(t, err, "Counting.Count (offers_test.go): result int: the message converter lines refuses it: return an iter.Seq[string]")
}
