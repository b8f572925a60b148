package openapi_test

import (
	"testing"
	"time"

	"github.com/mvc/mvc"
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
		'Blank': {'type':'string','minLength':1,'pattern':'\\S','allOf':[{'pattern':'^a\\.b'}]},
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
		'Quoted': {'type':'string'},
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
