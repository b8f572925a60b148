package argresolve_test

import (
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

type (
	// Paged is exported so that a pointer to it can be embedded.
	Paged struct {
		Limit int8 `form:"limit" default:"20" validate:"min=1"`
	}
	flatForm struct {
		*Paged
		Name   string               `form:"name" default:"none"`
		Dotted string               `form:"a.b"`
		Count  uint                 `form:"n"`
		Price  float64              `form:"é"`
		Ticked *bool                `form:"on"`
		Note   mvc.Optional[string] `form:"note"`
		Rank   mvc.Optional[int]    `form:"_rank"`
		At     time.Time            `form:"at"`
		From   netip.Addr           `form:"from"`
	}
)

// bothScans has a handler for each way through a form. One that takes a
// BindingResult needs the text as it was typed, which only the full scan keeps.
type bothScans struct {
	mvc.RestController

	_ mvc.Route            `path:"/flat" handler:"Flat"`
	_ mvc.Route            `path:"/full" handler:"Full"`
	_ mvc.ExceptionHandler `handler:"Refused"`

	got  flatForm
	errs []mvc.FieldError
}

func (c *bothScans) Flat(in flatForm)           { c.got = in }
func (c *bothScans) Refused(err *mvc.BindError) { c.errs = err.Errors }

func (c *bothScans) Full(in flatForm, result *mvc.BindingResult) error {
	if result.HasErrors() {
		return &mvc.BindError{Errors: result.Errors()}
	}
	c.got = in
	return nil
}

// scanComparer returns a function that sends text both ways, as a query and as
// a form, and reports whether it was bound.
func scanComparer(tb testing.TB) func(t *testing.T, text string) bool {
	c := &bothScans{}
	app := apptest.New(tb, mvc.Config{}, c)
	send := func(method, path, text string) (int, flatForm, []mvc.FieldError) {
		c.got, c.errs = flatForm{}, nil
		r, w := httptest.NewRequest(method, path, strings.NewReader(text)), httptest.NewRecorder()
		r.URL.RawQuery = text
		r.Header.Set("Content-Type", apptest.FormType)
		app.ServeHTTP(w, r)
		return w.Code, c.got, c.errs
	}
	return func(t *testing.T, text string) bool {
		t.Helper()
		for _, method := range []string{http.MethodGet, http.MethodPost} {
			status, got, errs := send(method, "/flat", text)
			wantStatus, want, wantErrs := send(method, "/full", text)
			if status != wantStatus || !reflect.DeepEqual(got, want) || !slices.Equal(errs, wantErrs) {
				t.Fatalf("%s %q:\n got %d %+v %v\nwant %d %+v %v", method, text, status, got, errs, wantStatus, want, wantErrs)
			}
		}
		return c.errs == nil
	}
}

func TestFlatScanAgreesWithTheFullOne(t *testing.T) {
	keys := strings.Fields("limit name name a.b n é %C3%A9 on note _rank at from other n%61me % _on _name name[] n[0] n.x")
	values := append(strings.Fields("= =1 =1 =0 =300 =-1 =1.5 =true =ON =a+b =+1+ =+ =%20 =%C2%A0 =%C3%A9 =%FF =%FFx =%2 =%zz =a=b =;"+
		" =2026-03-04 =10.0.0.1 =&"), "")
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the cases must repeat
	compare, bound := scanComparer(t), 0
	const cases = 3000
	for range cases {
		pairs := make([]string, random.IntN(4))
		for i := range pairs {
			pairs[i] = keys[random.IntN(len(keys))] + values[random.IntN(len(values))]
		}
		if compare(t, strings.Join(pairs, "&")) {
			bound++
		}
	}
	if bound < cases/4 || bound > cases*3/4 {
		t.Errorf("the cases are lopsided: %d of %d were bound", bound, cases)
	}
}

func FuzzFlatScan(f *testing.F) {
	f.Add("limit=5&name=Ada+L%C3%B6&n=1&%C3%A9=1.5&on=on&note=&_rank=2&at=2026-03-04&from=::1&x")
	f.Add("name=%zz&&=&n=+&_on=1&a.b=c")
	compare := scanComparer(f)
	f.Fuzz(func(t *testing.T, text string) { compare(t, text) })
}
