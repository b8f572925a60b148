package mvc_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/mvc/mvc"
)

type Recipe struct {
	Title  string `json:"title" xml:"title" validate:"required"`
	Serves int    `json:"serves" xml:"serves,attr" default:"4"`
}

type RecipePatch struct {
	Source mvc.Optional[string] `json:"source"`
}

type Recipes struct {
	mvc.RestController `path:"/recipes"`

	_ mvc.Post  `handler:"Create" consumes:"application/json application/xml"`
	_ mvc.Patch `handler:"Change"`
	_ mvc.Put   `path:"/photo" handler:"Photo" consumes:"image/*" maxBody:"8"`
	_ mvc.Post  `path:"/import" handler:"Import" consumes:"text/csv"`
}

func (*Recipes) Create(in mvc.Body[Recipe]) Recipe { return in.Value }

func (*Recipes) Change(in mvc.Body[RecipePatch]) string {
	if source, ok := in.Value.Source.Get(); ok {
		return "set to " + source
	}
	if in.Value.Source.IsNull() {
		return "cleared"
	}
	return "kept"
}

func (*Recipes) Photo(in mvc.Body[[]byte]) int { return len(in.Value) }

func (*Recipes) Import(in mvc.Body[[][]string]) [][]string { return in.Value }

func ExampleBody() {
	send := submitter(&Recipes{})
	send("POST", "/recipes", "application/json", `{"title":"Soup"}`)
	send("POST", "/recipes", "application/json", `{"serves":"two"}`)
	// Output:
	// 200 {"title":"Soup","serves":4}
	// 400 {"title":"Bad Request","status":400,"instance":"/recipes","errors":[{"in":"body","field":"serves","code":"type","message":"must be an integer"},{"in":"body","field":"title","code":"required","message":"is required"}]}
}

func ExampleBody_xml() {
	submitter(&Recipes{})("POST", "/recipes", "application/xml; charset=iso-8859-1", "<recipe serves='2'><title>Cr\xeape</title></recipe>")
	// Output: 200 {"title":"Crêpe","serves":2}
}

func ExampleBody_bytes() {
	send := submitter(&Recipes{})
	send("PUT", "/recipes/photo", "image/gif", "GIF89a")
	send("PUT", "/recipes/photo", "image/gif", "GIF89a and more")
	// Output:
	// 200 6
	// 413 {"title":"Request Entity Too Large","status":413,"detail":"The body is larger than the limit of 8 bytes (Config.MaxBodyBytes, or the route's maxBody).","instance":"/recipes/photo"}
}

func ExampleOptional() {
	send := submitter(&Recipes{})
	send("PATCH", "/recipes", "application/json", `{}`)
	send("PATCH", "/recipes", "application/json", `{"source":null}`)
	send("PATCH", "/recipes", "application/json", `{"source":"Gran"}`)
	// Output:
	// 200 kept
	// 200 cleared
	// 200 set to Gran
}

type csvReading struct{}

func (csvReading) MediaTypes() []string { return []string{"text/csv"} }

func (csvReading) Reader(t reflect.Type, _ mvc.ReadOptions) (mvc.BodyReader, error) {
	if t != reflect.TypeFor[[][]string]() {
		return nil, errors.ErrUnsupported
	}
	return func(body []byte, dst any) (err error) {
		*dst.(*[][]string), err = csv.NewReader(bytes.NewReader(body)).ReadAll()
		return err
	}, nil
}

func (csvReading) Writer(reflect.Type) (mvc.BodyWriter, error) { return nil, errors.ErrUnsupported }

func ExampleMessageConverter_reading() {
	submitter(&Recipes{}, csvReading{})("POST", "/recipes/import", "text/csv", "Soup,4\nPie,6\n")
	// Output: 200 [["Soup","4"],["Pie","6"]]
}

type standardCodec struct{}

func (standardCodec) EncodeJSON(w io.Writer, v any) error { return json.NewEncoder(w).Encode(v) }

func (standardCodec) DecodeJSON(data []byte, dst any) error {
	fmt.Printf("decoding into %T\n", dst)
	return json.Unmarshal(data, dst)
}

func ExampleJSONCodec() {
	submitter(&Recipes{}, standardCodec{})("POST", "/recipes", "application/json", `{"title":"Soup"}`)
	// Output:
	// decoding into *mvc_test.Recipe
	// 200 {"title":"Soup","serves":4}
}

type titleTrimmer struct{}

func (titleTrimmer) Supports(m *mvc.HandlerMethod) bool { return m.Name() == "Recipes.Create" }

func (titleTrimmer) AfterBodyRead(_ *mvc.Exchange, value any) error {
	recipe := value.(*Recipe)
	recipe.Title = strings.TrimSpace(recipe.Title)
	return nil
}

func ExampleRequestBodyAdvice() {
	submitter(&Recipes{}, titleTrimmer{})("POST", "/recipes", "application/json", `{"title":"  Soup "}`)
	// Output: 200 {"title":"Soup","serves":4}
}
