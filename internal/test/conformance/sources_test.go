package conformance_test

import (
	"encoding/json"
	"html"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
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

func sourceOf[P, T any](name string, e apptest.Endpoint[P], encode func(string) apptest.Request, field func(P) T) source[T] {
	return source[T]{name, func(text string) (T, *mvctest.Response) {
		res := e.Send(encode(text))
		return field(*e.Got), res
	}}
}

func unescape(text string) string {
	decoded, _ := url.QueryUnescape(text) // the tests' own texts decode
	return decoded
}

// keyedSources are those in which a value may be blank or absent.
func keyedSources[T any](t *testing.T) []source[T] {
	t.Helper()
	pair := func(as func(string) apptest.Request, key string) func(string) apptest.Request {
		return func(text string) apptest.Request { return as(key + "=" + url.QueryEscape(text)) }
	}
	ofForm := func(p inForm[T]) T { return p.V }
	return []source[T]{
		sourceOf("query", apptest.Taking[inQuery[T]](t), pair(apptest.Query, "v"), func(p inQuery[T]) T { return p.V }),
		sourceOf("form", apptest.Taking[inForm[T]](t), pair(apptest.Form, "v"), ofForm),
		sourceOf("multipart", apptest.Taking[inForm[T]](t), pair(parts, "v"), ofForm),
		sourceOf("row", apptest.Taking[inRow[T]](t), pair(apptest.Form, "rows[0].v"), func(p inRow[T]) T { return append(p.Rows, inForm[T]{})[0].V }),
		sourceOf("matrix", apptest.Taking[inMatrix[T]](t), func(text string) apptest.Request { return apptest.Get("/x;v=" + url.PathEscape(text)) }, func(p inMatrix[T]) T { return p.V }),
		sourceOf("header", apptest.Taking[inHeader[T]](t), func(text string) apptest.Request { return apptest.Get("/x", header("V", text)) }, func(p inHeader[T]) T { return p.V }),
		sourceOf("cookie", apptest.Taking[inCookie[T]](t), func(text string) apptest.Request {
			return apptest.Get("/x", header("Cookie", "v="+url.PathEscape(text)))
		}, func(p inCookie[T]) T { return p.V }),
	}
}

// textSources are all that are not a mvc.Body.
func textSources[T any](t *testing.T) []source[T] {
	t.Helper()
	encode := func(text string) apptest.Request { return apptest.Get("/" + url.PathEscape(text)) }
	return append(keyedSources[T](t), sourceOf("path", apptest.Mount(t, mvc.Config{}, "/{v}", &apptest.Takes[inPath[T]]{}), encode, func(p inPath[T]) T { return p.V }))
}

func xmlSource[T any](t *testing.T) source[T] {
	t.Helper()
	encode := func(text string) apptest.Request { return apptest.XML("<r><v>" + html.EscapeString(text) + "</v></r>") }
	return sourceOf("XML", takingXML[inBody[T]](t), encode, func(p mvc.Body[inBody[T]]) T { return p.Value.V })
}

// allSources adds XML and JSON, where a text is quoted unless T is a number or a bool.
func allSources[T any](t *testing.T) []source[T] {
	t.Helper()
	encode := func(text string) apptest.Request {
		if kind := reflect.TypeFor[T]().Kind(); kind > reflect.Float64 {
			quoted, _ := json.Marshal(text) // any string can be written
			text = string(quoted)
		}
		return apptest.JSON(`{"v":` + text + "}")
	}
	return append(textSources[T](t), xmlSource[T](t), sourceOf("JSON", apptest.Taking[mvc.Body[inBody[T]]](t), encode, func(p mvc.Body[inBody[T]]) T { return p.Value.V }))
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
// the syntax of JSON, the response must name the field.
func rejects[T any](t *testing.T, sources func(*testing.T) []source[T], texts ...string) {
	t.Helper()
	for _, s := range sources(t) {
		for _, text := range texts {
			got, res := s.send(text)
			if named := strings.HasSuffix(apptest.Brief(res), "v:type"); res.Status != 400 || !named && (s.name != "JSON" || json.Valid([]byte(text))) {
				t.Errorf("%q in the %s: got %#v, want a type error; %d %s", text, s.name, got, res.Status, res.Body)
			}
		}
	}
}
