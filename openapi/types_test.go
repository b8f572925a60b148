package openapi_test

import (
	"encoding/json"
	"encoding/xml"
	"image"
	"math/big"
	"net/netip"
	"reflect"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

type (
	money     struct{ Cents int }
	stamp     struct{ time.Time }
	byPointer struct{ N int }
	colour    string
	Extra     struct {
		Note string `json:"note"`
	}
)

func (money) MarshalJSON() ([]byte, error)      { return []byte(`"0.00"`), nil }
func (*byPointer) MarshalText() ([]byte, error) { return nil, nil }

func TestWrittenTypes(t *testing.T) {
	type all struct {
		*Extra
		Small    int8                 `json:"small"`
		Count    uint                 `json:"count,omitempty"`
		ID       int64                `json:"id,string" doc:"The id." example:"7"`
		Ratio    float32              `json:"ratio" validate:"max=1" default:"1"`
		Nick     *string              `json:"nick"`
		Left     *string              `json:"left,omitempty"`
		Due      mvc.Optional[bool]   `json:"due,omitzero"`
		When     time.Time            `json:"when,omitempty"`
		Stamp    stamp                `json:"stamp"`
		Wait     time.Duration        `json:"wait" example:"1s"`
		Bytes    []byte               `json:"bytes"`
		Pair     [2]bool              `json:"pair"`
		ByID     map[uint16]*Extra    `json:"byID"`
		Addr     netip.Addr           `json:"addr"`
		Big      *big.Int             `json:"big"`
		Raw      json.RawMessage      `json:"raw" example:"{\"a\":[1]}"`
		Number   json.Number          `json:"number"`
		Price    money                `json:"price"`
		Unsure   byPointer            `json:"unsure"`
		Sure     []byPointer          `json:"sure"`
		Inline   struct{ Deep *bool } `json:"inline"`
		Anything any                  `json:"anything"`
		Hidden   string               `json:"-"`
	}
	s := documentOf(t, &sends[all]{}).schema("All")
	s.want("required", `['small','id','ratio','nick','when','stamp','wait','bytes','pair','byID','addr','big','raw','number','price','unsure','sure','inline','anything']`)
	s.want("properties", `{
		'note': {'type':'string'},
		'small': {'type':'integer','format':'int32','minimum':-128,'maximum':127},
		'count': {'type':'integer','minimum':0},
		'id': {'type':'string','pattern':'^-?(0|[1-9][0-9]*)$','description':'The id.','examples':['7']},
		'ratio': {'type':'number','format':'float'},
		'nick': {'type':['string','null']},
		'left': {'type':'string'},
		'due': {'type':['boolean','null']},
		'when': {'type':'string','format':'date-time'},
		'stamp': {'type':'string','format':'date-time'},
		'wait': {'type':'integer','format':'int64','examples':[1000000000]},
		'bytes': {'type':'string','contentEncoding':'base64'},
		'pair': {'type':'array','items':{'type':'boolean'},'minItems':2,'maxItems':2},
		'byID': {'type':'object','propertyNames':{'type':'string','pattern':'^[0-9]+$'},
			'additionalProperties':{'anyOf':[{'$ref':'#Extra'},{'type':'null'}]}},
		'addr': {'type':'string'},
		'big': {'type':['integer','null']},
		'raw': {'examples':[{'a':[1]}]},
		'number': {'type':'number'},
		'price': {},
		'unsure': {},
		'sure': {'type':'array','items':{'type':'string'}},
		'inline': {'type':'object','required':['Deep'],'properties':{'Deep':{'type':['boolean','null']}}},
		'anything': {}}`)
}

func TestGivenSchemas(t *testing.T) {
	type paint struct {
		Price  *money `json:"price"`
		Colour colour `json:"colour" default:"red" validate:"max=5"`
	}
	given := info
	given.Schemas = map[reflect.Type]openapi.Object{
		reflect.TypeFor[money]():  {"type": "string", "format": "decimal"},
		reflect.TypeFor[colour](): {"type": "string", "enum": []colour{"red", "blue"}},
	}
	d := documentWith(t, quiet, given, &sends[paint]{}, &takes[paint]{})
	d.wantKeys("components schemas", "Colour FieldError Money Paint PaintInput Problem")
	d.schema("Colour").want("", `{'type':'string','enum':['red','blue']}`)
	d.schema("Paint").want("properties price", `{'anyOf':[{'$ref':'#Money'},{'type':'null'}]}`)
	d.schema("PaintInput").want("properties colour", `{'$ref':'#Colour','default':'red','maxLength':5}`)
}

type (
	tree struct {
		Kids   forest `json:"kids"`
		Parent *tree  `json:"parent,omitempty"`
	}
	forest      []tree
	nest        map[string]nest
	page[T any] struct{ Items []T }
	Point       struct{ Z int }
	größe       struct{ N int }
)

func TestRecursiveTypes(t *testing.T) {
	documentOf(t, &sends[tree]{}).schema("Tree").want("properties", `{'kids':{'type':'array','items':{'$ref':'#Tree'}},'parent':{'$ref':'#Tree'}}`)

	d := documentOf(t, &takes[nest]{})
	d.want(request, `{'$ref':'#Nest'}`)
	d.schema("Nest").want("", `{'type':'object','additionalProperties':{'$ref':'#Nest'}}`)
}

func TestNames(t *testing.T) {
	type treeInput struct{ N int }
	one := func() any { type local struct{ A int }; return &sends[local]{} }
	two := func() any { type local struct{ B int }; return &sends[local]{} }
	d := documentOf(t, &takes[tree]{}, &sends[tree]{}, mvc.Mount("/a", one()), mvc.Mount("/b", two()), mvc.Mount("/c", &sends[struct {
		A page[tree]
		B page[[]größe]
		C page[map[string]int]
		D page[Point]
		E page[image.Point]
		F treeInput
	}]{}))
	d.wantKeys("components schemas", "FieldError GrU00F6U00DFe ImagePoint OpenapiTestLocal OpenapiTestLocal2 "+
		"OpenapiTestPageImagePoint OpenapiTestPageOpenapiTestPoint OpenapiTestPoint "+
		"PageListGrU00F6U00DFe PageMapStringInt PageTree Problem Tree TreeInput TreeInput2")
	d.want(request, `{'$ref':'#TreeInput2'}`)
	d.want(responseSchema, `{'$ref':'#Tree'}`)
	d.schema("OpenapiTestLocal2").wantKeys("properties", "B")
}

type (
	memo struct {
		XMLName xml.Name `xml:"urn:m memo" json:"-"`
		ID      int32    `xml:"id,attr" json:"key"`
		Text    *string  `xml:"text" validate:"required"`
		Tags    []string `xml:"tags>tag"`
	}
	memos struct {
		mvc.RestController
		_ mvc.Post `handler:"Post" consumes:"application/json application/xml" produces:"text/xml" strict:"true"`
	}
)

func (*memos) Post(mvc.Body[memo]) []memo { return nil }

func TestXMLHasItsOwnNames(t *testing.T) {
	d := documentOf(t, &memos{})
	op := d.at("paths / post")
	op.want("requestBody content", `{
		'application/json': {'schema':{'$ref':'#Memo'}},
		'application/xml': {'schema':{'$ref':'#MemoXMLInput','xml':{'name':'memo','namespace':'urn:m'}}}}`)
	op.want("responses 200 content text/xml schema",
		`{'type':'array','xml':{'name':'list','wrapped':true},'items':{'$ref':'#MemoXML','xml':{'name':'memo','namespace':'urn:m'}}}`)
	d.schema("Memo").wantKeys("properties", "Tags Text key")
	d.schema("Memo").want("additionalProperties", `false`)
	d.schema("MemoXML").want("required", `['id']`)
	d.schema("MemoXMLInput").want("", `{'type':'object','required':['text'],'properties':{
		'id': {'type':'integer','format':'int32','xml':{'name':'id','attribute':true}},
		'text': {'type':'string'},
		'tags': {'type':'object','properties':{'tag':{'type':'array','items':{'type':'string'}}}}}}`)
}
