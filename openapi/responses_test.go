package openapi_test

import (
	"errors"
	"io/fs"
	"iter"
	"net/http"
	"reflect"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

type results struct {
	mvc.RestController
	_ mvc.Get  `path:"/none" handler:"None"`
	_ mvc.Get  `path:"/pointer" handler:"Pointer"`
	_ mvc.Post `path:"/pointer" handler:"Pointer" status:"201"`
	_ mvc.Head `path:"/pointer" handler:"Pointer"`
	_ mvc.Get  `path:"/text" handler:"Text"`
	_ mvc.Get  `path:"/entity" handler:"Entity"`
	_ mvc.Get  `path:"/file" handler:"File" produces:"application/pdf"`
	_ mvc.Get  `path:"/writer" handler:"Writer"`
	_ mvc.Get  `path:"/away" handler:"Away" status:"307"`
	_ mvc.Get  `path:"/items" handler:"Items" produces:"application/json application/x-ndjson text/event-stream"`
	_ mvc.Get  `path:"/events" handler:"Events"`
}

func (*results) None()                          {}
func (*results) Pointer() *Extra                { return nil }
func (*results) Text() string                   { return "" }
func (*results) Entity() mvc.Entity[Extra]      { return mvc.Entity[Extra]{} }
func (*results) File() mvc.File                 { return mvc.File{} }
func (*results) Writer(http.ResponseWriter)     {}
func (*results) Away() mvc.View                 { return mvc.Redirect("/") }
func (*results) Items() iter.Seq2[Extra, error] { return nil }
func (*results) Events() <-chan mvc.Event       { return nil }

const (
	extra   = `{'application/json':{'schema':{'$ref':'#Extra'}}}`
	problem = `{'application/problem+json':{'schema':{'$ref':'#Problem'}}}`
)

func TestResults(t *testing.T) {
	paths := documentOf(t, &results{}).at("paths")
	paths.want("/none get responses", `{'204':{'description':'No Content'},'default':{'description':'Any other failure','content':`+problem+`}}`)
	paths.wantKeys("/pointer get responses", "200 204 default")
	paths.want("/pointer get responses 200 content", extra)
	paths.wantKeys("/pointer post responses", "201 default")
	paths.want("/pointer head responses 200", `{'description':'OK'}`)
	paths.wantKeys("/text get responses 200 content", "application/json text/plain")
	paths.want("/entity get responses 2XX content", extra)
	paths.wantKeys("/file get responses", "200 206 304 406 default")
	paths.want("/file get responses 200 content", `{'application/pdf':{'schema':{'type':'string','format':'binary'}}}`)
	paths.want("/writer get responses 2XX content", `{'*/*':{'schema':{}}}`)
	paths.wantKeys("/away get responses", "307 default")
	paths.wantKeys("/away get responses 307 headers", "Location")
	paths.want("/items get responses 200 content", `{
		'application/json': {'schema':{'type':'array','items':{'$ref':'#Extra'}}},
		'application/x-ndjson': {'schema':{'type':'array','items':{'$ref':'#Extra'}}},
		'text/event-stream': {'schema':{'type':'array','items':{'type':'object','properties':{
			'data':{'type':'string','contentMediaType':'application/json','contentSchema':{'$ref':'#Extra'}}}}}}}`)
	paths.wantKeys("/events get responses 200 content text/event-stream schema items properties", "data event id retry")
}

type (
	checked struct {
		N int `validate:"min=1"`
	}
	fallible struct {
		mvc.RestController `errors:"429"`

		_ mvc.Get              `path:"/sure/{name}" handler:"Sure"`
		_ mvc.Post             `path:"/risky" handler:"Risky" errors:"403" timeout:"1s"`
		_ mvc.ExceptionHandler `handler:"Path" status:"409"`
	}
	rewording struct {
		mvc.RestControllerAdvice `paths:"/risky"`

		_ mvc.ExceptionHandler `handler:"Invalid" status:"400"`
		_ mvc.ExceptionHandler `handler:"Other"`
	}
	declining struct {
		mvc.RestControllerAdvice

		_ mvc.ExceptionHandler `handler:"Other"`
	}
)

func (*fallible) Sure(string)                   {}
func (*fallible) Risky(mvc.Body[checked]) error { return nil }
func (*fallible) Path(*fs.PathError) Extra      { return Extra{} }
func (*rewording) Invalid(*mvc.BindError) Point { return Point{} }
func (*rewording) Other(error) Extra            { return Extra{} }
func (*declining) Other(error) (Extra, error)   { return Extra{}, mvc.ErrDecline }

func TestFailures(t *testing.T) {
	gone := mvc.StatusFor(errors.New("gone"), 410)
	paths := documentOf(t, &fallible{}, gone).at("paths")
	paths.wantKeys("/sure/{name} get responses", "204 429 default")
	paths.wantKeys("/risky post responses", "204 400 403 409 410 413 415 422 429 503 default")
	paths.want("/risky post responses 409 content", extra)
	paths.want("/risky post responses 422 content", problem)

	paths = documentOf(t, &fallible{}, &rewording{}).at("paths")
	paths.wantKeys("/risky post responses", "204 400 403 409 413 415 429 503 default")
	paths.want("/risky post responses 400 content", `{'application/json':{'schema':{'anyOf':[{'$ref':'#Point'},{'$ref':'#Extra'}]}}}`)
	paths.want("/risky post responses default content", extra)
	paths.want("/sure/{name} get responses default content", problem)

	documentOf(t, &fallible{}, &declining{}).wantKeys("paths /risky post responses 422 content", "application/json application/problem+json")
}

type errorPage struct {
	mvc.RestController
	_ mvc.Get `path:"/error" handler:"Show"`
}

func (*errorPage) Show() Extra { return Extra{} }

func TestErrorPathHandlesFailures(t *testing.T) {
	cfg := quiet
	cfg.ErrorPath = "/error"
	d := documentWith(t, cfg, info, &sends[bool]{}, &errorPage{})
	d.wantKeys("paths", "/")
	d.want("paths / get responses default content application/json", `{'schema':{'$ref':'#Extra'}}`)
}

type envelope struct{}

func (envelope) Supports(*mvc.HandlerMethod) bool { return true }
func (envelope) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	return map[string]any{"data": body, "at": Point{}}, nil
}

func (envelope) DescribeBody(body openapi.Object, schemaOf func(reflect.Type) openapi.Object) openapi.Object {
	return openapi.Object{"properties": openapi.Object{"data": body, "at": schemaOf(reflect.TypeFor[Point]())}}
}

type scopedEnvelope struct {
	mvc.RestControllerAdvice `paths:"/a /b/1"`
	envelope
}

func TestAdviceDescribesWhatItChanges(t *testing.T) {
	wrapped := func(data string) string { return `{'properties':{'at':{'$ref':'#Point'},'data':` + data + `}}` }
	d := documentOf(t, &results{}, &fallible{}, envelope{})
	d.schema("Point").wantKeys("properties", "Z")
	d.want("paths /pointer get responses 200 content application/json schema", wrapped(`{'$ref':'#Extra'}`))
	d.want("paths /risky post responses 409 content application/json schema", wrapped(`{'$ref':'#Extra'}`))
	d.want("paths /text get responses 200 content", `{'application/json':{'schema':`+wrapped(`{'type':'string'}`)+`}}`)
	d.want("paths /risky post responses 422 content", problem)
	d.want("paths /items get responses 200 content application/json schema type", `'array'`)

	flag := &sends[bool]{}
	paths := documentOf(t, mvc.Mount("/a", flag), mvc.Mount("/b/{n}", flag), mvc.Mount("/c", flag), &scopedEnvelope{}).at("paths")
	const body, plain = " get responses 200 content application/json schema", `{'type':'boolean'}`
	paths.want("/a"+body, wrapped(plain))
	paths.want("/b/{n}"+body, `{'anyOf':[`+plain+`,`+wrapped(plain)+`]}`)
	paths.want("/c"+body, plain)
}
