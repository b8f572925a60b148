package argresolve_test

import (
	"errors"
	"math/big"
	"net/netip"
	"net/url"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type everySource[T any] struct {
	Path   T `path:"v"`
	Matrix T `matrix:"m"`
	Query  T `query:"q"`
	Header T `header:"X-H"`
	Cookie T `cookie:"c"`
	Form   T `form:"f"`
}

type everyWrapper[T any] struct {
	Pointer  *T              `form:"p"`
	Optional mvc.Optional[T] `form:"o"`
	List     []T             `form:"l"`
	Map      map[string]T    `form:"m"`
}

func everywhere(text string) apptest.Request {
	inPath, inQuery := url.PathEscape(text), url.QueryEscape(text)
	r := apptest.Post(apptest.FormType, "f="+inQuery, mvctest.Header("X-H", text), mvctest.Cookie("c", inPath))
	r.Target = "/" + inPath + ";m=" + inPath + "?q=" + inQuery
	return r
}

func wrapped(text string) apptest.Request {
	return apptest.Form(url.Values{"p": {text}, "o": {text}, "l": {text, text}, "m[k]": {text}}.Encode())
}

// converts holds one type against every source and every wrapper.
func converts[T any](t *testing.T, good map[string]T, bad ...string) {
	t.Helper()
	sources, wrappers := takingAt[everySource[T]](t, "/{v}", convertPoint()), apptest.Taking[everyWrapper[T]](t, convertPoint())
	parameter := takingAt[T](t, "/{v}", convertPoint())
	for text, v := range good {
		sources.Binds(everywhere(text), everySource[T]{v, v, v, v, v, v})
		wrappers.Binds(wrapped(text), everyWrapper[T]{&v, mvc.Some(v), []T{v, v}, map[string]T{"k": v}})
		parameter.Binds(apptest.Get("/"+url.PathEscape(text)), v)
	}
	for _, text := range bad {
		sources.Refuses(everywhere(text), "400 path v type; matrix m type; query q type; header X-H type; cookie c type; form f type")
		wrappers.Refuses(wrapped(text), "400 form p type; form o type; form l type; form m[k] type")
		parameter.Refuses(apptest.Get("/"+url.PathEscape(text)), "400 path v type")
	}
}

func TestNumbersAndText(t *testing.T) {
	type level int
	converts(t, map[string]string{"a b": "a b", "é/+%": "é/+%", "Paris, TX": "Paris, TX"})
	converts(t, map[string]int{"7": 7, "-7": -7, "+7": 7, "010": 10}, "0x10", "1_000", "1.0", "1e3", "1 2", "1,2", "9223372036854775808")
	converts(t, map[string]int8{"-128": -128}, "128")
	converts(t, map[string]uint32{"+1": 1}, "-1", "5000000000")
	converts(t, map[string]level{"3": 3}, "high")
	converts(t, map[string]float64{"1.5": 1.5, "1e3": 1000}, "NaN", "Inf", "-infinity", "0x1p2", "1,5", "1e999")
	converts(t, map[string]float32{"0.5": 0.5}, "1e39")
	converts(t, map[string]bool{"true": true, "on": true, "ON": true, "yes": true, "1": true, "false": false, "off": false, "No": false, "0": false}, "t", "2")
	converts(t, map[string]time.Duration{"5s": 5 * time.Second, "0": 0}, "5")
}

func TestTypesThatReadThemselves(t *testing.T) {
	converts(t, map[string]pairID{"ab": {'a', 'b'}}, "abc")
	converts(t, map[string]shout{"hey": "HEY"})
	converts(t, map[string]netip.Addr{"192.0.2.1": netip.MustParseAddr("192.0.2.1")}, "host")
	converts(t, map[string]point{"1:2": {"1", "2"}}, "12")
	takingAt[*big.Int](t, "/{v}").Binds(apptest.Get("/12"), big.NewInt(12))

	type pointers struct {
		Big    *big.Int   `query:"big"`
		Bigs   []*big.Int `query:"bigs"`
		Shouts []*shout   `query:"shouts"`
	}
	e := apptest.Taking[pointers](t)
	e.Binds(apptest.Query("big=5&bigs=1&bigs=&shouts=a"), pointers{big.NewInt(5), []*big.Int{big.NewInt(1), nil}, []*shout{new(shout("A"))}})
	e.Binds(apptest.Query("big="), pointers{})
	e.Refuses(apptest.Query("big=x"), "400 query big type")
}

func TestBytesAreText(t *testing.T) {
	type blob []byte
	type fields struct {
		Plain []byte `query:"a"`
		Named blob   `query:"b"`
	}
	apptest.Taking[fields](t).Binds(apptest.Query("a=12&b=xy"), fields{[]byte("12"), blob("xy")})
}

func TestTimes(t *testing.T) {
	converts(t, map[string]time.Time{
		"2026-03-04":                    utc(2026, 3, 4, 0, 0, 0),
		"2026-03-04T09:30":              utc(2026, 3, 4, 9, 30, 0),
		"2026-03-04 09:30:15":           utc(2026, 3, 4, 9, 30, 15),
		"2026-03-04t09:30:15z":          utc(2026, 3, 4, 9, 30, 15),
		"2026-03-04T09:30:15.5":         utc(2026, 3, 4, 9, 30, 15).Add(time.Second / 2),
		"2026-03":                       utc(2026, 3, 1, 0, 0, 0),
		"2026-W10":                      utc(2026, 3, 2, 0, 0, 0),
		"09:30":                         utc(0, 1, 1, 9, 30, 0),
		"09:30:15":                      utc(0, 1, 1, 9, 30, 15),
		"Wed, 04 Mar 2026 09:30:00 GMT": utc(2026, 3, 4, 9, 30, 0),
	}, "04/03/2026", "2026-02-30", "2025-W53", "1772616600", "2026-03-04T", "today")

	type at struct {
		At time.Time `query:"at"`
	}
	e := apptest.Taking[at](t)
	for _, text := range []string{"2026-03-04T10:30:00%2B01:00", "2026-03-04T10:30:00+01:00", "2026-03-04T08:30-01:00", "2026-03-04T10:30:00%2B0100", "2026-03-04T09:30Z"} {
		if e.Send(apptest.Query("at=" + text)); !e.Got.At.Equal(utc(2026, 3, 4, 9, 30, 0)) {
			t.Errorf("%s is %v", text, e.Got.At)
		}
	}
}

func TestConvert(t *testing.T) {
	type fields struct {
		Day   *time.Time `query:"day"`
		Link  *url.URL   `query:"link"`
		Point point      `query:"point" default:"0:0"`
	}
	day := mvc.Convert(func(text string) (time.Time, error) { return time.Parse("02.01.2006", text) })
	e := apptest.Taking[fields](t, day, mvc.Convert(url.Parse), convertPoint())
	e.Binds(apptest.Query("day=04.03.2026&link=/a"), fields{new(utc(2026, 3, 4, 0, 0, 0)), &url.URL{Path: "/a"}, point{"0", "0"}})
	e.Binds(apptest.Query("day=&link=&point="), fields{Point: point{"0", "0"}})
	e.Refuses(apptest.Query("day=2026-03-04"), "400 query day type")
	e.Refuses(apptest.Query("day=x&point=gone"), "410")
	takingAt[point](t, "/{v}", convertPoint()).Refuses(apptest.Get("/gone"), "410")
	takingAt[point](t, "/{v}", convertPoint(), mvc.StatusFor(errNoPoint, 404)).Refuses(apptest.Get("/12"), "404")
}

type even int

func (n even) Validate() error {
	if n%2 != 0 {
		return errors.New("must be even")
	}
	return nil
}

func TestScalarsValidateThemselvesAsParametersToo(t *testing.T) {
	e := takingAt[even](t, "/{n}")
	e.Binds(apptest.Get("/2"), 2)
	e.Refuses(apptest.Get("/3"), "422 path n invalid")
}

type owners struct {
	mvc.RestController `path:"/owners/{owner}"`

	_ mvc.Get `path:"/pets/{pet}" handler:"Own"`
	_ mvc.Get `path:"/both/{pet}" handler:"Both" args:"pet owner"`
	_ mvc.Get `handler:"Own"`
}

func (*owners) Own(id int) int                   { return id }
func (*owners) Both(pet int, owner string) []any { return []any{pet, owner} }

func TestWhichVariableAScalarTakes(t *testing.T) {
	c := apptest.Serve(t, &owners{})
	c.Get("/owners/1").WantJSON(1)
	c.Get("/owners/1/pets/2").WantJSON(2)
	c.Get("/owners/a%2Fb/both/2").WantJSON(`[2, "a/b"]`)
	c.Get("/owners/1/both/x").WantStatus(400).WantFieldError("pet", "type")
	c.Get("/owners/%FF/both/2").WantStatus(400)
}
