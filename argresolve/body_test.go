package argresolve_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type item struct {
	Name   string `json:"name" xml:"title" validate:"required"`
	Notify bool   `json:"notify" xml:"notify,attr" default:"true"`
	Parts  []part `json:"parts" xml:"part"`
}

type part struct {
	Qty int32 `json:"qty" xml:"qty" default:"1" validate:"min=1"`
}

func anyType[T any](t *testing.T, components ...any) apptest.Endpoint[mvc.Body[T]] {
	t.Helper()
	return apptest.Mount(t, mvc.Config{}, "/x", &takesAnyType[mvc.Body[T]]{}, components...)
}

func TestJSONBody(t *testing.T) {
	e := apptest.Taking[mvc.Body[item]](t)
	ann := body(item{Name: "Ann", Notify: true})
	e.Binds(apptest.JSON(`{"name":"Ann","other":1}`), ann)
	e.Binds(apptest.JSON("\ufeff"+`{"name":"Ann"}`), ann)
	e.Binds(apptest.Post("application/merge-patch+json", `{"name":"Ann"}`, apptest.Chunked), ann)
	e.Binds(apptest.JSON(`{"name":"Ann"}`).As("DELETE"), ann)
	e.Binds(apptest.JSON(`{"name":"a","notify":false,"parts":[{}]}`), body(item{"a", false, []part{{1}}}))
	e.Refuses(apptest.JSON(`{"parts":[{},{"qty":0}]}`), "422 body name required; body parts[1].qty min")
	e.Refuses(apptest.JSON(`{"parts":[{"qty":5000000000}]}`), "400 body parts[0].qty type; body name required")
	for _, text := range []string{`{"name":"a"}junk`, `{"name":`, "{\"name\":\"\xff\"}"} {
		e.Refuses(apptest.JSON(text), "400")
	}
	for _, r := range []apptest.Request{apptest.JSON(""), apptest.JSON(" null\n"), apptest.JSON("\n"), apptest.Post("", "", apptest.Chunked), apptest.Post("text/plain", "")} {
		e.Refuses(r, "400 body  required")
		apptest.Taking[mvc.Body[*item]](t).Binds(r, body[*item](nil))
	}
	for _, contentType := range []string{"", "text/plain", "application/xml", apptest.FormType, "json", "*/*"} {
		e.Send(apptest.Post(contentType, `{"name":"a"}`)).WantStatus(415).WantHeader("Accept", "application/json")
	}
	cut := func(r *http.Request) {
		r.Body = io.NopCloser(io.MultiReader(r.Body, iotest.ErrReader(io.ErrUnexpectedEOF)))
	}
	e.Fails(apptest.Post("application/json", `{"name":"a"}`, cut), 400, "cut short")
	if res := e.Send(apptest.JSON(`{"name":"a","notify":"hunter2"}`)); strings.Contains(res.Body, "hunter2") {
		t.Errorf("the value is echoed: %s", res.Body)
	}
}

func TestBodiesOfOtherShapes(t *testing.T) {
	apptest.Taking[mvc.Body[[]part]](t).Refuses(apptest.JSON(`[{},{"qty":0}]`), "422 body [1].qty min")
	apptest.Taking[mvc.Body[map[string]part]](t).Refuses(apptest.JSON(`{"k":{"qty":0}}`), "422 body [k].qty min")
	apptest.Taking[mvc.Body[any]](t).Binds(apptest.JSON(`[1, 9007199254740993]`), body[any]([]any{1.0, json.Number("9007199254740993")}))
	type list []*list
	apptest.Taking[mvc.Body[list]](t).Binds(apptest.JSON(`[[],null]`), body(list{{}, nil}))
}

func TestDefaultsInBodiesMeanWhatTheyDoInQueries(t *testing.T) {
	type fields struct {
		Wait  time.Duration `default:"5s"`
		Day   *time.Time    `default:"2026-03-04"`
		Tags  []string      `default:"a b" split:" "`
		Shout shout         `default:"hi"`
	}
	want := body(fields{5 * time.Second, new(utc(2026, 3, 4, 0, 0, 0)), []string{"a", "b"}, "HI"})
	anyType[fields](t).Binds(apptest.JSON(`{}`), want)
	anyType[fields](t).Binds(apptest.XML(`<f/>`), want)
}

func TestXMLBody(t *testing.T) {
	e := anyType[item](t)
	e.Binds(apptest.XML(`<item notify="false"><title>a</title><part/></item>`), body(item{"a", false, []part{{1}}}))
	e.Refuses(apptest.XML(`<item><part><qty>0</qty></part></item>`), "422 body title required; body part[0].qty min")
	e.Refuses(apptest.XML(`<item notify="perhaps"><title>a</title></item>`), "400 body notify type")
	e.Refuses(apptest.XML(`<item><title>a</item>`), "400")
	e.Refuses(apptest.JSON(`{}`), "422 body name required")
	e.Binds(apptest.Post("text/xml", `<i><title>a</title></i>`), body(item{Name: "a", Notify: true}))
	e.Binds(apptest.Post("text/plain", `{"name":"a"}`), body(item{Name: "a", Notify: true}))
}

func TestCharsets(t *testing.T) {
	e, cafe := anyType[item](t), body(item{Name: "café", Notify: true})
	e.Binds(apptest.Post("application/json; charset=ISO-8859-1", "{\"name\":\"caf\xe9\"}"), cafe)
	e.Binds(apptest.XML("<?xml version='1.0' encoding='windows-1252'?><i><title>caf\xe9</title></i>"), cafe)
	wide := []byte{0xff, 0xfe}
	for _, r := range `{"name":"café"}` {
		wide = append(wide, byte(r&0xff), 0)
	}
	e.Binds(apptest.JSON(string(wide)), cafe)
	e.Fails(apptest.Post("application/json; charset=klingon", `{}`), 415, "charset")
	e.Fails(apptest.Post("application/json", "\x1f\x8b\x08", mvctest.Header("Content-Encoding", "gzip")), 415, "Content-Encoding")
}

func TestTextAndBytes(t *testing.T) {
	text := anyType[string](t)
	text.Binds(apptest.Post("text/plain", " null\n"), body(" null\n"))
	text.Binds(apptest.Post("text/csv; charset=latin1", "caf\xe9"), body("café"))
	text.Binds(apptest.JSON(`"a"`), body("a"))
	text.Binds(apptest.XML(`<a/>`), body("<a/>"))
	text.Fails(apptest.Post("text/plain", "caf\xe9"), 400, "UTF-8")

	raw := anyType[[]byte](t)
	raw.Binds(apptest.JSON("\ufeffnull"), body([]byte("\ufeffnull")))
	raw.Binds(apptest.Post("text/plain; charset=latin1", "\xe9"), body([]byte{0xe9}))
	raw.Refuses(apptest.JSON(""), "400 body  required")
}

func TestOptional(t *testing.T) {
	type patch struct {
		Note  mvc.Optional[string] `json:"note" validate:"min=2"`
		Name  mvc.Optional[string] `json:"name" validate:"notnull"`
		Stock mvc.Optional[int]    `json:"stock" validate:"required"`
	}
	e := apptest.Taking[mvc.Body[patch]](t)
	e.Binds(apptest.JSON(`{"stock":0}`), body(patch{Stock: mvc.Some(0)}))
	e.Binds(apptest.JSON(`{"stock":1,"note":null,"name":""}`), body(patch{mvc.Null[string](), mvc.Some(""), mvc.Some(1)}))
	e.Refuses(apptest.JSON(`{"note":"a","name":null,"stock":null}`), "422 body note min; body name notnull; body stock required")
	e.Refuses(apptest.JSON(`{"stock":"1"}`), "400 body stock type")
}

func TestStrictBody(t *testing.T) {
	e := apptest.Mount(t, mvc.Config{}, "/x", &apptest.TakesStrictly[mvc.Body[item]]{})
	e.Refuses(apptest.JSON(`{"name":"a","parts":[{"size":1}],"_id":1}`), "400 body parts[0].size unknown; body _id unknown")
	e.Refuses(apptest.JSON(`{"name":"a"}`).To("/x?debug=1"), "400 query debug unknown")
}

// names reads text/csv into items.
type names struct{}

func (names) MediaTypes() []string { return []string{"text/csv"} }

func (names) Writer(reflect.Type) (mvc.BodyWriter, error) { return nil, errors.ErrUnsupported }

func (names) Reader(t reflect.Type, _ mvc.ReadOptions) (mvc.BodyReader, error) {
	if t != reflect.TypeFor[[]item]() {
		return nil, errors.ErrUnsupported
	}
	return func(data []byte, dst any) error {
		switch string(data) {
		case "secret":
			return errors.New("secret")
		case "status":
			return &mvc.Problem{Status: http.StatusConflict}
		case "field":
			return mvc.Invalid(mvc.FieldError{Field: "[0]", Code: "type"})
		}
		for name := range strings.SplitSeq(string(data), ",") {
			*dst.(*[]item) = append(*dst.(*[]item), item{Name: name})
		}
		return nil
	}, nil
}

func TestUsersConverter(t *testing.T) {
	e := anyType[[]item](t, names{})
	e.Binds(apptest.Post("text/csv; charset=latin1", "a,\xe9"), body([]item{{Name: "a"}, {Name: "é"}}))
	e.Binds(apptest.JSON(`[]`), body([]item{}))
	e.Refuses(apptest.Post("text/csv", "a,"), "422 body [1].name required")
	e.Refuses(apptest.Post("text/csv", "field"), "400 body [0] type")
	e.Refuses(apptest.Post("text/csv", "status"), "409")
	e.Send(apptest.Post("text/csv", "secret")).WantStatus(400).WantJSONAt("detail", "The body cannot be read as text/csv.")
}

type upperCodec struct{}

func (upperCodec) EncodeJSON(w io.Writer, v any) error { return json.NewEncoder(w).Encode(v) }

func (upperCodec) DecodeJSON(data []byte, dst any) error {
	return json.Unmarshal(bytes.ReplaceAll(data, []byte("ann"), []byte("ANN")), dst)
}

func TestUsersCodecKeepsDefaultsRulesAndLimits(t *testing.T) {
	e := apptest.Taking[mvc.Body[item]](t, upperCodec{})
	e.Binds(apptest.JSON(`{"name":"ann","parts":[{}]}`), body(item{"ANN", true, []part{{1}}}))
	e.Refuses(apptest.JSON(`{"notify":1}`), "400 body notify type; body name required")
	e.Fails(apptest.JSON(strings.Repeat("[", 201)), 400, "MaxBodyDepth")
}

// signing appends its mark to the name, before and after the body is read.
type signing struct {
	mark     string
	declines bool
}

func (s signing) Supports(*mvc.HandlerMethod) bool { return !s.declines }

func (s signing) BeforeBodyRead(x *mvc.Exchange, data []byte) ([]byte, error) {
	switch {
	case x.Request().Header.Get("X-Refuse") != "":
		return nil, &mvc.Problem{Status: http.StatusUnauthorized}
	case len(data) == 0:
		return []byte(`{}`), nil
	}
	return bytes.ReplaceAll(data, []byte("."), []byte(s.mark+".")), nil
}

func (s signing) AfterBodyRead(_ *mvc.Exchange, value any) error {
	value.(*item).Name += s.mark
	return nil
}

func TestRequestBodyAdvice(t *testing.T) {
	e := apptest.Taking[mvc.Body[item]](t, signing{mark: "1"}, signing{mark: "x", declines: true}, signing{mark: "2"})
	e.Binds(apptest.JSON(`{"name":"."}`), body(item{Name: "12.12", Notify: true}))
	e.Binds(apptest.JSON(""), body(item{Name: "12", Notify: true}))
	e.Refuses(apptest.Post("application/json", "{", mvctest.Header("X-Refuse", "1")), "401")
}

func TestNamedStringIsReadAsText(t *testing.T) {
	type markdown string
	e := apptest.Mount(t, mvc.Config{}, "/x", &takesAnyType[mvc.Body[markdown]]{})
	e.Binds(apptest.Post("text/plain", `# "Title"`), body[markdown](`# "Title"`))
	e.Binds(apptest.Post("text/markdown; charset=iso-8859-1", "caf\xe9"), body[markdown]("café"))
	e.Binds(apptest.JSON(`"quoted"`), body[markdown]("quoted"))
	e.Fails(apptest.Post("text/plain", "\xff"), 400, "UTF-8")
	apptest.Mount(t, mvc.Config{}, "/x", &takesAnyType[mvc.Body[*shout]]{}).Binds(apptest.Post("text/plain", "hey"), body(new(shout("HEY"))))
}
