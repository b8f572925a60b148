package openapi_test

import (
	"errors"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

// describer is a component that has no other role.
type describer func(*openapi.Operation)

func (d describer) DescribeOperation(op *openapi.Operation) { d(op) }

type (
	tills struct {
		mvc.RestController `path:"/tills"`

		_ mvc.Get  `handler:"Get" path:"/{id}"`
		_ mvc.Post `handler:"Post" limit:"5"`
	}
	byTag struct {
		mvc.Interceptor `tag:"limit"`
		describer
	}
	byPath struct {
		mvc.RestControllerAdvice `paths:"/tills/1"`
		describer
	}
	selfDescribing struct {
		mvc.RestController `path:"/self"`
		describer

		_ mvc.Get `handler:"Get"`
	}
)

func (*tills) Get() string           { return "" }
func (*tills) Post() mvc.Entity[int] { return mvc.Entity[int]{} }
func (*selfDescribing) Get()         {}

const (
	getTill  = "paths /tills/{id} get"
	postTill = "paths /tills post"
)

func TestADescriberSeesItsScope(t *testing.T) {
	var calls []string
	noting := func(who string) describer {
		return func(op *openapi.Operation) {
			calls = append(calls, strings.TrimSpace(who+" "+op.Method+" "+op.Path+" "+op.RouteTag("limit")))
		}
	}
	amending := info
	amending.Amend = noting("amend")
	documentWith(t, quiet, amending, &tills{}, noting("all"),
		&byTag{describer: noting("tag")}, &byPath{describer: noting("path")}, &selfDescribing{describer: noting("own")})
	want := "all GET /tills/{id}, path GET /tills/{id}, all POST /tills 5, tag POST /tills 5, all GET /self, own GET /self, " +
		"amend GET /tills/{id}, amend POST /tills 5, amend GET /self"
	if got := strings.Join(calls, ", "); got != want {
		t.Errorf("calls:\n got %s\nwant %s", got, want)
	}
}

func TestAnOperationIsAmendedByItsMethods(t *testing.T) {
	first := describer(func(op *openapi.Operation) {
		op.Object["summary"] = "Open a till"
		op.Object["description"] = "One."
		op.AddDescription("Two.")
		op.Object["tags"] = []string{"Money"}
		op.Object["deprecated"] = true
		op.Object["x-cost"] = map[string]int{"units": 2}
		op.AddParameter(openapi.Parameter{In: "header", Name: "Idempotency-Key", Required: true, Description: "Names the attempt."})
		op.AddParameter(openapi.Parameter{In: "query", Name: "state", Type: reflect.TypeFor[[]State]()})
		op.AddSuccessHeader(openapi.Header{Name: "Idempotent-Replayed", Type: reflect.TypeFor[bool]()})
		op.AddResponseHeader(openapi.Header{Name: "X-Request-Id"})
		op.AddResponse(http.StatusAccepted, "It is queued.", reflect.TypeFor[Card]())
	})
	second := &byTag{describer: func(op *openapi.Operation) {
		op.AddProblem(http.StatusTooManyRequests, "Too many tills.")
		op.AddResponseHeader(openapi.Header{Name: "Retry-After", Type: reflect.TypeFor[time.Duration](), Description: "Seconds."}, 429)
	}}
	op := documentOf(t, states, &tills{}, first, second).at(postTill)
	op.want("summary", `'Open a till'`)
	op.want("description", `'One.\n\nTwo.'`)
	op.want("tags", `['Money']`)
	op.want("deprecated", `true`)
	op.want("x-cost", `{'units':2}`)
	op.want("parameters", `[
		{'name':'Idempotency-Key','in':'header','required':true,'description':'Names the attempt.','schema':{'type':'string'}},
		{'name':'state','in':'query','schema':{'type':'array','items':{'$ref':'#State'}}}]`)
	op.want("responses 202 content application/json schema", `{'$ref':'#Card'}`)
	op.wantKeys("responses 2XX headers", "Idempotent-Replayed X-Request-Id")
	op.wantKeys("responses default headers", "X-Request-Id")
	op.want("responses 429", `{'description':'Too many tills.','content':{'application/problem+json':{'schema':{'$ref':'#Problem'}}},
		'headers':{'X-Request-Id':{'schema':{'type':'string'}},'Retry-After':{'description':'Seconds.','schema':{'type':'integer','format':'int64'}}}}`)
}

var (
	bearerScheme = openapi.SecurityScheme{Type: "http", Scheme: "bearer"}
	keyScheme    = openapi.SecurityScheme{Type: "apiKey", In: "header", Name: "X-Key"}
)

func TestSecurityOfDescribersAndTagsAddsUp(t *testing.T) {
	bearer := describer(func(op *openapi.Operation) { op.AddSecurity("bearer", bearerScheme, "read") })
	key := describer(func(op *openapi.Operation) { op.AddSecurity("key", keyScheme) })
	either := describer(func(op *openapi.Operation) { bearer(op); key(op) })
	optional := describer(func(op *openapi.Operation) { key(op); op.AllowAnonymous() })
	for _, c := range []struct {
		tag        string
		describers []any
		want       string
	}{
		{``, []any{either}, `[{'bearer':['read']},{'key':[]}]`},
		{``, []any{bearer, key}, `[{'bearer':['read'],'key':[]}]`},
		{``, []any{optional}, `[{'key':[]},{}]`},
		{``, []any{bearer, optional}, `[{'bearer':['read'],'key':[]},{'bearer':['read']}]`},
		{`security:"bearer:write"`, []any{bearer}, `[{'bearer':['read','write']}]`},
		{`security:"bearer key"`, []any{either}, `[{'bearer':['read']},{'key':[]}]`},
	} {
		route := mvc.Tagged(`summary:"s" `+c.tag, mvc.Handle("GET /x", http.NotFoundHandler()))
		d := documentOf(t, append(c.describers, route)...)
		d.want("paths /x get security", c.want)
		d.wantKeys("paths /x get responses", "2XX 401 default")
	}
	documentOf(t, &sends[int]{}, either).wantKeys("components securitySchemes", "bearer key")
	if info.SecuritySchemes != nil {
		t.Errorf("Info has gained the schemes %v", info.SecuritySchemes)
	}
}

func TestWhatAppliesToSomeRequestsIsOptional(t *testing.T) {
	d := documentOf(t, &tills{}, &byTag{describer: func(*openapi.Operation) {}}, &byPath{describer: func(op *openapi.Operation) {
		op.AddParameter(openapi.Parameter{In: "cookie", Name: "c", Required: true})
		op.AddSecurity("key", keyScheme)
	}})
	d.want(getTill+" parameters 1", `{'name':'c','in':'cookie','schema':{'type':'string'}}`)
	d.want(getTill+" security", `[{'key':[]},{}]`)
}

func TestADescriberMayUseTheObject(t *testing.T) {
	raw := describer(func(op *openapi.Operation) {
		op.Object["parameters"] = []openapi.Object{{"name": "a", "in": "query"}}
		op.AddParameter(openapi.Parameter{In: "query", Name: "b"})
		if op.Method == http.MethodPost {
			op.Object = nil
			op.AddProblem(http.StatusConflict, "")
		}
	})
	d := documentOf(t, &sends[int]{}, &takes[int]{}, raw)
	d.wantKeys("paths /", "get")
	d.want("paths / get parameters", `[{'name':'a','in':'query'},{'name':'b','in':'query','schema':{'type':'string'}}]`)
}

type (
	otherSignature struct{}
	byAddress      struct{}
	// released has had its method since before the framework asked for one.
	released struct {
		sends[int]
		otherSignature
	}
)

func (otherSignature) DescribeOperation(string) string  { return "" }
func (*byAddress) DescribeOperation(*openapi.Operation) {}

func TestAnotherDescribeOperationIsLeftAlone(t *testing.T) {
	app, err := mvc.New(quiet, &released{}, openapi.Endpoint("/openapi.json", info))
	if err != nil || app.Check() != nil {
		t.Fatalf("New: %v", errors.Join(err, app.Check()))
	}
}

func TestMistakesOfDescribers(t *testing.T) {
	type op = *openapi.Operation
	for want, component := range map[string]any{
		"an openapi.OperationDescriber needs DescribeOperation(*openapi.Operation)": otherSignature{},
		"only its pointer is an openapi.OperationDescriber; pass &byAddress{…}":     byAddress{},

		"put only what encoding/json can write":              describer(func(o op) { o.Object["x-f"] = func() {} }),
		"an In of header, query or cookie":                   describer(func(o op) { o.AddParameter(openapi.Parameter{Name: "a"}) }),
		"use AddSecurity for credentials":                    describer(func(o op) { o.AddParameter(openapi.Parameter{In: "header", Name: "authorization"}) }),
		"200 is not the status of a failure":                 describer(func(o op) { o.AddProblem(200, "") }),
		"0 is not a status":                                  describer(func(o op) { o.AddResponse(0, "", nil) }),
		"GET / has no response 429 for the header A":         describer(func(o op) { o.AddResponseHeader(openapi.Header{Name: "A"}, 429) }),
		"the header has no Name":                             describer(func(o op) { o.AddSuccessHeader(openapi.Header{}) }),
		"does not travel as text":                            describer(func(o op) { o.AddSuccessHeader(openapi.Header{Name: "A", Type: reflect.TypeFor[Card]()}) }),
		`AddSecurity("a"): its Type is not one of OpenAPI's`: describer(func(o op) { o.AddSecurity("a", openapi.SecurityScheme{Type: "x"}) }),
		`Info.SecuritySchemes has no scheme "a"`:             describer(func(o op) { o.AddSecurity("a", openapi.SecurityScheme{}) }),
		"has added another scheme of that name":              describer(func(o op) { o.AddSecurity("a", keyScheme); o.AddSecurity("a", bearerScheme) }),
	} {
		_, err := mvc.New(quiet, &sends[int]{}, component, openapi.Endpoint("/openapi.json", info))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v\nwant %s", err, want)
		}
	}
}
