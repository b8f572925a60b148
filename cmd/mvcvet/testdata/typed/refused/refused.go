// Package refused has a mistake on each line that says what it wants.
package refused

import (
	"time"

	"example.com/shop/model"
	"github.com/mvc/mvc"
)

type (
	size  string
	shade string
	payer interface{ Pay() }
	point struct{ X int }
	empty interface{}
	coin  int
)

var All = []any{&Routes{},
	mvc.Enum("a", "b"),            // want every string would be limited
	mvc.Enum[size](),              // want it lists no value
	mvc.Enum[shade]("a", "a"),     // want value 2, a, is listed twice
	mvc.Enum[payer](model.Card{}), // want does not hold its value itself
	mvc.OneOf[point]("kind"),      // want is not a named interface
	mvc.OneOf[empty](""),          // want "" is not a key
	mvc.OneOf[payer]("kind",
		mvc.Case[model.Card]("card"),
		mvc.Case[model.Bank]("bank"),   // want write mvc.Case[*model.Bank]
		mvc.Case[point]("point"),       // want is not a refused.payer
		mvc.Case[coin]("coin"),         // want is not a struct
		mvc.Case[*model.Bank](""),      // want give the case a value
		mvc.Case[*model.Bank]("card"),  // want two cases have the value "card"
		mvc.Case[*model.Card]("again"), // want is the type of two cases
	),
	mvc.WireType(parse[coin, point], format[coin, point]),                         // want refused.point is not a scalar
	mvc.WireType(parse[mvc.Optional[coin], int], format[mvc.Optional[coin], int]), // want declare the wire type of refused.coin
}

func parse[T, W any](W) (v T, err error) { return }
func format[T, W any](T) (w W)           { return }

type Routes struct {
	mvc.RestController `path:"/refused"`

	_ mvc.Get   `path:"/a" handler:"Nothing" version:"v2"`  // want is not a version
	_ mvc.Get   `path:"/b" handler:"Nothing" sunset:"June"` // want is not a date
	_ mvc.Get   `path:"/c" handler:"Nothing" version:"2"`
	_ mvc.Get   `path:"/c" handler:"Nothing" version:"2.0+"` // want in version 2.0
	_ mvc.Patch `path:"/d" handler:"Both"`
	_ mvc.Post  `path:"/e" handler:"Defaults"`
	_ mvc.Get   `path:"/f" handler:"Reply"`
}

type query struct {
	Status *model.Status             `query:"status" default:"pad"` // want the default "pad"
	Level  mvc.Optional[model.Level] `query:"level" default:"3"`    // want the default "3"
}

type body struct {
	Lines []struct {
		Status model.Status `json:"status" default:"open"` // want the default "open"
	}
}

type reply struct {
	mvc.Reply[string]

	ETag   string   // want it is beside a mvc.Reply
	Places []string `header:"Location"`       // want a response has only one Location
	Length int      `header:"Content-Length"` // want the server sets Content-Length itself
}

func (*Routes) Nothing()                                    {}
func (*Routes) Both(mvc.Body[point], mvc.MergePatch[point]) {} // want a merge patch is a whole body
func (*Routes) Defaults(query, mvc.Body[body])              {}
func (*Routes) Reply() (reply, error)                       { panic(0) }

// Warned starts, with warnings.
type Warned struct {
	mvc.RestController

	_ mvc.Post `handler:"Do"`
}

type times struct {
	Day time.Time `query:"day" timeLayout:"YYYY-MM-DD"` // want is not a layout
}

type sent struct {
	Count []int `timeLayout:"unix"` // want []int holds none
}

type shown struct {
	At *time.Time `timeLayout:"iso"` // want timeLayout:"iso" is not a layout
}

func (*Warned) Do(times, mvc.Body[sent]) []shown { return nil }

type Prices struct {
	mvc.RestController

	_ mvc.Get `path:"/prices" handler:"Find"`
}

type prices struct {
	Name  string  `query:"name" localized:"true"`    // want applies to integers, floats and decimals, not to string
	Price float64 `query:"price" localized:"yes"`    // want the tag localized is "yes"
	Rate  float64 `header:"X-Rate" localized:"true"` // want this comes from the header
}

func (*Prices) Find(prices) {}
