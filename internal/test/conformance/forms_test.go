package conformance_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

type line struct {
	SKU string `form:"sku" validate:"required"`
	Qty int    `form:"qty"`
}

type basket struct {
	Rows []line `form:"rows"`
}

func TestBlankItemsKeepTheirSlots(t *testing.T) {
	for _, as := range asForms {
		for _, text := range []string{"v=4&v=&v=9", "v[]=4&v[]=&v[]=9", "v[0]=4&v[1]=&v[2]=9"} {
			apptest.Taking[inForm[[]int]](t).Binds(as(text), inForm[[]int]{[]int{4, 0, 9}})
			apptest.Taking[inForm[[]string]](t).Binds(as(text), inForm[[]string]{[]string{"4", "", "9"}})
			apptest.Taking[inForm[[]*int]](t).Binds(as(text), inForm[[]*int]{[]*int{new(4), nil, new(9)}})
		}
	}
	takingXML[inBody[[]int]](t).Binds(apptest.XML("<r><v>4</v><v/><v>9</v></r>"), body(inBody[[]int]{[]int{4, 0, 9}}))
}

func TestEveryNotationOfANestedKey(t *testing.T) {
	e := apptest.Taking[basket](t)
	for _, as := range asForms {
		for _, key := range []string{"rows[0].sku", "rows[0][sku]", "rows.0.sku", "rows%5B0%5D%5Bsku%5D", "rows.0[sku]", "rows[00].sku"} {
			e.Binds(as(key+"=x"), basket{[]line{{SKU: "x"}}})
		}
		e.Binds(as("rows[0].sku=x&rows.0.qty=2"), basket{[]line{{"x", 2}}})
	}
}

func TestKeysOfMapsAreText(t *testing.T) {
	type labels = inForm[map[string]string]
	e := apptest.Taking[labels](t)
	for _, as := range asForms {
		e.Binds(as("v[app.io/name]=a&v.app.io/tier=b&v[caf%C3%A9+1]=c"), labels{map[string]string{"app.io/name": "a", "app.io/tier": "b", "café 1": "c"}})
		e.Fails(as("v%5Bcaf%E9%5D=a"), 400, "")
	}
}

func TestGapsBetweenRowsClose(t *testing.T) {
	e := apptest.Taking[basket](t)
	for _, as := range asForms {
		e.Binds(as("rows.8.sku=x"), basket{[]line{{SKU: "x"}}})
		e.Binds(as("rows.10.sku=b&rows.99999999999999999999.sku=c&rows.9.sku=a"), basket{[]line{{SKU: "a"}, {SKU: "b"}, {SKU: "c"}}})
		e.Responds(as("rows[3].sku=x&rows[8].qty=1"), "422 rows[8].sku:required")
		e.Responds(as("rows[8].sku=x&rows[8].qty=many"), "400 rows[8].qty:type")
	}
}

func TestSemicolonsAreText(t *testing.T) {
	type search struct {
		Q string `form:"q"`
		N int    `form:"n"`
	}
	peek := func(next http.Handler) http.Handler { // ParseForm drops such a pair
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.FormValue("token")
			next.ServeHTTP(w, r)
		})
	}
	for _, e := range []apptest.Endpoint[search]{apptest.Taking[search](t), apptest.Taking[search](t, peek), apptest.Taking[search](t, peeker{})} {
		for _, as := range asForms {
			e.Binds(as("q=a;b&n=1"), search{"a;b", 1})
		}
		e.Responds(apptest.Form("q=100%&n=1"), "400 q:type")
		e.Binds(apptest.Form("other=100%&n=1"), search{N: 1})
	}
}

// peeker is an interceptor that looks into the form, as a check of a token does.
type peeker struct{}

func (peeker) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().FormValue("token") == "", nil
}

func TestFormsOfEveryMethodAreRead(t *testing.T) {
	for _, e := range []apptest.Endpoint[inForm[int]]{apptest.Taking[inForm[int]](t), apptest.Taking[inForm[int]](t, peeker{})} {
		for _, method := range []string{"POST", "PUT", "PATCH", "DELETE", "QUERY"} {
			e.Binds(apptest.Form("v=7").As(method), inForm[int]{7})
			e.Binds(parts("v=7").As(method), inForm[int]{7})
		}
	}
	apptest.Taking[mvc.Body[int]](t).Binds(apptest.JSON("7").As("DELETE"), body(7))
}

func TestStrictPassesOverTheFrameworksFields(t *testing.T) {
	e := apptest.Mount(t, mvc.Config{}, "/x", &apptest.TakesStrictly[inForm[int]]{}, filter.HiddenMethod())
	for _, as := range asForms {
		e.Binds(as("_method=put&_csrf=t&_charset_=UTF-8&_v=&v=7"), inForm[int]{7})
		e.Responds(as("v=7&w=1"), "400 w:unknown")
	}
}

type profile struct {
	City  string   `form:"city" validate:"required"`
	Bio   *string  `form:"bio"`
	Tags  []string `form:"tags"`
	News  bool     `form:"news"`
	Admin bool
}

type profiles struct {
	mvc.RestController

	_ mvc.Route `path:"/x" handler:"Edit"`
}

func (*profiles) Edit(x *mvc.Exchange) (profile, error) {
	loaded := profile{City: "Oslo", Bio: new("hi"), Tags: []string{"a"}, News: true}
	result, err := x.Bind(&loaded)
	if err == nil && result.HasErrors() {
		err = mvc.Invalid(result.Errors()...)
	}
	return loaded, err
}

func TestEditingClearsWhatTheUserCleared(t *testing.T) {
	c := apptest.Serve(t, &profiles{})
	for _, as := range asForms {
		send := func(text string) *mvctest.Response {
			r := as(text)
			return c.Do(r.Method, r.Target, r.Options...)
		}
		send("_tags=&_news=on&bio=").WantJSON(profile{City: "Oslo", Bio: new(""), Tags: []string{}})
		send("_tags=&tags=b&_news=&news=on").WantJSON(profile{City: "Oslo", Bio: new("hi"), Tags: []string{"b"}, News: true})
		send("Admin=true&admin=true").WantJSON(profile{City: "Oslo", Bio: new("hi"), Tags: []string{"a"}, News: true})
		send("city=").WantStatus(422).WantFieldError("city", "required")
	}
}

type cars struct {
	mvc.RestController

	_ mvc.Put `path:"/cars/{id}" handler:"Update"`
}

type carKeys struct {
	ID    int    `path:"id" json:"id" validate:"required"`
	Owner string `header:"Owner" json:"owner" validate:"required"`
	Page  int    `query:"page" json:"page" validate:"required"`
}

type car struct {
	ID  int    `json:"id"`
	Zip string `json:"zip_code" validate:"required"`
}

func (*cars) Update(keys carKeys, _ mvc.Body[car]) carKeys { return keys }

func TestEachFieldHasOneSource(t *testing.T) {
	apptest.Serve(t, &cars{}).Put("/cars/5;id=9?id=7&page=2&Owner=eve", header("Owner", "ann"), header("Id", "8"), header("Cookie", "id=4"),
		mvctest.JSON(`{"id":6,"page":3,"owner":"eve","zip_code":"1"}`)).WantJSON(carKeys{5, "ann", 2})
	apptest.Taking[inForm[int]](t).Binds(apptest.Form("w=1").To("/x?v=7"), inForm[int]{})
	apptest.Taking[inQuery[int]](t).Binds(apptest.Form("v=7"), inQuery[int]{})
}

func TestAllSourcesAreValidatedTogetherUnderTheClientsNames(t *testing.T) {
	res := apptest.Serve(t, &cars{}).Put("/cars/0", mvctest.JSON(`{}`))
	if got, want := apptest.Brief(res), "422 id:required Owner:required page:required zip_code:required"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

type Account struct {
	Role string `form:"role"`
}

func TestKeysReachOnlyWhatIsTagged(t *testing.T) {
	type guarded struct {
		*Account
		At    time.Time `form:"at"`
		ID    uuid      `form:"id"`
		Name  string    `form:"name"`
		Rows  []line    `form:"rows"`
		Admin bool      `json:"admin"`
	}
	e := apptest.Taking[guarded](t)
	for _, as := range asForms {
		for _, text := range []string{"at.loc.name=x", "at.wall=1", "id.0=1", "admin=true&Admin=true", "Account.Role=x&Account.role=x", "NAME=b&ROWS.0.SKU=x", "namex=1"} {
			e.Binds(as(text), guarded{Account: &Account{}})
		}
		e.Binds(as("NAME=b&name=a&name=c&role=r"), guarded{Account: &Account{"r"}, Name: "a"})
		for _, key := range []string{"rows.-1.sku", "rows[-1].sku", "rows[].sku", "rows[x].sku", "rows[1e3].sku"} {
			e.Fails(as(key+"=x"), 400, "index")
		}
	}
}

func TestErrorsComeInOneOrder(t *testing.T) {
	e := apptest.Taking[basket](t)
	pairs := []string{"rows[2].qty=x", "rows[1].qty=x", "rows[2].sku=a", "rows[1].sku=a"}
	for range 20 {
		slices.Reverse(pairs)
		e.Responds(apptest.Form(pairs[0]+"&"+pairs[1]+"&"+pairs[2]+"&"+pairs[3]), "400 rows[1].qty:type rows[2].qty:type")
	}
}

func TestFormsInADeclaredCharset(t *testing.T) {
	for _, e := range []apptest.Endpoint[inForm[string]]{apptest.Taking[inForm[string]](t), apptest.Taking[inForm[string]](t, peeker{})} {
		e.Binds(apptest.Post(apptest.FormType+"; charset=ISO-8859-1", "v=caf%E9+%80"), inForm[string]{"café €"})
		e.Binds(apptest.Post(apptest.FormType+`;charset="Shift_JIS"`, "v=%93%8C%8B%9E"), inForm[string]{"東京"})
		e.Fails(apptest.Post(apptest.FormType+"; charset=klingon", "v=a"), 415, "charset")
	}
	e := apptest.Taking[inForm[string]](t)
	e.Binds(apptest.Post(apptest.PartsType, apptest.Part("name=v\r\nContent-Type: text/plain; charset=iso-8859-1", "caf\xe9")+apptest.LastPart), inForm[string]{"café"})
	e.Binds(apptest.Post(apptest.PartsType, apptest.Part("name=v", "caf\xe9")+apptest.Part("name=_charset_", "windows-1252")+apptest.LastPart), inForm[string]{"café"})
	e.Binds(apptest.Form("v=caf%E9&_charset_=windows-1252"), inForm[string]{"café"})
}
