package openapi_test

import (
	"mime/multipart"
	"reflect"
	"regexp"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

func TestRulesBecomeConstraints(t *testing.T) {
	type form struct {
		Name   string            `validate:"required,max=80"`
		Blank  string            `validate:"notblank,startswith=a.b"`
		Code   string            `validate:"gt=1,lt=4"`
		Mail   string            `validate:"omitempty,email"`
		Day    string            `validate:"datetime=2006-01-02"`
		Either string            `validate:"ipv4|ipv6"`
		Vague  string            `validate:"ipv4|mac"`
		Kind   *string           `validate:"omitnil,oneof=a 'b c'"`
		Age    uint8             `validate:"required,max=0x78"`
		Delta  int32             `validate:"required"`
		Ratio  float64           `validate:"gt=0,lte=1.5"`
		Agreed bool              `validate:"required"`
		Wait   time.Duration     `validate:"min=1s" default:"2s"`
		Tags   []string          `validate:"max=3,unique,dive,len=2" default:"ab,cd" split:","`
		Sizes  map[string]*int32 `validate:"dive,keys,alpha,endkeys,min=1"`
		Quoted int               `json:",string" validate:"min=5"`
		Own    string            `validate:"url"`
	}
	anyURL := mvc.Rule("url", func(string, string) bool { return true })
	documentOf(t, &takes[form]{}, anyURL).schema("Form").want("properties", `{
		'Name': {'type':'string','minLength':1,'maxLength':80},
		'Blank': {'type':'string','minLength':1,'pattern':'[^\\t-\\r \\x85\\xa0]','allOf':[{'type':'string','pattern':'^a\\.b'}]},
		'Code': {'type':'string','minLength':2,'maxLength':3},
		'Mail': {'type':'string','format':'email'},
		'Day': {'type':'string','format':'date'},
		'Either': {'type':'string','anyOf':[{'type':'string','format':'ipv4'},{'type':'string','format':'ipv6'}]},
		'Vague': {'type':'string'},
		'Kind': {'type':['string','null'],'enum':['a','b c',null]},
		'Age': {'type':'integer','format':'int32','minimum':1,'maximum':120},
		'Delta': {'type':'integer','format':'int32','not':{'enum':[0]}},
		'Ratio': {'type':'number','format':'double','exclusiveMinimum':0,'maximum':1.5},
		'Agreed': {'type':'boolean','enum':[true]},
		'Wait': {'type':'integer','format':'int64','minimum':1000000000,'default':2000000000},
		'Tags': {'type':'array','maxItems':3,'uniqueItems':true,'default':['ab','cd'],'items':{'type':'string','minLength':2,'maxLength':2}},
		'Sizes': {'type':'object','propertyNames':{'type':'string','pattern':'^[a-zA-Z]+$'},
			'additionalProperties':{'type':'integer','format':'int32','minimum':1}},
		'Quoted': {'type':'string','pattern':'^-?(0|[1-9][0-9]*)$'},
		'Own': {'type':'string'}}`)
}

func TestWhatIsRequiredAndWhatMayBeNull(t *testing.T) {
	type inner struct {
		N int `validate:"min=1"`
	}
	type form struct {
		Plain       bool
		ZeroPasses  int    `validate:"min=0"`
		ZeroFails   int    `validate:"min=1"`
		BlankFails  string `validate:"email"`
		Defaulted   int    `validate:"min=1" default:"1"`
		Conditional string `validate:"required_with=Plain"`
		Empty       []bool `validate:"min=1"`
		Nested      inner
		Unchecked   inner `validate:"-"`
		Pointer     *inner
		NilFails    *string              `validate:"max=9"`
		Patch       mvc.Optional[string] `validate:"min=1"`
		NotNull     mvc.Optional[string] `validate:"notnull"`
		Sent        mvc.Optional[string] `validate:"required"`
	}
	s := documentOf(t, &takes[form]{}).schema("Form")
	s.want("required", `['ZeroFails','BlankFails','Empty','Nested','NilFails','Sent']`)
	s.want("properties Pointer", `{'anyOf':[{'$ref':'#Inner'},{'type':'null'}]}`)
	s.want("properties NilFails", `{'type':'string','maxLength':9}`)
	s.want("properties Patch", `{'type':['string','null'],'minLength':1}`)
	s.want("properties NotNull", `{'type':'string'}`)
	s.want("properties Sent", `{'type':'string'}`)
}

func TestFurtherRules(t *testing.T) {
	type form struct {
		Exact  string  `validate:"eq=x"`
		Pair   []bool  `validate:"eq=2"`
		Other  int32   `validate:"ne=3,noneof=4 5"`
		Port   uint16  `validate:"port"`
		North  float32 `validate:"latitude,lt=80"`
		Packed string  `validate:"base64"`
	}
	documentOf(t, &takes[form]{}).schema("Form").want("properties", `{
		'Exact': {'type':'string','enum':['x']},
		'Pair': {'type':'array','items':{'type':'boolean'},'minItems':2,'maxItems':2},
		'Other': {'type':'integer','format':'int32','not':{'enum':[3]},'allOf':[{'type':'integer','format':'int32','not':{'enum':[4,5]}}]},
		'Port': {'type':'integer','format':'int32','minimum':1,'maximum':65535},
		'North': {'type':'number','format':'float','minimum':-90,'maximum':90,'exclusiveMaximum':80},
		'Packed': {'type':'string','contentEncoding':'base64'}}`)
}

func TestExamplesAndDefaultsHaveTheirFieldsTypes(t *testing.T) {
	type form struct {
		Day   time.Time       `default:"2026-03-04" example:"2026-03-04T09:30:00+01:00"`
		Week  time.Time       `default:"2026-W10"`
		Bytes []byte          `default:"hi"`
		List  []float64       `example:"[1.5, 2]" default:"0.5"`
		Table map[string]bool `example:"{\"a\": true}"`
		Inner *Point          `example:"{\"Z\": 1}"`
		Any   any             `example:"some text"`
		On    *bool           `json:",string" default:"on"`
		Wait  time.Duration   `json:",string" default:"1us"`
		Text  string          `json:",string" default:"a"`
	}
	p := documentOf(t, &takes[form]{}).schema("Form").at("properties")
	p.want("Day", `{'type':'string','format':'date-time','default':'2026-03-04T00:00:00Z','examples':['2026-03-04T09:30:00+01:00']}`)
	p.want("Week default", `null`)
	p.want("Bytes default", `'aGk='`)
	p.want("List examples", `[[1.5,2]]`)
	p.want("List default", `[0.5]`)
	p.want("Table examples", `[{'a':true}]`)
	p.want("Inner examples", `[{'Z':1}]`)
	p.want("On", `{'type':['string','null'],'enum':['true','false',null],'default':'true'}`)
	p.want("Wait default", `'1000'`)
	p.want("Text default", `'\"a\"'`)
	p.want("Any examples", `['some text']`)
}

func TestTheServerTakesWhatAPatternAllows(t *testing.T) {
	type form struct {
		A *string `validate:"omitnil,notblank"`
		B *string `validate:"omitnil,alpha"`
		C *string `validate:"omitnil,alphaspace"`
		D *string `validate:"omitnil,alphanum"`
		E *string `validate:"omitnil,alphanumspace"`
		F *string `validate:"omitnil,ascii"`
		G *string `validate:"omitnil,printascii"`
		H *string `validate:"omitnil,number"`
		I *string `validate:"omitnil,numeric"`
		J *string `validate:"omitnil,hexadecimal"`
		K *string `validate:"omitnil,hexcolor"`
		L *string `validate:"omitnil,e164"`
		M *string `validate:"omitnil,endswith=.5"`
		N *string `validate:"omitnil,contains=+"`
	}
	app, err := mvc.New(quiet, &takes[form]{})
	if err != nil {
		t.Fatal(err)
	}
	c := mvctest.New(t, app)
	properties := documentOf(t, &takes[form]{}).schema("Form").at("properties")
	for field := range reflect.TypeFor[form]().Fields() {
		pattern, _ := properties.at(field.Name + " pattern").value.(string)
		allowed := 0
		for _, text := range []string{
			"", " ", "\t", "ab", "a b", "a1", "ä", "12", "-1.5", "1.", "125", "0xFf", "#abc", "#abcd", "#abcde", "#aabbccdd",
			"+1234567", "+12345678", "+012345678", "+123456789012345", "+1234567890123456",
		} {
			if regexp.MustCompile(pattern).MatchString(text) {
				allowed++
				c.Post("/", mvctest.JSON(map[string]string{field.Name: text})).WantStatus(204)
			}
		}
		if allowed == 0 {
			t.Errorf("%s allows no sample", pattern)
		}
	}
}

type scans struct {
	mvc.RestController

	_ mvc.Post `handler:"Post"`
}

type scanForm struct {
	Cover *multipart.FileHeader   `form:"cover" validate:"maxsize=1KiB,filetype=image/png"`
	Pages []*multipart.FileHeader `form:"pages" validate:"max=3,maxsize=2KiB,dive,filetype=image/* application/pdf"`
	Price float64                 `form:"price" localized:"true" validate:"min=1" default:"1.5"`
	Count int                     `form:"count" localized:"true" validate:"min=1"`
}

func (*scans) Post(scanForm) {}

func TestRulesOfFilesAndLocalizedNumbers(t *testing.T) {
	form := documentOf(t, &scans{}).at("paths / post requestBody content multipart/form-data schema properties")
	form.want("cover", `{"type":"string","format":"binary","maxLength":1024,"contentMediaType":"image/png",
		"description":"At most 1KiB. Its content must be `+"`image/png`"+`."}`)
	form.want("pages maxItems", `3`)
	form.want("pages items maxLength", `2048`)
	form.want("pages items description", "\"Its content must be `image/*` or `application/pdf`. At most 2KiB.\"")
	form.want("price type", `"string"`)
	form.want("count minimum", `1`)
}
