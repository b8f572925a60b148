package conformance_test

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// uuid is an array with an UnmarshalText method.
type uuid [2]byte

func (u *uuid) UnmarshalText(text []byte) error {
	if len(text) != 2*len(u) {
		return errors.New("wrong length")
	}
	_, err := hex.Decode(u[:], text)
	return err
}

// shout is a string with an UnmarshalText method.
type shout string

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

type count int16

func blankSources[T any](t *testing.T) []source[T] {
	t.Helper()
	return append(keyedSources[T](t), xmlSource[T](t))
}

func TestBlankIsAbsent(t *testing.T) {
	reads(t, blankSources[*time.Time], nil, "", " ")
	reads(t, blankSources[time.Time], time.Time{}, "", " ")
	reads(t, blankSources[*int], nil, "", " ")
	reads(t, blankSources[*uint8], nil, "")
	reads(t, blankSources[*count], nil, "")
	reads(t, blankSources[*float64], nil, "")
	reads(t, blankSources[*bool], nil, "")
	reads(t, blankSources[*time.Duration], nil, "")
	reads(t, blankSources[*uuid], nil, "")
	reads(t, blankSources[*big.Int], nil, "")
	reads(t, blankSources[mvc.Optional[int]], mvc.Optional[int]{}, "")
	reads(t, keyedSources[[]*int], nil, "")
}

func TestBlankTextIsAValue(t *testing.T) {
	reads(t, blankSources[*string], new(""), "")
	reads(t, blankSources[mvc.Optional[string]], mvc.Some(""), "")
}

func TestBlankDoesNotPassForARequiredZero(t *testing.T) {
	type stock struct {
		Pointer  *int              `form:"p" validate:"required"`
		Optional mvc.Optional[int] `form:"o" validate:"required"`
		Plain    int               `form:"n" validate:"required"`
	}
	e := apptest.Taking[stock](t)
	for _, as := range asForms {
		e.Responds(as("p=&o=&n="), "422 p:required o:required n:required")
		e.Responds(as("p=0&o=0&n=0"), "422 n:required")
	}
}

func TestZeroIsAValueWhereAbsenceCanBeTold(t *testing.T) {
	type zeros struct {
		Stock *int                 `json:"stock" xml:"stock" validate:"required"`
		Price mvc.Optional[int]    `json:"price" xml:"price" validate:"required"`
		Sold  *bool                `json:"sold" xml:"sold" validate:"required"`
		Note  mvc.Optional[string] `json:"note" xml:"note" validate:"required"`
	}
	const missing = "422 stock:required price:required sold:required note:required"
	want := body(zeros{new(0), mvc.Some(0), new(false), mvc.Some("")})
	j, x := apptest.Taking[mvc.Body[zeros]](t), takingXML[zeros](t)
	j.Binds(apptest.JSON(`{"stock":0,"price":0,"sold":false,"note":""}`), want)
	j.Responds(apptest.JSON(`{}`), missing)
	j.Responds(apptest.JSON(`{"stock":null,"price":null,"sold":null,"note":null}`), missing)
	x.Binds(apptest.XML(`<r><stock>0</stock><price>0</price><sold>false</sold><note/></r>`), want)
	x.Responds(apptest.XML(`<r/>`), missing)
}

func TestDefaultsNeverBeatWhatWasSent(t *testing.T) {
	type settings struct {
		Notify bool   `form:"notify" json:"notify" xml:"notify" default:"true"`
		Limit  count  `form:"limit" json:"limit" xml:"limit" default:"5"`
		At     string `form:"at" json:"at" xml:"at" default:"12:30"`
	}
	type plain struct {
		Notify bool   `json:"notify" xml:"notify" default:"true"`
		Limit  count  `json:"limit" xml:"limit" default:"5"`
		At     string `json:"at" xml:"at" default:"12:30"`
	}
	e := apptest.Taking[settings](t)
	for _, as := range asForms {
		e.Binds(as("notify=false&limit=0&at="), settings{})
		e.Binds(as("other=1"), settings{true, 5, "12:30"})
	}
	rows := body([]plain{{}, {true, 5, "12:30"}})
	apptest.Taking[mvc.Body[[]plain]](t).Binds(apptest.JSON(`[{"notify":false,"limit":0,"at":""},{}]`), rows)
	takingXML[[]plain](t).Binds(apptest.XML(`<l><r><notify>false</notify><limit>0</limit><at/></r><r/></l>`), rows)

	type elsewhere struct {
		Header bool `header:"H" default:"true"`
		Cookie int  `cookie:"c" default:"5"`
		Matrix int  `matrix:"m" default:"5"`
	}
	others := apptest.Taking[elsewhere](t)
	others.Binds(apptest.Get("/x;m=0", header("H", "false"), header("Cookie", "c=0")), elsewhere{})
	others.Binds(apptest.Get("/x"), elsewhere{true, 5, 5})
}

func TestBoxes(t *testing.T) {
	reads(t, textSources[bool], true, "on", "ON", "yes", "true", "True", "1")
	reads(t, textSources[*bool], new(false), "off", "no", "false", "FALSE", "0")
	rejects(t, allSources[bool], "2", "maybe")
}

func TestBrowsersDates(t *testing.T) {
	morning := time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)
	reads(t, textSources[time.Time], morning, "2026-03-04T09:30", "2026-03-04T09:30:00", "2026-03-04T09:30:00.000Z", "2026-03-04 09:30")
	reads(t, textSources[*time.Time], new(time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)), "2026-03-02", "2026-W10")
	reads(t, keyedSources[[]time.Time], []time.Time{morning}, "2026-03-04T09:30")
	reads(t, allSources[time.Time], morning, "2026-03-04T09:30:00Z")
	rejects(t, allSources[time.Time], "04/03/2026", "2026-02-30", "2026-03-04T25:00", "1772616600", "Wednesday, 04-Mar-26 09:30:00 EST")
	reads(t, textSources[time.Time], morning, "Wed, 04 Mar 2026 09:30:00 GMT", "Wed Mar  4 09:30:00 2026")
}

func TestDurationsNeedAUnit(t *testing.T) {
	reads(t, textSources[time.Duration], 90*time.Second, "90s", "1m30s")
	rejects(t, textSources[time.Duration], "5")
}

func TestTypesThatReadThemselves(t *testing.T) {
	reads(t, allSources[uuid], uuid{0xab, 0xcd}, "abcd")
	reads(t, allSources[*uuid], &uuid{0xab, 0xcd}, "abcd")
	reads(t, allSources[mvc.Optional[uuid]], mvc.Some(uuid{0xab, 0xcd}), "abcd")
	reads(t, allSources[shout], "HEY", "hey")
	reads(t, allSources[net.IP], net.ParseIP("192.0.2.1"), "192.0.2.1")
	reads(t, allSources[netip.Addr], netip.MustParseAddr("2001:db8::1"), "2001:db8::1")
	reads(t, blankSources[[]uuid], []uuid{{0xab, 0xcd}}, "abcd")
	reads(t, blankSources[[]shout], []shout{"HEY"}, "hey")
	reads(t, blankSources[[]*count], []*count{new(count(7))}, "7")
	rejects(t, allSources[uuid], "abc", "wxyz")

	apptest.Taking[inForm[map[uuid]shout]](t).Binds(apptest.Form("v[abcd]=hey"), inForm[map[uuid]shout]{map[uuid]shout{{0xab, 0xcd}: "HEY"}})
	apptest.Taking[mvc.Body[map[uuid][]shout]](t).Binds(apptest.JSON(`{"abcd":["hey"]}`), body(map[uuid][]shout{{0xab, 0xcd}: {"HEY"}}))
}

func TestNumbersNeitherWrapNorRound(t *testing.T) {
	reads(t, allSources[int64], math.MinInt64, "-9223372036854775808")
	reads(t, allSources[int64], 1<<53+1, "9007199254740993")
	reads(t, allSources[uint64], math.MaxUint64, "18446744073709551615")
	reads(t, textSources[int], 10, "010", "+10")
	rejects(t, allSources[int8], "128", "-129")
	rejects(t, allSources[count], "32768")
	rejects(t, allSources[int32], "5000000000", "2147483648")
	rejects(t, allSources[uint32], "5000000000", "4294967296", "-1")
	rejects(t, allSources[int64], "21000000000000000000", "9223372036854775808", "1.5", "0x10", "1_000", "1,000", "１")
	rejects(t, allSources[uint64], "18446744073709551616")
	reads(t, textSources[json.Number], "1e999", "1e999")
	rejects(t, textSources[json.Number], "abc")
	rejects(t, allSources[float32], "1e39")
	rejects(t, allSources[float64], "1e999", "NaN", "Inf", "-Infinity", "1,5", "0x1p4", "1_0")
}

func TestTextArrivesAsItWasSent(t *testing.T) {
	for _, text := range []string{"a;b", "a,b", "a+b c", "a&b=c", "100%", "%41", `"quoted" \ 'text'`, "O'Neil <Jr>", "Zoë 東京 😀", "a/b?c#d", "null", "${HOME}"} {
		reads(t, allSources[string], text, text)
	}
}

func TestALoneValueIsNotSplit(t *testing.T) {
	reads(t, blankSources[[]string], []string{"Paris, TX"}, "Paris, TX")
	rejects(t, func(t *testing.T) []source[[]int] {
		return slices.DeleteFunc(keyedSources[[]int](t), func(s source[[]int]) bool { return s.name == "header" }) // a list by HTTP's grammar
	}, "1,2")
	type split struct {
		IDs   []int    `query:"id" split:","`
		Hints []string `header:"Hint" split:","`
	}
	apptest.Taking[split](t).Binds(apptest.Get("/x?id=1,2&id=3", header("Hint", "a, b"), header("Hint", "c")), split{[]int{1, 2, 3}, []string{"a", "b", "c"}})
}

func TestBytesThatAreNotTextAreRefused(t *testing.T) {
	for _, s := range append(textSources[string](t), xmlSource[string](t)) {
		if s.name == "cookie" || s.name == "header" {
			continue // a cookie's escapes may be its text, and a header may be Latin-1
		}
		if got, res := s.send("caf\xe9"); res.Status != 400 {
			t.Errorf("the %s: got %q, %d", s.name, got, res.Status)
		}
	}
	apptest.Taking[mvc.Body[string]](t).Responds(apptest.JSON("\"caf\xe9\""), "400")
	apptest.Taking[inCookie[string]](t).Responds(apptest.Get("/x", header("Cookie", "v=caf\xe9")), "400 v:type")
}

func TestHeadersAreUTF8OrElseLatin1(t *testing.T) {
	r := apptest.Get("/x", header("V", "caf\xe9"), header("V", "東京"))
	apptest.Taking[inHeader[string]](t).Binds(r, inHeader[string]{"café"})
	apptest.Taking[inHeader[[]string]](t).Binds(r, inHeader[[]string]{[]string{"café", "東京"}})
	apptest.Taking[inHeader[[]byte]](t).Binds(r, inHeader[[]byte]{[]byte("caf\xe9")})
}

func TestCookiesAsScriptsStoreThem(t *testing.T) {
	e := apptest.Taking[inCookie[string]](t)
	for line, want := range map[string]string{
		`v={"a":[1,2]}`:                          `{"a":[1,2]}`,
		`v=Zoë`:                                  "Zoë",
		`v=C:\temp`:                              `C:\temp`,
		`v="a b"`:                                "a b",
		`v=YQ==`:                                 "YQ==",
		`v=50%`:                                  "50%",
		`bad name="; ;novalue; v = 1 ;v=2`:       "1",
		`V=1; vv=2`:                              "",
		strings.Repeat("a=1; ", 4000) + "v=last": "last",
	} {
		e.Binds(apptest.Get("/x", header("Cookie", line)), inCookie[string]{want})
	}
	apptest.Taking[inCookie[[]int]](t).Binds(apptest.Get("/x", header("Cookie", "v=1"), header("Cookie", "v=2")), inCookie[[]int]{[]int{1, 2}})
}
