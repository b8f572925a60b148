package openapi_test

import (
	"bytes"
	"net/http"
	"reflect"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
)

var secured = openapi.Info{Title: "Test", Version: "1", SecuritySchemes: map[string]openapi.SecurityScheme{
	"bearer": {Type: "http", Scheme: "bearer"},
	"key":    {Type: "apiKey", In: "header", Name: "X-Key"},
}}

type shelves struct {
	mvc.RestController `path:"/shelves" description:"Where books stand." security:"bearer"`

	_ mvc.Get   `handler:"List" summary:"List them" description:"All *shelves*." security:"none" name:"allShelves"`
	_ mvc.Get   `path:"/{id}" handler:"Show" deprecated:"true"`
	_ mvc.Put   `path:"/{name}" handler:"Put" security:"bearer:read,write+key none"`
	_ mvc.Route `path:"/{id}" handler:"Other"`
	_ mvc.Route `method:"PURGE" handler:"Other"`
}

func (*shelves) List()      {}
func (*shelves) Show(int32) {}
func (*shelves) Put(string) {}
func (*shelves) Other()     {}

func TestTagsOfRoutes(t *testing.T) {
	d := documentWith(t, quiet, secured, &shelves{})
	d.want("openapi", `'3.1.0'`)
	d.want("tags", `[{'name':'shelves','description':'Where books stand.'}]`)
	d.want("components securitySchemes key", `{'type':'apiKey','in':'header','name':'X-Key'}`)
	d.wantKeys("paths", "/shelves /shelves/{id}")

	list := d.at("paths /shelves get")
	list.want("summary", `'List them'`)
	list.want("description", `'All *shelves*.'`)
	list.want("operationId", `'allShelves'`)
	list.want("security", `[{}]`)
	list.wantKeys("responses", "204 default")

	one := d.at("paths /shelves/{id}")
	one.wantKeys("get", "deprecated operationId parameters responses security tags")
	one.want("get security", `[{'bearer':[]}]`)
	one.wantKeys("get responses", "204 400 401 default")
	one.want("put security", `[{'bearer':['read','write'],'key':[]},{}]`)
	one.want("put parameters 0 name", `'id'`)
	one.wantKeys("", "delete get patch post put")
	one.want("patch operationId", `'shelvesOtherPatch'`)
	d.wantKeys("paths /shelves x-oai-additionalOperations", "PURGE")
}

func TestPrefixAndMount(t *testing.T) {
	cfg, c := quiet, &errorPage{}
	cfg.Prefix = "/my shop"
	d := documentWith(t, cfg, info, mvc.Mount("/v1", c), mvc.Mount("/v2/ü", c))
	d.want("servers", `[{'url':'/my%20shop'}]`)
	d.wantKeys("paths", "/v1/error /v2/%C3%BC/error")
	d.want("paths /v1/error get operationId", `'v1ErrorPageShow'`)

	elsewhere := info
	elsewhere.Servers = []string{"https://api.example.com/"}
	documentWith(t, cfg, elsewhere, c).want("servers", `[{'url':'https://api.example.com/my%20shop'}]`)
	documentOf(t, c).want("servers", `null`)
}

type versions struct {
	mvc.RestController
	_ mvc.Post `handler:"One" params:"v=1" summary:"Old" deprecated:"true" security:"key"`
	_ mvc.Post `handler:"Two" params:"v=2" headers:"X-New" summary:"New"`
	_ mvc.Post `handler:"CSV" params:"v=2" produces:"text/csv" status:"201"`
}

func (*versions) One(mvc.Body[Point]) Point { return Point{} }
func (*versions) Two(mvc.Body[Extra]) Extra { return Extra{} }
func (*versions) CSV() string               { return "" }

func TestRoutesThatShareAnOperation(t *testing.T) {
	op := documentWith(t, quiet, secured, &versions{}).at("paths / post")
	op.want("summary", `'Old; New'`)
	op.want("deprecated", `null`)
	op.want("security", `[{'key':[]},{}]`)
	op.want("parameters", `[
		{'in':'query','name':'v','required':true,'schema':{'anyOf':[{'type':'string','enum':['1']},{'type':'string','enum':['2']}]}},
		{'in':'header','name':'X-New','schema':{'type':'string'}}]`)
	op.want("requestBody", `{'required':false,'content':{'application/json':{'schema':{'anyOf':[{'$ref':'#PointInput'},{'$ref':'#ExtraInput'}]}}}}`)
	op.want("responses 200 content application/json schema", `{'anyOf':[{'$ref':'#Point'},{'$ref':'#Extra'}]}`)
	op.wantKeys("responses 201 content", "text/csv")
}

type site struct {
	mvc.Controller
	_ mvc.Get `path:"/page" handler:"Page"`
	_ mvc.Get `path:"/listed" handler:"Page" summary:"A page"`
	_ mvc.Get `path:"/data" handler:"Data"`
}

func (*site) Page() string            { return "redirect:/" }
func (*site) Data() mvc.Entity[Extra] { return mvc.Entity[Extra]{} }

func TestPagesAndPlainHandlersNeedASummary(t *testing.T) {
	paths := documentOf(t, &site{}, mvc.Handle("/metrics", http.NotFoundHandler()),
		mvc.Tagged(`summary:"Alive?" produces:"text/plain"`, mvc.Handle("GET /health", http.NotFoundHandler()))).at("paths")
	paths.wantKeys("", "/data /health /listed")
	paths.wantKeys("/listed get responses 200 content", "text/html")
	paths.wantKeys("/health get responses 2XX content", "text/plain")
	paths.want("/health get operationId", `'getHealth'`)
}

func TestAmend(t *testing.T) {
	amending := info
	amending.Amend = func(op *openapi.Operation) {
		if op.Method == "POST" && op.Path == "/" && op.Handler.Method().Name == "Post" {
			op.Object = nil
			return
		}
		op.Object["tags"] = []string{"Mine"}
		op.Object["responses"].(openapi.Object)["418"] = openapi.Object{"description": "Tea", "content": openapi.Object{
			"application/json": openapi.Object{"schema": op.Schema(reflect.TypeFor[Extra]())},
		}}
	}
	d := documentWith(t, quiet, amending, &sends[bool]{}, &takes[tree]{})
	d.wantKeys("paths /", "get")
	d.want("paths / get responses 418 content", extra)
	d.wantKeys("components schemas", "Extra FieldError Problem")
	d.want("tags", `[{'name':'Mine'}]`)
}

type (
	guard struct {
		mvc.Interceptor `tag:"security" claims:"errors"`
	}
	guarded struct {
		mvc.RestController
		_ mvc.Get `path:"/scheme" handler:"Get" security:"bearer" errors:"verbose"`
		_ mvc.Get `path:"/role" handler:"Get" security:"admin"`
	}
)

func (*guard) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }
func (*guarded) Get()                                {}

func TestAClaimedTagIsTheUsers(t *testing.T) {
	paths := documentWith(t, quiet, secured, &guarded{}, &guard{}).at("paths")
	paths.want("/scheme get security", `[{'bearer':[]}]`)
	paths.want("/role get security", `null`)
}

func TestEndpoint(t *testing.T) {
	endpoint := openapi.Endpoint("/openapi.json", secured)
	newApp := func(components ...any) *mvc.App {
		app, err := mvc.New(quiet, append(components, endpoint)...)
		if err != nil {
			t.Fatal(err)
		}
		return app
	}
	everything := func() *mvc.App {
		return newApp(&results{}, &fallible{}, &bodies{}, &shelves{}, &versions{}, &declining{}, envelope{})
	}
	app, other := everything(), newApp()
	want, err := openapi.Document(app, secured)
	if err != nil {
		t.Fatal(err)
	}
	c := mvctest.New(t, app)
	res := c.Get("/openapi.json").WantStatus(200).WantHeader("Content-Type", "application/json").WantBody(string(want))
	c.Get("/openapi.json", mvctest.Header("If-None-Match", res.Header.Get("ETag"))).WantStatus(304)
	c.Post("/openapi.json").WantStatus(405)
	mvctest.New(t, other).Get("/openapi.json").WantJSONAt("paths", map[string]any{})

	for range 10 {
		if again, _ := openapi.Document(everything(), secured); !bytes.Equal(again, want) {
			t.Fatal("the same application gave another document")
		}
	}
}
