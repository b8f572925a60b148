package bodies_test

import (
	"encoding/xml"
	"math/big"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// decimal is laid out as the decimal types of other modules are.
type decimal struct {
	digits   *big.Int
	exponent int32
}

func (d *decimal) UnmarshalText([]byte) error {
	d.digits, d.exponent = new(big.Int), 0
	return nil
}

// amount is a decimal with methods for each format.
type amount struct{ decimal }

func (*amount) UnmarshalJSON([]byte) error                            { return nil }
func (*amount) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error { return d.Skip() }
func (*amount) UnmarshalXMLAttr(xml.Attr) error                       { return nil }

type holds[T any] struct {
	V T `json:"v" xml:"v"`
	A T `json:"-" xml:"a,attr"`
}

type everySource[T any] struct {
	Path   T   `path:"v"`
	Query  T   `query:"v"`
	List   []T `query:"list"`
	Form   T   `form:"f"`
	Header T   `header:"V"`
	Cookie T   `cookie:"v"`
}

type takesBoth[T any] struct {
	mvc.RestController
	apptest.Keeper[mvc.Body[T]]

	_ mvc.Post `handler:"Take" consumes:"application/json application/xml"`
}

func takingBoth[T any](t *testing.T, components ...any) apptest.Endpoint[mvc.Body[T]] {
	t.Helper()
	return apptest.Mount(t, mvc.Config{}, "/x", &takesBoth[T]{}, components...)
}

// wantEverywhere sends a number from each source. An empty message means that it is taken.
func wantEverywhere[T any](t *testing.T, number, quote, message string, components ...any) {
	t.Helper()
	status := 400
	if message == "" {
		status = 204
	}
	escaped := url.QueryEscape(number)
	keys := apptest.Mount(t, mvc.Config{}, "/x/{v}", &apptest.Takes[everySource[T]]{}, components...)
	for _, r := range []apptest.Request{
		apptest.Get("/x/" + url.PathEscape(number)),
		apptest.Get("/x/1?v=" + escaped),
		apptest.Get("/x/1?list=1&list=" + escaped),
		apptest.Form("f=" + escaped).To("/x/1"),
		apptest.Get("/x/1", mvctest.Header("V", number)),
		apptest.Get("/x/1", mvctest.Header("Cookie", "v="+number)),
	} {
		keys.Fails(r, status, message)
	}
	asJSON := apptest.JSON(`{"v":` + quote + number + quote + "}")
	body := takingBoth[holds[T]](t)
	body.Fails(asJSON, status, message)
	body.Fails(apptest.XML("<r><v>"+number+"</v></r>"), status, message)
	body.Fails(apptest.XML(`<r a="`+number+`"/>`), status, message)
	takingBoth[holds[T]](t, standardJSON{}).Fails(asJSON, status, message)
}

func TestABigNumberHasALimitedLength(t *testing.T) {
	for digits, message := range map[int]string{10_000: "", 10_001: "must be a number of at most 10000 characters"} {
		number := strings.Repeat("7", digits)
		wantEverywhere[*big.Int](t, number, "", message)
		wantEverywhere[*big.Float](t, number, `"`, message)
		wantEverywhere[*big.Rat](t, number, `"`, message)
		wantEverywhere[decimal](t, number, `"`, message)
		wantEverywhere[amount](t, number, "", message)
		wantEverywhere[mvc.Optional[decimal]](t, number, `"`, message, mvc.Convert(func(string) (decimal, error) { return decimal{}, nil }))
	}
}

func TestABigNumberHasALimitedExponent(t *testing.T) {
	const message = "must have an exponent from -1000 to 1000"
	for number, message := range map[string]string{
		"1e1000": "", "1e-0001000": "", "0x1e9999": "", "0x1p-1074": "",
		"1e1001": message, "1.5E-999999": message, "1e+1_000_000": message, "1e99999999999999999999": message,
		"0x1p9999999": "must have a binary exponent from -4000 to 4000",
	} {
		wantEverywhere[*big.Float](t, number, `"`, message)
		wantEverywhere[*big.Rat](t, number, `"`, message)
	}
	wantEverywhere[decimal](t, "1e999999999", `"`, message)
	wantEverywhere[amount](t, "1e999999999", `"`, message)
	takingBoth[holds[*big.Rat]](t).Fails(apptest.JSON(`{"v":"1\u00659999"}`), 400, message)
}

// certificate holds a big number, but is none.
type certificate struct {
	Serial *big.Int
	Text   string
}

func (*certificate) UnmarshalText([]byte) error { return nil }

func TestOtherLongTextIsNoNumber(t *testing.T) {
	wantEverywhere[certificate](t, strings.Repeat("7", 10_001), `"`, "")
}
