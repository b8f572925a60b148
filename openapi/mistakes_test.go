package openapi_test

import (
	"net/http"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

type (
	badExample struct {
		N int `json:"n" example:"many"`
	}
	badDescriber struct{ envelope }
	noSchema     struct{ envelope }
	summarised   struct {
		mvc.RestController `summary:"All"`
		_                  mvc.Get `handler:"Get"`
	}
)

func (badDescriber) DescribeBody(body openapi.Object) openapi.Object { return body }
func (noSchema) DescribeBody(openapi.Object, func(reflect.Type) openapi.Object) openapi.Object {
	return nil
}
func (*summarised) Get() {}

func TestMistakesStopStartUp(t *testing.T) {
	tagged := func(tag string) any {
		return mvc.Tagged(`summary:"s" `+tag, mvc.Handle("GET /x", http.NotFoundHandler()))
	}
	scheme := func(name string, s openapi.SecurityScheme) openapi.Info {
		return openapi.Info{Title: "T", Version: "1", SecuritySchemes: map[string]openapi.SecurityScheme{name: s}}
	}
	setting := func(key string, value any) openapi.Info {
		return openapi.Info{Title: "T", Version: "1", Amend: func(op *openapi.Operation) { op.Object[key] = value }}
	}
	for _, tc := range []struct {
		info      openapi.Info
		component any
		want      string
	}{
		{info, tagged(`errors:"404,409"`), `errors:"404,409" is not a list of statuses; write numbers from 400 to 599, separated by spaces`},
		{info, tagged(`errors:"200"`), `errors:"200" is not a list of statuses`},
		{info, tagged(`deprecated:"yes"`), `deprecated:"yes" is not a boolean`},
		{info, tagged(`security:"a, b"`), `security:"a, b" is not a list of security schemes`},
		{info, tagged(`security:"a:"`), `security:"a:" is not a list of security schemes`},
		{info, tagged(`security:"a+none"`), `security:"a+none" is not a list of security schemes`},
		{info, tagged(`descripton:"x"`), `did you mean "description"?`},
		{info, &summarised{}, `the tag summary has no meaning on a controller; move it to a route`},
		{secured, tagged(`security:"baerer"`), `Info.SecuritySchemes has no scheme "baerer"; did you mean "bearer"?`},
		{info, &shelves{}, `shelves.Show (document_test.go:`},
		{info, &sends[badExample]{}, `field badExample.N: example:"many" is not an integer`},
		{info, badDescriber{}, `it is not the method of an openapi.BodyDescriber; write DescribeBody(`},
		{info, noSchema{}, `noSchema.DescribeBody gave no schema`},
		{info, openapi.Endpoint("GET /x", info), `the path does not begin with a slash`},
		{openapi.Info{Version: "1"}, nil, `Info.Title is empty`},
		{openapi.Info{Title: "T"}, nil, `Info.Version is empty`},
		{scheme("a b", openapi.SecurityScheme{Type: "mutualTLS"}), nil, `Info.SecuritySchemes["a b"]: a tag cannot hold this name`},
		{scheme("a", openapi.SecurityScheme{Type: "bearer"}), nil, `its Type is not one of OpenAPI's`},
		{scheme("a", openapi.SecurityScheme{Type: "http"}), nil, `has a Scheme, such as bearer`},
		{scheme("a", openapi.SecurityScheme{Type: "apiKey", Name: "k"}), nil, `needs a Name, and an In`},
		{scheme("a", openapi.SecurityScheme{Type: "oauth2"}), nil, `has Flows`},
		{setting("x-c", make(chan int)), nil, `Info.Amend: GET /flag: json: unsupported type: chan int`},
		{setting("x-r", openapi.Object{"$ref": "#/components/schemas/Gone"}), nil, `#/components/schemas/Gone refers to no schema`},
		{setting("security", []openapi.Object{{"gone": []string{}}}), nil, `has no scheme "gone"; add it`},
	} {
		components := []any{openapi.Endpoint("/openapi.json", tc.info), mvc.Mount("/flag", &sends[bool]{})}
		if tc.component != nil {
			components = append(components, tc.component)
		}
		if _, err := mvc.New(quiet, components...); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("got %v\nwant %s", err, tc.want)
		}
	}
}

func TestDocumentNeedsAnApplication(t *testing.T) {
	for _, app := range []*mvc.App{nil, {}} {
		if _, err := openapi.Document(app, info); err == nil || !strings.Contains(err.Error(), "pass one that mvc.New has made") {
			t.Errorf("err = %v", err)
		}
	}
}
