package argresolve_test

import (
	"errors"
	"fmt"
	"html"
	"mime/multipart"
	"net/url"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"
	_ "time/tzdata"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

type (
	booking struct {
		Name    string                `form:"name" validate:"max=5"`
		Guests  int                   `form:"guests" default:"2"`
		Price   *float64              `form:"price"`
		Note    mvc.Optional[string]  `form:"note"`
		Agree   bool                  `form:"agree"`
		Extras  []string              `form:"extras" validate:"dive,max=5"`
		Ages    []int                 `form:"ages"`
		Labels  []string              `form:"labels" split:","`
		At      time.Time             `form:"at"`
		Stay    time.Duration         `form:"stay"`
		Board   board                 `form:"board"`
		Site    *url.URL              `form:"site"`
		Photo   *multipart.FileHeader `form:"photo"`
		Rooms   []bookedRoom          `form:"rooms"`
		ByFloor map[int]bookedRoom    `form:"floors"`
		Back    string                `query:"back"`
	}
	bookedRoom struct {
		Kind  string      `form:"kind" validate:"required"`
		Smoke bool        `form:"smoke"`
		Beds  []bookedBed `form:"beds"`
	}
	bookedBed struct {
		Size int `form:"size" validate:"max=9"`
	}
	// board is read by a mvc.Convert, and has only String to be written by.
	board int
)

var boards = []string{"none", "half", "full"}

func (b board) String() string { return boards[b] }

// desk shows the view "form" with the dot that its test chooses.
type desk struct {
	mvc.Controller

	_ mvc.Route            `path:"/form" handler:"Form" view:"form"`
	_ mvc.Post             `path:"/edit" handler:"Edit" view:"form"`
	_ mvc.Post             `path:"/plain" handler:"Plain"`
	_ mvc.Post             `path:"/forward" handler:"Forward"`
	_ mvc.Route            `path:"/search" handler:"Search" view:"form"`
	_ mvc.Route            `path:"/other" handler:"Other" view:"form"`
	_ mvc.Get              `path:"/own" handler:"Own" view:"form"`
	_ mvc.ExceptionHandler `handler:"Invalid" view:"form"`

	dot    any
	loaded booking
	then   func(*booking, *mvc.BindingResult) error
}

func (d *desk) Form(in *booking, result *mvc.BindingResult) (mvc.ModelAndView, error) {
	if d.then != nil {
		return mvc.ModelAndView{}, d.then(in, result)
	}
	return mvc.ModelAndView{Data: d.dot}, nil
}

func (d *desk) Edit(x *mvc.Exchange) error {
	loaded := d.loaded
	_, err := x.Bind(&loaded)
	return err
}

func (*desk) Plain(booking) string   { return "redirect:/" }
func (*desk) Forward(booking) string { return "forward:/other" }
func (*desk) Other(bookedBed)        {}
func (*desk) Invalid(*mvc.BindError) {}

func (*desk) Search(model mvc.Model, in struct {
	Name string `query:"name"`
}) {
	model["found"] = in.Name
}

func (*desk) Own(model mvc.Model, tag language.Tag, zone *time.Location) {
	model["locale"] = fmt.Sprint(tag, " ", zone)
}

// page is an application whose one view is a template, for a user in New York.
type page struct {
	t      *testing.T
	client *mvctest.Client
}

func pageOf(t *testing.T, d *desk, text string) page {
	t.Helper()
	return page{t, apptest.Serve(t, d, mvc.Convert(url.Parse),
		mvc.Convert(func(text string) (board, error) {
			if i := slices.Index(boards, text); i >= 0 {
				return board(i), nil
			}
			return 0, errors.ErrUnsupported
		}),
		render.Templates(fstest.MapFS{"form.html": {Data: []byte(text)}}),
		i18n.Cookie("lang", i18n.DefaultZone(zoneOf(t, "America/New_York"))),
		i18n.Messages(fstest.MapFS{
			"messages.properties":    {Data: []byte("max=max {0}\nrequired=needed\ntype=unreadable\ntaken=taken\nfull=no room")},
			"messages_de.properties": {Data: []byte("max=höchstens {0}\nmax.name=zu lang\ntaken=vergeben")},
		}, language.English),
	)}
}

func zoneOf(t *testing.T, name string) *time.Location {
	t.Helper()
	zone, err := time.LoadLocation(name)
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

// fields is a template that shows each name as its values and its errors.
func fields(names ...string) string {
	var parts []string
	for _, name := range names {
		parts = append(parts, fmt.Sprintf(`{{with field %q}}{{.Values}}{{range .Errors}}!{{.}}{{end}}{{end}}`, name))
	}
	return strings.Join(parts, " ")
}

func (p page) shows(target, form, want string, options ...mvctest.Option) {
	p.t.Helper()
	p.is(p.client.Post(target, append([]mvctest.Option{mvctest.Body(apptest.FormType, form)}, options...)...), want)
}

func (p page) is(res *mvctest.Response, want string) {
	p.t.Helper()
	if got := html.UnescapeString(res.Body); got != want {
		p.t.Errorf("%d\n got %s\nwant %s", res.Status, got, want)
	}
}

func TestFieldShowsWhatWasTyped(t *testing.T) {
	p := pageOf(t, &desk{}, fields("name", "guests", "price", "at", "back", "unbound"))
	p.shows("/form", "name=Adelaide&guests=two&price=1.50&at=soon&unbound=x", "[Adelaide]!max 5 [two]!unreadable [1.50] [soon]!unreadable [] [x]")
	p.shows("/form", "name=&guests=&price=", "[] [] [] [] [] []")
	p.shows("/form?name=query&back=/a", "back=/b", "[] [2] [] [] [/a] []")
	p.shows("/form", "name=%ff", "[]!unreadable [2] [] [] [] []")
	p.is(p.client.Get("/form?name=Ada"), "[Ada] [2] [] [] [] []")

	pageOf(t, &desk{}, `<input value="{{(field "name").Value}}">`).client.
		Post("/form", mvctest.Form(url.Values{"name": {`"><b>`}})).WantBody(`<input value="&#34;&gt;&lt;b&gt;">`)
}

func TestFieldOfAMultipartForm(t *testing.T) {
	p := pageOf(t, &desk{}, fields("name", "extras", "photo"))
	p.is(p.client.Post("/form", mvctest.Multipart(url.Values{"name": {"1+1%"}, "extras": {"a", "b"}}, mvctest.File{Field: "photo", Name: "a.png", Content: "x"})),
		"[1+1%] [a b] []")
}

func TestFieldSpellsTheFormsOwnValues(t *testing.T) {
	stored := booking{
		Name: "Ada", Price: new(1e7), Note: mvc.Some("late"), Agree: true, Ages: []int{4, 9}, Stay: 90 * time.Minute,
		Board: 1, Site: &url.URL{Scheme: "https", Host: "example.com"}, ByFloor: map[int]bookedRoom{3: {Kind: "suite"}},
	}
	text := fields("name", "price", "note", "agree", "ages", "ages[1]", "stay", "board", "site", "floors[3].kind", "floors[4].kind", "rooms[0].kind", "at")
	type wrapper struct {
		Title string
		Form  *booking `json:"form"`
	}
	for _, dot := range []any{stored, &stored, wrapper{Form: &stored}, struct{ Form any }{stored}, mvc.Model{"a": nil, "form": stored}, map[string]any{"form": &stored}} {
		pageOf(t, &desk{dot: dot}, text).shows("/form", "", "[Ada] [10000000] [late] [true] [4 9] [9] [1h30m0s] [half] [https://example.com] [suite] [] [] []")
	}
	pageOf(t, &desk{dot: stored}, `{{(field "board").Has .Board}}`).shows("/form", "", "true")
}

func TestBoxesAndGroups(t *testing.T) {
	stored := booking{Agree: true, Extras: []string{"spa"}, Ages: []int{4}}
	const text = `{{(field "agree").Checked}} {{(field "agree").Has false}} {{(field "extras").Has "spa"}} {{(field "extras").Has "gym"}} {{(field "ages").Has 4}}`
	for target, d := range map[string]*desk{"/form": {dot: stored}, "/edit": {loaded: stored}} {
		p := pageOf(t, d, text)
		p.shows(target, "", "true false true false true")
		p.shows(target, "_agree=&_extras=&_ages=", "false false false false false")
		p.shows(target, "_agree=&agree=on&_extras=&extras[]=gym&ages=5&ages=4", "true false false true true")
		p.shows(target, "agree=no", "false true true false true")
	}
}

func TestListsOfScalars(t *testing.T) {
	p := pageOf(t, &desk{}, fields("ages", "ages[1]", "extras", "extras[1]"))
	p.shows("/form", "ages=4&ages=x&extras=spa&extras=massage", "[4 x]!unreadable [x] [spa massage]!max 5 [massage]!max 5")
	p.shows("/form", "ages[3]=4&ages[7]=x&extras[1]=massage", "[4 x]!unreadable [x]!unreadable [massage]!max 5 []")

	p = pageOf(t, &desk{dot: booking{Labels: []string{"a", "b"}}}, `{{with field "labels"}}{{.Value}} {{.Has "b"}}{{end}}`)
	p.shows("/form", "", "a,b true")
	p.shows("/form", "labels=c,+b", "c, b true")
}

func TestRowsAreShownByTheirBoundPositions(t *testing.T) {
	p := pageOf(t, &desk{}, fields("rooms[0].kind", "rooms[1].kind", "rooms[2].kind", "rooms[1].beds[0].size", "rooms.1.beds.1.size"))
	const want = "[twin] []!needed [] [10]!max 9 [x]!unreadable"
	p.shows("/form", "rooms[1].kind=twin&rooms[2].kind=&rooms[2].beds[1].size=10&rooms[2].beds[5].size=x", want)
	p.shows("/form", "rooms[2][beds][5][size]=x&rooms[2][beds][1][size]=10&rooms[01][kind]=twin", want)
	p.shows("/plain", "rooms.7.kind=twin&rooms.80.beds.0.size=10&rooms.80.beds.2.size=x", want)

	pageOf(t, &desk{}, fields("floors[0].kind", "floors[5].kind", "floors[5].beds[0].size")).
		shows("/form", "floors[0].kind=a&floors.5.kind=b&floors[5].beds[3].size=x", "[a] [b] [x]!unreadable")
}

func TestRowThatTheHandlerAddsHasNothingOfAnother(t *testing.T) {
	d := &desk{then: func(in *booking, result *mvc.BindingResult) error {
		in.Rooms = append(in.Rooms, bookedRoom{Kind: "new"})
		result.Reject("rooms[1].smoke", "full")
		return nil
	}}
	pageOf(t, d, fields("rooms[0].kind", "rooms[0].smoke", "rooms[1].kind", "rooms[1].smoke")).
		shows("/form", "rooms[1].kind=&rooms[1].smoke=on", "[]!needed [on] [new] [false]!no room")
}

func TestRejections(t *testing.T) {
	reject := func(_ *booking, result *mvc.BindingResult) error {
		result.Reject("", "full")
		result.Reject("name", "taken")
		result.Reject("rooms[1].kind", "taken")
		return nil
	}
	const sent = "name=Adelaide&rooms[1].kind=a&rooms[4].kind=b"
	text := fields("", "name", "rooms[0].kind", "rooms[1].kind")
	for _, then := range []func(*booking, *mvc.BindingResult) error{
		reject,
		func(in *booking, result *mvc.BindingResult) error {
			return errors.Join(reject(in, result), mvc.Invalid(result.Errors()...))
		},
		func(*booking, *mvc.BindingResult) error {
			return mvc.Invalid(mvc.FieldError{Code: "full"}, mvc.FieldError{Field: "name", Code: "taken"}, mvc.FieldError{Field: "rooms[1].kind", Code: "taken"})
		},
	} {
		p := pageOf(t, &desk{then: then}, text)
		p.shows("/form", sent, "[]!no room [Adelaide]!max 5!taken [a] [b]!taken")
		p.shows("/form", sent, "[]!no room [Adelaide]!zu lang!vergeben [a] [b]!vergeben", mvctest.Header("Accept-Language", "de"))
	}
}

func TestTimesAreShownInTheUsersZone(t *testing.T) {
	const text = `{{with field "at"}}{{.Value}} {{.Time "2006-01-02T15:04"}}{{end}}`
	for at, want := range map[time.Time]string{
		utc(2026, 3, 4, 14, 30, 0): "2026-03-04T09:30 2026-03-04T09:30",
		utc(2026, 3, 4, 14, 30, 5): "2026-03-04T09:30:05 2026-03-04T09:30",
		utc(2026, 7, 4, 4, 0, 0):   "2026-07-04 2026-07-04T00:00",
		utc(0, 1, 1, 0, 30, 0):     "00:30 0000-01-01T00:30",
		utc(0, 1, 1, 9, 30, 15):    "09:30:15 0000-01-01T09:30",
		{}:                         " ",
	} {
		p := pageOf(t, &desk{dot: booking{At: at}}, text)
		p.shows("/form", "", want)
		p.shows("/form", "at=2026-02-30", "2026-02-30 2026-02-30")
	}
}

func TestTimesAreReadInTheUsersZone(t *testing.T) {
	type when struct {
		At time.Time `form:"at"`
	}
	for _, c := range []struct{ zone, text, want string }{
		{"America/New_York", "2026-03-04T09:30", "2026-03-04T09:30:00-05:00"},
		{"America/New_York", "2026-07-04", "2026-07-04T00:00:00-04:00"},
		{"America/New_York", "2026-W10", "2026-03-02T00:00:00-05:00"},
		{"America/New_York", "2026-03-04T09:30Z", "2026-03-04T09:30:00Z"},
		{"America/New_York", "2026-03-08T02:30", "2026-03-08T03:30:00-04:00"},
		{"Europe/Berlin", "2026-03-29T02:30", "2026-03-29T03:30:00+02:00"},
		{"America/Sao_Paulo", "2018-11-04", "2018-11-04T01:00:00-02:00"},
	} {
		e := apptest.Taking[when](t, i18n.Fixed(language.English, i18n.DefaultZone(zoneOf(t, c.zone))))
		e.Send(apptest.Form("at=" + c.text)).WantStatus(204)
		if got := e.Got.At.Format(time.RFC3339); got != c.want {
			t.Errorf("%s in %s is %s, want %s", c.text, c.zone, got, c.want)
		}
	}
}

func TestEditingALoadedRecord(t *testing.T) {
	d := &desk{loaded: booking{Name: "Ada", Guests: 4, Price: new(9.5), Agree: true}}
	p := pageOf(t, d, `{{.Name}} {{.Guests}} {{.Price}} {{.Agree}} `+fields("name", "guests", "price"))
	p.shows("/edit", "", "Ada 4 9.5 true [Ada] [4] [9.5]")
	p.shows("/edit", "name=&guests=&price=&_price=&_agree=", " 4 <nil> false [] [] []")
	p.shows("/edit", "guests=x", "Ada 4 9.5 true [Ada] [x]!unreadable [9.5]")
}

func TestDefaultDot(t *testing.T) {
	p := pageOf(t, &desk{}, `{{printf "%T" .}} {{attr "found"}}{{attr "locale"}} {{(field "name").Value}}`)
	p.shows("/form", "name=Ada", "*argresolve_test.booking  Ada")
	p.shows("/plain", "name=Adelaide", "web.Model  Adelaide")
	p.shows("/search?name=Ada", "", "web.Model Ada Ada")
	p.shows("/forward", "name=Ada", "argresolve_test.bookedBed  Ada")
	p.is(p.client.Get("/own", mvctest.Header("Accept-Language", "de-AT")), "web.Model de America/New_York ")
}

func TestCrossOriginFormIsRefused(t *testing.T) {
	p := pageOf(t, &desk{}, "shown")
	for _, from := range []mvctest.Option{
		mvctest.Header("Sec-Fetch-Site", "cross-site"), mvctest.Header("Sec-Fetch-Site", "same-site"),
		mvctest.Header("Origin", "https://example.org"), mvctest.Header("Origin", "null"),
	} {
		p.client.Post("/form", from).WantStatus(403)
		p.client.Get("/form", from).WantBody("shown")
	}
	p.client.Post("/form", mvctest.Header("Sec-Fetch-Site", "same-origin")).WantBody("shown")
	p.client.Post("/form", mvctest.Header("Origin", "http://example.com")).WantBody("shown")
}
