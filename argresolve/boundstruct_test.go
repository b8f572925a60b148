package argresolve_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func TestBlankIsAbsentExceptForText(t *testing.T) {
	type fields struct {
		Int      int               `query:"int" default:"5"`
		Pointer  *int              `query:"pointer"`
		Time     time.Time         `query:"time"`
		Since    *time.Time        `query:"since"`
		Optional mvc.Optional[int] `query:"optional"`
		List     []*int            `query:"list"`
		Text     string            `query:"text" default:"all"`
		Note     *string           `query:"note"`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Query(""), fields{Int: 5, Text: "all"})
	e.Binds(apptest.Query("int=&pointer=+&time=&since&optional=&list=&text=&note="), fields{Int: 5, Note: new("")})

	type needed struct {
		Qty *int `query:"qty" validate:"required"`
	}
	apptest.Taking[needed](t).Refuses(apptest.Query("qty="), "422 query qty required")
	apptest.Taking[needed](t).Binds(apptest.Query("qty=0"), needed{new(0)})
}

func TestDefaultsFillOnlyWhatIsAbsent(t *testing.T) {
	type level int
	type fields struct {
		N     level    `query:"n" default:"5"`
		B     bool     `query:"b" default:"true"`
		Clock string   `header:"X-Clock" default:"12:30"`
		Tags  []string `query:"tags" default:"a,b" split:","`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Query(""), fields{5, true, "12:30", []string{"a", "b"}})
	e.Got.Tags[0] = "changed"
	e.Binds(apptest.Query("n=0&b=false"), fields{0, false, "12:30", []string{"a", "b"}})
	e.Binds(apptest.Query("tags="), fields{5, true, "12:30", []string{}})
}

func TestRepeatedKeys(t *testing.T) {
	type fields struct {
		One    int      `query:"one"`
		Ints   []int    `query:"n"`
		Places []string `query:"place"`
		Split  []int    `query:"split" split:","`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Query("one=1&one=x"), fields{One: 1})
	e.Binds(apptest.Query("n=4&n=&n=9&place=a&place=&place=b"), fields{Ints: []int{4, 0, 9}, Places: []string{"a", "", "b"}})
	e.Binds(apptest.Query("place=Paris%2C+TX"), fields{Places: []string{"Paris, TX"}})
	e.Binds(apptest.Query("n[]=1&n%5B%5D=2"), fields{Ints: []int{1, 2}})
	e.Binds(apptest.Query("n[1]=2&n.0=1"), fields{Ints: []int{1, 2}})
	e.Binds(apptest.Query("split=1,+2&split=3,,4"), fields{Split: []int{1, 2, 3, 0, 4}})
	e.Refuses(apptest.Query("n=1,2"), "400 query n type")
	e.Refuses(apptest.Query("n=1&n[0]=2"), "400 query n type")
}

func TestEncodingOfQueries(t *testing.T) {
	type fields struct {
		Q    string `query:"q"`
		N    int    `query:"n"`
		Size int    `query:"page[size]"`
		Name string `query:"user.name"`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Query("q=a;b&n=1"), fields{Q: "a;b", N: 1})
	e.Binds(apptest.Query("&&q=a=b+c&other=%zz&page%5Bsize%5D=3&user.name=x"), fields{Q: "a=b c", Size: 3, Name: "x"})
	e.Binds(apptest.Query("Q=a&N=1"), fields{})
	e.Refuses(apptest.Query("q=100%"), "400 query q type")
	e.Refuses(apptest.Query("q=%FF"), "400 query q type")
}

type Paging struct {
	Page int `query:"page" default:"1" validate:"min=1"`
}

type Rights struct {
	Role string `query:"role"`
}

func TestOnlyTaggedFieldsAreBoundEachFromItsSource(t *testing.T) {
	type fields struct {
		*Paging
		Rights `query:"-"`
		ID     int    `path:"id"`
		Name   string `form:"name,omitempty"`
		Sort   string `query:"sort"`
		Admin  bool
	}
	r := apptest.Post(apptest.FormType, "id=6&name=a&sort=x&Admin=true&admin=true&role=root", mvctest.Header("Sort", "y"))
	r.Target = "/5?id=7&name=b&Admin=true&role=root&Rights.role=root&Paging.page=9"
	want := fields{Paging: &Paging{1}, ID: 5, Name: "a"}
	takingAt[fields](t, "/{id}").Binds(r, want)
	takingAt[*fields](t, "/{id}").Binds(r, &want)
	takingAt[fields](t, "/{id}").Refuses(apptest.Get("/5?page=0"), "422 query page min")
}

func TestHeadersAndCookies(t *testing.T) {
	type fields struct {
		Host  string   `header:"host"`
		Trace string   `header:"x-trace-id"`
		Langs []string `header:"X-Lang" split:","`
		Theme string   `cookie:"theme"`
	}
	twice := func(r *http.Request) { r.Header["X-Lang"] = []string{"de, en", "fr"} }
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Get("/x", twice, mvctest.Header("X-Trace-Id", "7"), mvctest.Cookie("theme", "a%20b+c")), fields{"example.com", "7", []string{"de", "en", "fr"}, "a b+c"})
	e.Binds(apptest.Get("/x", mvctest.Cookie("theme", "100%")), fields{Host: "example.com", Theme: "100%"})
}

func TestMatrix(t *testing.T) {
	type fields struct {
		Pet    int      `path:"pet"`
		OwnerQ int      `matrix:"q,of=owner"`
		PetQ   int      `matrix:"q,of=pet" default:"1"`
		Colors []string `matrix:"color" split:","`
	}
	e := takingAt[fields](t, "/{owner}/pets/{pet}")
	e.Binds(apptest.Get("/4;q=11/pets/2;q=22;color=red,tan;color=a%20b"), fields{2, 11, 22, []string{"red", "tan", "a b"}})
	e.Binds(apptest.Get("/4;q=11/pets/2"), fields{2, 11, 1, nil})
	e.Refuses(apptest.Get("/4;color=red/pets/2;color=tan"), "400 matrix color type")
}

func TestWhereAFormComesFrom(t *testing.T) {
	type fields struct {
		Name string `form:"name"`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Query("name=a"), fields{"a"})
	for _, method := range []string{"POST", "PUT", "PATCH", "DELETE"} {
		e.Binds(apptest.Form("name=a").As(method), fields{"a"})
		e.Binds(apptest.Query("name=a").As(method), fields{})
	}
	e.Binds(apptest.Post("", "", apptest.Chunked), fields{})
	e.Binds(apptest.Form("\ufeff name=a\r\n"), fields{"a"})
	e.Binds(apptest.Post(apptest.FormType+"; charset=ISO-8859-1", "name=caf%E9"), fields{"café"})
	e.Refuses(apptest.Form("name=caf%E9"), "400 form name type")
	e.Fails(apptest.Post(apptest.FormType+"; charset=klingon", "name=a"), 415, "charset")
	e.Fails(apptest.Post(apptest.FormType+"; charset=utf-16", "name=a"), 415, "charset")
	e.Fails(apptest.Form(`{"name":"a"}`), 400, "looks like JSON")
	e.Fails(apptest.JSON(`{"name":"a"}`), 415, apptest.FormType)
	e.Fails(apptest.Post(apptest.FormType, "\x1f\x8b\x08", mvctest.Header("Content-Encoding", "gzip")), 415, "Content-Encoding")

	parse := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("X-Name", r.PostFormValue("name"))
			next.ServeHTTP(w, r)
		})
	}
	apptest.Taking[fields](t, parse).Binds(apptest.Form("name=a"), fields{"a"})
	apptest.Mount(t, mvc.Config{MaxBodyBytes: 5}, "/x", &apptest.Takes[fields]{}, parse).Fails(apptest.Form("name=a"), 413, "5 bytes")
}

func TestMarkers(t *testing.T) {
	type fields struct {
		Agree bool              `form:"agree" default:"true"`
		Box   *bool             `form:"box"`
		Tags  []string          `form:"tags" default:"a"`
		Age   mvc.Optional[int] `form:"age"`
	}
	e := apptest.Taking[fields](t)
	e.Binds(apptest.Form("_agree=on&_box=&_tags=1&_age=1&age="), fields{false, new(false), []string{}, mvc.Null[int]()})
	e.Binds(apptest.Form("_agree=on&agree=on&tags=b&_tags=1"), fields{Agree: true, Tags: []string{"b"}})
}

func TestStrictKeys(t *testing.T) {
	type fields struct {
		Q    string `query:"q"`
		Rows []row  `form:"rows"`
	}
	e := apptest.Mount(t, mvc.Config{}, "/x", &apptest.TakesStrictly[fields]{})
	e.Binds(apptest.Form("rows[0].sku=a&_csrf=t&_method=PUT"), fields{Rows: []row{{"a", 1}}})
	e.Binds(apptest.Query("q=a&rows[0].sku=a&_=123"), fields{"a", []row{{"a", 1}}})
	e.Refuses(apptest.Query("Q=a&Q=b"), "400 query Q unknown")
	e.Refuses(apptest.Form("q=a&rows[0].sku=a&rows[0].size=1"), "400 form q unknown; form rows[0].size unknown")
}

type account struct {
	ID     int      `path:"id" validate:"min=1"`
	City   string   `form:"city" validate:"required"`
	Age    int      `form:"age" default:"18"`
	Active bool     `form:"active"`
	Tags   []string `form:"tags"`
	Rows   []row    `form:"rows"`
	Owner  string   `validate:"required"`
}

type accounts struct {
	mvc.RestController

	_ mvc.Post `path:"/edit/{id}" handler:"Edit"`
	_ mvc.Post `path:"/wrong" handler:"Wrong"`

	loaded account
	err    error
}

func (c *accounts) Edit(x *mvc.Exchange) (string, error) {
	c.loaded = account{1, "Oslo", 40, true, []string{"a"}, []row{{"a", 2}, {"b", 3}}, "ann"}
	result, err := x.Bind(&c.loaded)
	if err != nil {
		return "", err
	}
	return "errors: " + apptest.List(result.Errors()), nil
}

func (c *accounts) Wrong(x *mvc.Exchange) { _, c.err = x.Bind(account{}) }

func TestBindOverALoadedRecord(t *testing.T) {
	controller := &accounts{}
	c := apptest.Serve(t, controller)
	e := apptest.Watch(t, c, &controller.loaded)
	loaded := func(change func(*account)) account {
		a := account{1, "Oslo", 40, true, []string{"a"}, []row{{"a", 2}, {"b", 3}}, "ann"}
		change(&a)
		return a
	}
	for _, tt := range []struct {
		form, errors string
		want         account
	}{
		{"age=", "", loaded(func(*account) {})},
		{"_tags=1&_active=1", "", loaded(func(a *account) { a.Tags, a.Active = []string{}, false })},
		{"city=", "form city required", loaded(func(a *account) { a.City = "" })},
		{"age=x&Owner=bob", "form age type", loaded(func(*account) {})},
		{"rows[1].qty=9", "", loaded(func(a *account) { a.Rows = []row{{"b", 9}} })},
		{"rows[-1].qty=9", "form rows[-1].qty type", loaded(func(a *account) { a.Rows = []row{{}} })},
	} {
		c.Post("/edit/1", mvctest.Body(apptest.FormType, tt.form)).WantBody("errors: " + tt.errors)
		e.Holds(tt.form, tt.want)
	}
	c.Post("/edit/x").WantStatus(400).WantFieldError("id", "type")
	c.Post("/wrong")
	if want := "mvc: Bind got argresolve_test.account; pass a pointer to a struct that is loaded"; controller.err == nil || controller.err.Error() != want {
		t.Errorf("got %v, want %s", controller.err, want)
	}
}
