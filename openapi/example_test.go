package openapi_test

import (
	"encoding/json"
	"fmt"
	"log"
	"net/http/httptest"
	"reflect"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

type Book struct {
	Title string `json:"title" validate:"required,max=200" example:"Emma"`
}

type Books struct {
	mvc.RestController `path:"/books"`

	_ mvc.Get  `handler:"List" summary:"List the books"`
	_ mvc.Post `handler:"Add" status:"201" errors:"409"`
}

func (*Books) List() []Book                        { return nil }
func (*Books) Add(in mvc.Body[Book]) (Book, error) { return in.Value, nil }

// show prints the part of the application's document that the keys lead to.
func show(info openapi.Info, components []any, keys ...string) {
	app, err := mvc.New(quiet, components...)
	if err != nil {
		log.Fatal(err)
	}
	document, err := openapi.Document(app, info)
	for _, key := range keys {
		var members map[string]json.RawMessage
		if err == nil {
			err = json.Unmarshal(document, &members)
		}
		document = members[key]
	}
	if err == nil {
		document, err = json.Marshal(json.RawMessage(document))
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(document))
}

func ExampleEndpoint() {
	app, err := mvc.New(quiet, &Books{}, openapi.Endpoint("/openapi.json", openapi.Info{Title: "Library", Version: "1.0.0"}))
	if err != nil {
		log.Fatal(err)
	}
	res := httptest.NewRecorder()
	app.ServeHTTP(res, httptest.NewRequest("GET", "/openapi.json", nil))
	fmt.Println(res.Code, res.Header().Get("Content-Type"))
	// Output: 200 application/json
}

func ExampleDocument() {
	app, err := mvc.New(quiet, &Books{})
	if err != nil {
		log.Fatal(err)
	}
	text, err := openapi.Document(app, openapi.Info{Title: "Library", Version: "1.0.0"})
	if err != nil {
		log.Fatal(err)
	}
	var document struct {
		Components struct{ Schemas map[string]any }
	}
	if err := json.Unmarshal(text, &document); err != nil {
		log.Fatal(err)
	}
	fmt.Println(document.Components.Schemas["BookInput"])
	// Output:
	// map[properties:map[title:map[examples:[Emma] maxLength:200 minLength:1 type:string]] required:[title] type:object]
}

func ExampleInfo_schemas() {
	info := openapi.Info{Title: "Library", Version: "1.0.0", Schemas: map[reflect.Type]openapi.Object{
		reflect.TypeFor[Book](): {"type": "string", "description": "A book's title."},
	}}
	show(info, []any{&Books{}}, "components", "schemas", "Book")
	// Output: {"description":"A book's title.","type":"string"}
}

func ExampleOperation() {
	info := openapi.Info{
		Title: "Library", Version: "1.0.0",
		SecuritySchemes: map[string]openapi.SecurityScheme{"bearer": {Type: "http", Scheme: "bearer"}},
		Amend: func(op *openapi.Operation) {
			if op.Method != "GET" { // as an interceptor demands
				op.Object["security"] = []openapi.Object{{"bearer": []string{}}}
			}
		},
	}
	show(info, []any{&Books{}}, "paths", "/books", "post", "security")
	// Output: [{"bearer":[]}]
}

// Wrapper is body advice that puts every body under the key data.
type Wrapper struct{}

func (Wrapper) Supports(*mvc.HandlerMethod) bool { return true }

func (Wrapper) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	return map[string]any{"data": body}, nil
}

func (Wrapper) DescribeBody(body openapi.Object, _ func(reflect.Type) openapi.Object) openapi.Object {
	return openapi.Object{"type": "object", "properties": openapi.Object{"data": body}}
}

func ExampleBodyDescriber() {
	show(openapi.Info{Title: "Library", Version: "1.0.0"}, []any{&Books{}, Wrapper{}},
		"paths", "/books", "post", "responses", "201", "content", "application/json", "schema")
	// Output: {"properties":{"data":{"$ref":"#/components/schemas/Book"}},"type":"object"}
}
