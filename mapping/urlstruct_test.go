package mapping_test

import (
	"database/sql"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"net/url"
	"reflect"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type paging struct {
	Page int `query:"page"`
}

type priceRange struct {
	Low  float64 `query:"low"`
	High *int    `query:"high"`
}

type search struct {
	paging
	Text    string            `query:"q,omitempty"`
	Open    bool              `query:"open"`
	Closed  *bool             `query:"closed"`
	Tags    []string          `query:"tag"`
	IDs     []int             `query:"ids" split:","`
	Words   []string          `query:"words" split:"|"`
	Day     time.Time         `query:"day" timeLayout:"02.01.2006"`
	At      time.Time         `query:"at"`
	Wait    time.Duration     `query:"wait"`
	Month   time.Month        `query:"month"`
	Peer    netip.Addr        `query:"peer"`
	Owner   mvc.Optional[int] `query:"owner"`
	Rank    sql.NullInt64     `query:"rank"`
	Price   priceRange        `query:"price"`
	Ranges  []priceRange      `query:"ranges"`
	Labels  map[string]string `query:"labels"`
	Skipped string            `query:"-"`
	Token   string            `header:"X-Token"`
	Plain   string
}

type searches struct {
	mvc.RestController

	_ mvc.Get `path:"/search" handler:"Search" name:"search"`
	_ mvc.Get `path:"/link" handler:"Link"`

	args []any
	got  search
}

func (c *searches) Search(s search) { c.got = s }

func (c *searches) Link(x *mvc.Exchange) string {
	link, err := x.URL("search", c.args...)
	if err != nil {
		return err.Error()
	}
	return link
}

func TestURLOfAStruct(t *testing.T) {
	type node struct {
		Next *node `query:"next"`
	}
	circle := new(node)
	circle.Next = circle
	type defaults struct {
		Size  int      `query:"size" default:"20"`
		Kinds []string `query:"kind" default:"all"`
	}
	const failure = `mvc: URL of route "search": `
	controller := &searches{}
	c := apptest.Serve(t, controller)
	for _, row := range []struct {
		args []any
		want string
	}{
		{[]any{search{Skipped: "a", Token: "secret", Plain: "a", Tags: []string{}}}, "/search"},
		{[]any{(*search)(nil)}, "/search"},
		{[]any{&search{paging: paging{2}, Text: "a&b=#", Closed: new(false)}}, "/search?closed=false&page=2&q=a%26b%3D%23"},
		{[]any{search{Tags: []string{"a", "b"}, IDs: []int{1, 2}}}, "/search?ids=1%2C2&tag=a&tag=b"},
		{[]any{search{Day: time.Date(2026, 3, 24, 0, 0, 0, 0, time.UTC), Owner: mvc.Null[int]()}}, "/search?_owner=&day=24.03.2026"},
		{[]any{defaults{Kinds: []string{}}}, "/search?_kind="},
		{[]any{"page", 3, search{paging: paging{2}, Text: "a"}}, "/search?page=3&q=a"},
		{[]any{url.Values{"q": nil, "x": {"1"}}, search{Text: "a"}}, "/search?x=1"},

		{[]any{search{Words: []string{"a|b"}}}, failure + `"words": the item "a|b" has the separator "|", so it would be read as several`},
		{[]any{search{Labels: map[string]string{"a]": ""}}}, failure + `"labels": the map's key "a]" has a ], which would end it`},
		{[]any{search{}, "page", 2}, failure + "the values after the path's must be pairs of key and value, or one url.Values, and then at most one struct with query tags"},
		{[]any{struct{ Page int }{2}}, failure + "the values after the path's must be pairs of key and value, or one url.Values, and then at most one struct with query tags"},
	} {
		controller.args = row.args
		c.Get("/link").WantBody(row.want)
	}
	controller.args = []any{circle}
	c.Get("/link").WantBodyContains("or holds itself")
}

func TestAStructsURLBindsBackToIt(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4)) //nolint:gosec // the test must repeat
	text := func() string { return oneOf(random, "", "a", "a b+c", "&=#?%;,", "é.[", " x ") }
	prices := func() priceRange {
		return priceRange{oneOf(random, 0, -1.5, 1e21), oneOf(random, nil, new(0), new(7))}
	}
	controller := &searches{}
	c := apptest.Serve(t, controller)
	for range 500 {
		want := search{
			paging: paging{random.IntN(3)},
			Text:   text(),
			Open:   oneOf(random, false, true),
			Closed: oneOf(random, nil, new(false), new(true)),
			Tags:   oneOf(random, nil, []string{text()}, []string{text(), text()}),
			IDs:    oneOf(random, nil, []int{0}, []int{-1, 0, 2}),
			Day:    oneOf(random, time.Time{}, time.Date(2026, 3, 24, 0, 0, 0, 0, time.UTC)),
			At:     oneOf(random, time.Time{}, time.Date(2026, 3, 24, 9, 30, 1, 5, time.UTC)),
			Wait:   oneOf(random, 0, 90*time.Second),
			Month:  oneOf(random, 0, time.March),
			Peer:   oneOf(random, netip.Addr{}, netip.IPv6Loopback()),
			Owner:  oneOf(random, mvc.Optional[int]{}, mvc.Null[int](), mvc.Some(0), mvc.Some(7)),
			Rank:   oneOf(random, sql.NullInt64{}, sql.NullInt64{Valid: true}, sql.NullInt64{Int64: 7, Valid: true}),
			Price:  prices(),
			Ranges: oneOf(random, nil, []priceRange{prices()}, []priceRange{prices(), prices()}),
			Labels: oneOf(random, nil, map[string]string{"k" + text(): text()}),
		}
		controller.args = []any{want}
		link := c.Get("/link").Body
		c.Get(link).WantStatus(http.StatusNoContent)
		if !reflect.DeepEqual(controller.got, want) {
			t.Fatalf("%s\n got %+v\nwant %+v", link, controller.got, want)
		}
	}
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }
