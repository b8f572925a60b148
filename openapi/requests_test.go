package openapi_test

import (
	"mime/multipart"
	"net/http"
	"net/url"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

type (
	span struct {
		From time.Time `query:"from" validate:"required"`
		Next *span     `query:"next"`
	}
	chain []struct {
		More chain `query:"more"`
	}
	search struct {
		Shop   string   `path:"shop" doc:"Whose."`
		Colour []string `matrix:"colour,of=shop" split:","`
		Limit  int32    `query:"limit" default:"20" validate:"max=100" example:"5"`
		Status []string `query:"status" split:","`
		IDs    []bool   `query:"id" default:"on"`
		Span   span     `query:"span"`
		Chain  chain    `query:"chain"`
		Link   *url.URL `form:"link"`
		Trace  []string `header:"X-Trace" validate:"required"`
		Parts  []int32  `header:"X-Parts"`
		Auth   string   `header:"authorization"`
		Theme  *string  `cookie:"theme"`
		Cart   []int    `session:"cart"`
	}
	searches struct {
		mvc.RestController
		_ mvc.Get `path:"/{shop:[a-z]+}/{id}/*.{ext:(?i)x}/{*rest}" handler:"Get" args:"id" params:"v=2 limit !debug" headers:"X-Mode!=off"`
	}
)

func (*searches) Get(bool, search) {}

func TestParameters(t *testing.T) {
	d := documentOf(t, &searches{}, mvc.Convert(url.Parse))
	d.want("paths /{shop}{colour}/{id}/{wildcard}.{ext}/{rest} get parameters", `[
		{'in':'path','name':'shop','required':true,'description':'Whose.','schema':{'type':'string','pattern':'^(?:[a-z]+)$'}},
		{'in':'path','name':'id','required':true,'schema':{'type':'boolean'}},
		{'in':'path','name':'wildcard','required':true,'schema':{'type':'string'}},
		{'in':'path','name':'ext','required':true,'schema':{'type':'string'}},
		{'in':'path','name':'rest','required':true,'schema':{'type':'string'},'description':'Any number of segments, with slashes between them.'},
		{'in':'path','name':'colour','required':true,'style':'matrix','explode':false,'schema':{'type':'array','items':{'type':'string'}}},
		{'in':'query','name':'limit','required':true,'schema':{'type':'integer','format':'int32','maximum':100,'default':20,'examples':[5]}},
		{'in':'query','name':'status','style':'form','explode':false,'schema':{'type':'array','items':{'type':'string'}}},
		{'in':'query','name':'id','schema':{'type':'array','items':{'type':'boolean'},'default':[true]}},
		{'in':'query','name':'span','required':true,'style':'deepObject','explode':true,'schema':{'$ref':'#Span'}},
		{'in':'query','name':'chain','style':'deepObject','explode':true,'schema':{'type':'array','items':{'$ref':'#Struct'}}},
		{'in':'query','name':'link','schema':{'type':'string'}},
		{'in':'header','name':'X-Trace','required':true,'schema':{'type':'string'}},
		{'in':'header','name':'X-Parts','schema':{'type':'array','items':{'type':'integer','format':'int32'}}},
		{'in':'cookie','name':'theme','schema':{'type':'string'}},
		{'in':'query','name':'v','required':true,'schema':{'type':'string','enum':['2']}},
		{'in':'header','name':'X-Mode','schema':{'type':'string','not':{'enum':['off']}}}]`)
	d.schema("Span").want("", `{'type':'object','required':['from'],'properties':{'from':{'type':'string','format':'date-time'},'next':{'$ref':'#Span'}}}`)
}

type (
	signUp struct {
		Name  string            `form:"name" validate:"required"`
		Notes map[string]string `form:"notes"`
	}
	photos struct {
		Files []*multipart.FileHeader `form:"files" validate:"max=3"`
	}
	bodies struct {
		mvc.RestController
		_ mvc.Post `path:"/form" handler:"Form"`
		_ mvc.Post `path:"/plain" handler:"Form" consumes:"application/x-www-form-urlencoded"`
		_ mvc.Post `path:"/upload" handler:"Upload"`
		_ mvc.Post `path:"/maybe" handler:"Maybe"`
		_ mvc.Post `path:"/text" handler:"Text" consumes:"text/plain application/json"`
		_ mvc.Post `path:"/bytes" handler:"Bytes" consumes:"image/*"`
		_ mvc.Post `path:"/self" handler:"Self" consumes:"text/csv"`
	}
)

func (*bodies) Form(signUp)            {}
func (*bodies) Upload(signUp, photos)  {}
func (*bodies) Maybe(mvc.Body[*Extra]) {}
func (*bodies) Text(mvc.Body[string])  {}
func (*bodies) Bytes(mvc.Body[[]byte]) {}
func (*bodies) Self(*http.Request)     {}

func TestRequestBodies(t *testing.T) {
	paths := documentOf(t, &bodies{}).at("paths")
	paths.wantKeys("/form post requestBody content", "application/x-www-form-urlencoded multipart/form-data")
	paths.wantKeys("/plain post requestBody content", "application/x-www-form-urlencoded")
	paths.want("/upload post requestBody", `{'required':true,'content':{'multipart/form-data':{
		'encoding': {'notes':{'style':'deepObject','explode':true}},
		'schema': {'type':'object','required':['name'],'properties':{
			'name': {'type':'string','minLength':1},
			'notes': {'type':'object','additionalProperties':{'type':'string'}},
			'files': {'type':'array','maxItems':3,'items':{'type':'string','format':'binary'}}}}}}}`)
	paths.want("/maybe post requestBody", `{'required':false,'content':{'application/json':{'schema':{'$ref':'#Extra'}}}}`)
	paths.want("/text post requestBody content", `{'text/plain':{'schema':{'type':'string'}},'application/json':{'schema':{'type':'string'}}}`)
	paths.want("/bytes post requestBody content", `{'image/*':{'schema':{'type':'string','format':'binary'}}}`)
	paths.want("/self post requestBody", `{'required':true,'content':{'text/csv':{'schema':{'type':'string'}}}}`)
}
