package bodies_test

import (
	"encoding"
	"encoding/json"
	"math"
	"math/big"
	"reflect"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func holding[T any](v T) mvc.Body[holds[T]] { return mvc.Body[holds[T]]{Value: holds[T]{V: v}} }

func jsonV(value string) apptest.Request { return apptest.JSON(`{"v":` + value + "}") }

func TestAWholeNumberIsAnIntegerHoweverItIsWritten(t *testing.T) {
	signed := takingBoth[holds[int64]](t)
	for text, want := range map[string]int64{
		"2.0": 2, "-2.000": -2, "1e2": 100, "1.5E+1": 15, "200e-2": 2, "-0.0": 0, "0e99999999999999999999": 0, "0.02e2": 2,
		"9007199254740993.0": 9007199254740993, "-9.223372036854775808e18": math.MinInt64,
	} {
		signed.Binds(jsonV(text), holding(want))
	}
	for _, text := range []string{"2.5", "1e-1", "2.0000000000000000001", "1e19", "1e999999999", "1e-99999999999999999999", `"two"`, `""`} {
		signed.Fails(jsonV(text), 400, `"message":"must be an integer"`)
	}
	small := takingBoth[holds[uint8]](t)
	small.Binds(jsonV("255.0"), holding[uint8](255))
	small.Binds(jsonV("-0"), holding[uint8](0))
	small.Fails(jsonV("256.0"), 400, `"must be an integer from 0 to 255"`)
	small.Fails(jsonV("-1.0"), 400, `"must be an integer from 0 to 255"`)

	unbounded := takingBoth[holds[*big.Int]](t)
	unbounded.Binds(jsonV("2.0"), holding(big.NewInt(2)))
	unbounded.Binds(jsonV("1e3"), holding(big.NewInt(1000)))
	unbounded.Refuses(jsonV("2.5"), "400 body v type")
}

func TestAQuotedValueIsToldAboutItsQuotes(t *testing.T) {
	takingBoth[holds[int]](t).Fails(jsonV(`"2"`), 400, `"must be an integer, without quotes"`)
	takingBoth[holds[*float64]](t).Fails(jsonV(`"2.5"`), 400, `"must be a number, without quotes"`)
	takingBoth[holds[bool]](t).Fails(jsonV(`"true"`), 400, `"must be true or false, without quotes"`)
}

func TestATimeInABodyIsReadIfItHasAZone(t *testing.T) {
	e := takingBoth[holds[time.Time]](t)
	both := func(text string) []apptest.Request {
		return []apptest.Request{jsonV(`"` + text + `"`), apptest.XML("<r><v>" + text + "</v></r>")}
	}
	sent := []apptest.Request{jsonV(`"2026-03-04T10:30:00\u002B01:00"`)}
	for _, text := range []string{"2026-03-04 09:30:00Z", "2026-03-04T09:30:00+0000", "2026-03-04 10:30:00.000+0100", "2026-03-04t09:30z"} {
		sent = append(sent, both(text)...)
	}
	for _, r := range sent {
		e.Fails(r, 204, "")
		if got := e.Got.Value.V; !got.Equal(time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)) {
			t.Errorf("%s: got %v", r.Label, got)
		}
	}
	for text, message := range map[string]string{
		"2026-03-04 09:30:00":       "must have a zone, as in 2026-03-04T09:30:00Z",
		"2026-03-04":                "must be a time such as 2026-03-04T09:30:00Z",
		"2026-03-04T09:30:00 01:00": "must be a time such as 2026-03-04T09:30:00Z",
		"2026-02-30 09:30:00Z":      "must be a time such as 2026-03-04T09:30:00Z",
	} {
		for _, r := range both(text) {
			e.Fails(r, 400, message)
		}
	}
}

type channel struct {
	Link   string `xml:"link"`
	Rating int    `xml:"rating"`
	Lang   string `xml:"lang,attr"`
}

func TestAnXMLNameOfAnotherNamespaceYields(t *testing.T) {
	e := takingBoth[channel](t)
	for text, want := range map[string]channel{
		`<c xmlns:atom="urn:a"><atom:link/><link>y</link></c>`:                  {Link: "y"},
		`<c xmlns:atom="urn:a"><link>y</link><atom:link>x</atom:link></c>`:      {Link: "y"},
		`<c><link xmlns="urn:a">x</link><link>y</link><link>z</link></c>`:       {Link: "y"},
		`<c xmlns="urn:c" xmlns:a="urn:a"><a:link>x</a:link><link>y</link></c>`: {Link: "y"},
		`<p:c xmlns:p="urn:p" xmlns="urn:c"><a:link/><link>y</link></p:c>`:      {Link: "y"},
		`<p:c xmlns:p="urn:p"><a:link/><p:link>y</p:link></p:c>`:                {Link: "y"},
		`<c xmlns:a="urn:a"><a:link>x</a:link><a:link>z</a:link></c>`:           {Link: "x"},
		`<c xmlns:m="urn:m"><m:rating>adult</m:rating><rating>5</rating></c>`:   {Rating: 5},
		`<c lang="go" xml:lang="en"/>`:                                          {Lang: "go"},
		`<c xml:lang="en" lang="go"/>`:                                          {Lang: "go"},
		`<c xml:lang="en"/>`:                                                    {Lang: "en"},
	} {
		e.Binds(apptest.XML(text), mvc.Body[channel]{Value: want})
	}

	type links struct {
		Plain string `xml:"link"`
		Atom  string `xml:"urn:a link"`
	}
	takingBoth[links](t).Binds(apptest.XML(`<c xmlns:a="urn:a"><a:link>x</a:link><link>y</link></c>`), mvc.Body[links]{Value: links{"y", "x"}})
}

type gives[T any] struct {
	mvc.RestController

	_ mvc.Get `handler:"Give"`

	value T
}

func (g *gives[T]) Give() T { return g.value }

// nilSafe has methods that work on a nil pointer.
type nilSafe struct{}

func (*nilSafe) MarshalJSON() ([]byte, error) { return []byte(`"none"`), nil }
func (*nilSafe) MarshalText() ([]byte, error) { return []byte("no text"), nil }

func TestANilPointerInAMarshalerFieldWritesItself(t *testing.T) {
	type fields struct {
		JSON, Nil, ByValue json.Marshaler
		Text               encoding.TextMarshaler
		Keys               map[encoding.TextMarshaler]int
		Any                any
		Pointer            *nilSafe
	}
	var none *nilSafe
	value := fields{JSON: none, ByValue: (*time.Time)(nil), Text: none, Keys: map[encoding.TextMarshaler]int{none: 1}, Any: none}
	apptest.Serve(t, &gives[fields]{value: value}).Get("/").
		WantBody(`{"JSON":"none","Nil":null,"ByValue":null,"Text":"no text","Keys":{"no text":1},"Any":null,"Pointer":null}`)
}

func TestAProblemIgnoresAMemberOfTheWrongType(t *testing.T) {
	e := apptest.Taking[mvc.Body[mvc.Problem]](t)
	for text, want := range map[string]mvc.Problem{
		`{"title":"No","status":"400"}`:                      {Title: "No"},
		`{"type":1,"title":[],"detail":{},"instance":false}`: {},
		`{"status":400.0}`:                                   {Status: 400},
		`{"status":400.5}`:                                   {},
		`{"title":"a","Title":"b"}`:                          {Title: "a", Extensions: map[string]any{"Title": "b"}},
		`{"Title":"b"}`:                                      {Title: "b", Extensions: map[string]any{"Title": "b"}},
		`{"errors":{"a":"b"}}`:                               {Extensions: map[string]any{"errors": map[string]any{"a": "b"}}},
		`{"errors":[{"pointer":"#/a"}]}`:                     {Extensions: map[string]any{"errors": []any{map[string]any{"pointer": "#/a"}}}},
		`{"errors":[{"field":"a"}]}`:                         {Errors: []mvc.FieldError{{Field: "a"}}},
	} {
		e.Fails(apptest.JSON(text), 204, "")
		if !reflect.DeepEqual(e.Got.Value, want) {
			t.Errorf("%s: got %#v", text, e.Got.Value)
		}
	}
}

func TestAProblemWithoutFieldErrorsMayHaveErrorsOfItsOwn(t *testing.T) {
	p := &mvc.Problem{Status: 409, Extensions: map[string]any{"errors": []string{"taken"}}}
	c := apptest.Serve(t, &gives[error]{value: p})
	c.Get("/").WantBody(`{"title":"Conflict","status":409,"instance":"/","errors":["taken"]}`)
	if text, _ := json.Marshal(p); string(text) != `{"status":409,"errors":["taken"]}` {
		t.Errorf("got %s", text)
	}
	p.Errors = []mvc.FieldError{{Field: "a", Message: "m"}}
	c.Get("/").WantBody(`{"title":"Conflict","status":409,"instance":"/","errors":[{"field":"a","message":"m"}]}`)
}
