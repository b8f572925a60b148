package argresolve_test

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func TestTickedBoxBeatsItsHiddenInput(t *testing.T) {
	type flat struct {
		Agree bool `form:"agree"`
	}
	type mixed struct {
		Pointer *bool              `query:"p"`
		Maybe   mvc.Optional[bool] `query:"o"`
		Rights  map[string]bool    `query:"rights"`
		List    []bool             `query:"list"`
	}
	e := apptest.Taking[flat](t)
	for form, want := range map[string]bool{
		"agree=0&agree=1": true, "agree=1&agree=0": true, "agree=&agree=on": true, "agree=false&agree=0": false, "agree=0": false,
	} {
		e.Binds(apptest.Form(form), flat{want})
	}
	e.Binds(parts(apptest.Part("name=agree", "0"), apptest.Part("name=agree", "1")), flat{true})
	e.Refuses(apptest.Form("agree=0&agree=perhaps"), "400 form agree type")
	apptest.Taking[mixed](t).Binds(apptest.Query("p=0&p=1&o=&o=0&rights[a]=0&rights[a]=1&list=0&list=1"),
		mixed{new(true), mvc.Some(false), map[string]bool{"a": true}, []bool{false, true}})

	p := pageOf(t, &desk{}, `{{(field "agree").Checked}} {{(field "rooms[0].smoke").Checked}}`)
	p.client.Post("/form", mvctest.Body(apptest.FormType, "agree=0&agree=1&rooms[0].smoke=0&rooms[0].smoke=1")).WantBody("true true")
}

func TestHeaderListSplitsAtCommas(t *testing.T) {
	type lists struct {
		IDs   []int        `header:"X-Ids"`
		Hops  []netip.Addr `header:"X-Hops"`
		Dates []time.Time  `header:"X-Dates"`
		Texts []string     `header:"X-Texts"`
	}
	e := apptest.Taking[lists](t)
	get := func(name, value string) apptest.Request { return apptest.Get("/x", mvctest.Header(name, value)) }
	e.Binds(get("X-Ids", "1, 2"), lists{IDs: []int{1, 2}})
	e.Binds(get("X-Ids", "1,, 2,"), lists{IDs: []int{1, 2}})
	e.Binds(get("X-Hops", "192.0.2.1, ::1"), lists{Hops: []netip.Addr{netip.MustParseAddr("192.0.2.1"), netip.IPv6Loopback()}})
	e.Binds(get("X-Dates", "Wed, 04 Mar 2026 09:30:00 GMT"), lists{Dates: []time.Time{utc(2026, 3, 4, 9, 30, 0)}})
	e.Binds(get("X-Dates", "2026-03-04, 2026-03-05"), lists{Dates: []time.Time{utc(2026, 3, 4, 0, 0, 0), utc(2026, 3, 5, 0, 0, 0)}})
	e.Binds(get("X-Texts", "a, b"), lists{Texts: []string{"a, b"}})
	e.Refuses(get("X-Ids", "1, x"), "400 header X-Ids type")
	e.Fails(get("X-Ids", strings.Repeat("1,", 100_000)), 400, "items (Config.MaxFormKeys)")
}
