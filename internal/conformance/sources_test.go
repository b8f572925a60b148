package conformance_test

import (
	"encoding/json"
	"html"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

// The field v of type T, in each source.
type (
	inPath[T any] struct {
		V T `path:"v"`
	}
	inMatrix[T any] struct {
		V T `matrix:"v"`
	}
	inQuery[T any] struct {
		V T `query:"v"`
	}
	inHeader[T any] struct {
		V T `header:"v"`
	}
	inCookie[T any] struct {
		V T `cookie:"v"`
	}
	inForm[T any] struct {
		V T `form:"v"`
	}
	inRow[T any] struct {
		Rows []inForm[T] `form:"rows"`
	}
	inBody[T any] struct {
		V T `json:"v" xml:"v"`
	}
)

// source sends one text for the field v, and returns what the handler got.
type source[T any] struct {
	name string
	send func(text string) (T, *mvctest.Response)
}

func sourceOf[P, T any](name string, e endpoint[P], spell func(string) request, field func(P) T) source[T] {
	return source[T]{name, func(text string) (T, *mvctest.Response) {
		res := e.send(spell(text))
		return field(*e.got), res
	}}
}

func unescape(text string) string {
	decoded, _ := url.QueryUnescape(text) // the tests' own texts decode
	return decoded
}

// keyedSources are those in which a value may be blank or absent.
func keyedSources[T any](t *testing.T) []source[T] {
	t.Helper()
	pair := func(as func(string) request, key string) func(string) request {
		return func(text string) request { return as(key + "=" + url.QueryEscape(text)) }
	}
	ofForm := func(p inForm[T]) T { return p.V }
	return []source[T]{
		sourceOf("query", taking[inQuery[T]](t), pair(query, "v"), func(p inQuery[T]) T { return p.V }),
		sourceOf("form", taking[inForm[T]](t), pair(form, "v"), ofForm),
		sourceOf("multipart", taking[inForm[T]](t), pair(parts, "v"), ofForm),
		sourceOf("row", taking[inRow[T]](t), pair(form, "rows[0].v"), func(p inRow[T]) T { return append(p.Rows, inForm[T]{})[0].V }),
		sourceOf("matrix", taking[inMatrix[T]](t), func(text string) request { return get("/x;v=" + url.PathEscape(text)) }, func(p inMatrix[T]) T { return p.V }),
		sourceOf("header", taking[inHeader[T]](t), func(text string) request { return get("/x", header("V", text)) }, func(p inHeader[T]) T { return p.V }),
		sourceOf("cookie", taking[inCookie[T]](t), func(text string) request {
			return get("/x", header("Cookie", "v="+url.PathEscape(text)))
		}, func(p inCookie[T]) T { return p.V }),
	}
}

// textSources are all that are not a mvc.Body.
func textSources[T any](t *testing.T) []source[T] {
	t.Helper()
	spell := func(text string) request { return get("/" + url.PathEscape(text)) }
	return append(keyedSources[T](t), sourceOf("path", mount(t, mvc.Config{}, "/{v}", &takes[inPath[T]]{}), spell, func(p inPath[T]) T { return p.V }))
}

func xmlSource[T any](t *testing.T) source[T] {
	t.Helper()
	spell := func(text string) request { return xmlBody("<r><v>" + html.EscapeString(text) + "</v></r>") }
	return sourceOf("XML", takingXML[inBody[T]](t), spell, func(p mvc.Body[inBody[T]]) T { return p.Value.V })
}

// allSources adds XML and JSON, where a text is quoted unless T is a number or a bool.
func allSources[T any](t *testing.T) []source[T] {
	t.Helper()
	spell := func(text string) request {
		if kind := reflect.TypeFor[T]().Kind(); kind > reflect.Float64 {
			quoted, _ := json.Marshal(text) // any string can be written
			text = string(quoted)
		}
		return jsonBody(`{"v":` + text + "}")
	}
	return append(textSources[T](t), xmlSource[T](t), sourceOf("JSON", taking[mvc.Body[inBody[T]]](t), spell, func(p mvc.Body[inBody[T]]) T { return p.Value.V }))
}

// reads checks that each of the texts gives want in every source.
func reads[T any](t *testing.T, sources func(*testing.T) []source[T], want T, texts ...string) {
	t.Helper()
	for _, s := range sources(t) {
		for _, text := range texts {
			if got, res := s.send(text); res.Status != 204 || !reflect.DeepEqual(got, want) {
				t.Errorf("%q in the %s: got %#v, want %#v; %d %s", text, s.name, got, want, res.Status, res.Body)
			}
		}
	}
}

// rejects checks that each of the texts is 400 in every source. Unless it broke
// the syntax of JSON, the answer must name the field.
func rejects[T any](t *testing.T, sources func(*testing.T) []source[T], texts ...string) {
	t.Helper()
	for _, s := range sources(t) {
		for _, text := range texts {
			got, res := s.send(text)
			if named := strings.HasSuffix(summary(res), "v:type"); res.Status != 400 || !named && (s.name != "JSON" || json.Valid([]byte(text))) {
				t.Errorf("%q in the %s: got %#v, want a type error; %d %s", text, s.name, got, res.Status, res.Body)
			}
		}
	}
}
