package argresolve_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// numbered joins n keys, each format with its number.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"&", i)
	}
	return b.String()
}

func TestLimitsOfForms(t *testing.T) {
	e := apptest.Taking[node](t)
	for _, as := range []func(string) apptest.Request{apptest.Form, apptest.Query} {
		e.Refuses(as(numbered("k%d=1", 10_000)), "204")
		e.Fails(as(numbered("k%d=1", 10_001)), 400, "10000 keys (Config.MaxFormKeys)")
		e.Refuses(as(strings.Repeat("next.", 15)+"name=a"), "204")
		e.Fails(as(strings.Repeat("next.", 16)+"name=a"), 400, "16 levels (Config.MaxFormDepth)")
		e.Refuses(as(numbered("kids[%d000].name=a", 1000)), "204")
		e.Fails(as(numbered("kids[%d].name=a", 1001)), 400, "1000 rows (Config.MaxFormRows)")
		e.Fails(as(numbered("named[k%d].name=a", 1001)), 400, "1000 rows (Config.MaxFormRows)")
		e.Fails(as("at="+strings.Repeat(",", 10_000)), 400, "Config.MaxFormKeys")
	}
}

type heavy struct {
	Name    string        `form:"name" json:"name" xml:"name"`
	Ballast [1 << 16]byte `json:"-" xml:"-"`
}

type heavyText [1 << 16]byte

func (*heavyText) UnmarshalText([]byte) error { return nil }

type Heavy = heavy

func TestLimitOfMemory(t *testing.T) {
	type light struct{ *Heavy }
	type fields struct {
		Rows     []heavy     `form:"rows"`
		Pointers []*heavy    `form:"pointers"`
		Embedded []light     `form:"embedded"`
		Texts    []heavyText `form:"texts" split:","`
	}
	e := apptest.Taking[fields](t)
	e.Refuses(apptest.Form(numbered("rows[%d].name=a", 100)), "204")
	for _, text := range []string{
		numbered("rows[%d].name=a", 999), numbered("pointers[%d].name=a", 999), numbered("embedded[%d].name=a", 999),
		numbered("texts=%d", 999), "texts=" + strings.Repeat(",", 999),
	} {
		e.Fails(apptest.Form(text), 413, "Config.MaxBindBytes")
	}
	anyType[[]heavy](t).Fails(apptest.JSON("["+strings.Repeat("{},", 999)+"{}]"), 413, "MaxBindBytes")
	anyType[[]heavy](t).Fails(apptest.XML("<l>"+strings.Repeat("<h/>", 999)+"</l>"), 413, "MaxBindBytes")
}

func TestLimitsOfBodies(t *testing.T) {
	e := apptest.Mount(t, mvc.Config{MaxBodyBytes: 64, MaxBodyDepth: 3, MaxBodyValues: 5}, "/x", &takesAnyType[mvc.Body[item]]{})
	padded := func(n int) string { return fmt.Sprintf("%-*s", n, `{"name":"a"}`) }
	for _, option := range []mvctest.Option{apptest.Chunked, mvctest.Header("X-Sized", "1")} {
		e.Refuses(apptest.Post("application/json", padded(64), option), "204")
		e.Fails(apptest.Post("application/json", padded(65), option), 413, "64 bytes (Config.MaxBodyBytes")
	}
	e.Fails(apptest.JSON(`{"a":[[[]]]}`), 400, "MaxBodyDepth")
	e.Fails(apptest.XML(`<a><a><a><a/></a></a></a>`), 400, "MaxBodyDepth")
	e.Fails(apptest.JSON(`{"a":[1,2,3,4,5]}`), 400, "MaxBodyValues")
	e.Fails(apptest.XML(`<a><a/><a/><a/><a/><a/></a>`), 400, "MaxBodyValues")
}

func TestLimitOfFieldErrorsKeepsTheStatus(t *testing.T) {
	var problem struct{ Errors []mvc.FieldError }
	apptest.Taking[mvc.Body[[]part]](t).Send(apptest.JSON("[" + strings.Repeat(`{"qty":0},`, 500) + "{}]")).WantStatus(422).Decode(&problem)
	if len(problem.Errors) != 100 {
		t.Errorf("%d errors, want 100", len(problem.Errors))
	}
	apptest.Serve(t, &cars{}).Put("/own/0?page=x&"+strings.Repeat("tags=a&", 200), mvctest.JSON(`{}`)).WantStatus(400).WantFieldError("page", "type")
}

type readers struct {
	mvc.RestController `maxBody:"8"`

	_ mvc.Post `path:"/raw" handler:"Raw"`
	_ mvc.Post `path:"/again" handler:"Again"`
	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Post `path:"/either" handler:"Either"`
}

func (*readers) Raw(r *http.Request) ([]byte, error) { return io.ReadAll(r.Body) }

func (c *readers) Again(_ mvc.Body[int], r *http.Request) ([]byte, error) { return c.Raw(r) }

// Either reads the body itself after Bind has looked at it and found no form.
func (c *readers) Either(x *mvc.Exchange) ([]byte, error) {
	if _, err := x.Bind(&address{}); err == nil {
		return nil, nil
	}
	return c.Raw(x.Request())
}

func (*readers) Form(a address) string { return "zip " + a.Zip }

type peeker struct{}

func (peeker) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().FormValue("token") == "", nil
}

func TestLimitBindsWhoeverReads(t *testing.T) {
	c := apptest.Serve(t, &readers{})
	c.Post("/raw", mvctest.Body("text/plain", "12345678")).WantBody("12345678")
	c.Post("/raw", mvctest.Body("text/plain", "123456789")).WantStatus(413).WantBodyContains("8 bytes")
	c.Post("/raw", mvctest.Body("text/plain", "123456789"), apptest.Chunked).WantStatus(413)
	c.Post("/again", mvctest.JSON("42")).WantBody("42")

	c.Post("/either", mvctest.Body("text/plain", "1234"), apptest.Chunked).WantBody("1234")

	// FormValue drops its error, and what it left unread is no form.
	c = apptest.Serve(t, &readers{}, peeker{})
	c.Post("/form", mvctest.Body(apptest.FormType, "zip=1")).WantBody("zip 1")
	c.Post("/form", mvctest.Body(apptest.FormType, "a=1234567zip=1"), apptest.Chunked).WantStatus(413)
}

type flat struct {
	ID    int           `path:"id"`
	Q     string        `query:"q" validate:"required"`
	Limit int           `query:"limit" default:"20" validate:"min=1,max=100"`
	Since time.Time     `query:"since"`
	Wait  time.Duration `query:"wait"`
	Trace string        `header:"X-Trace"`
	Agree bool          `form:"agree"`
	Price float64       `form:"price"`
}

func allocations[T any](t *testing.T, method, target, text string) float64 {
	t.Helper()
	app := apptest.New(t, mvc.Config{}, mvc.Mount("/{id}", &apptest.Takes[T]{}))
	reader := strings.NewReader(text)
	r, w := httptest.NewRequest(method, target, reader), httptest.NewRecorder()
	r.Header.Set("Content-Type", apptest.FormType)
	r.Header.Set("X-Trace", "t")
	n := testing.AllocsPerRun(100, func() {
		reader.Reset(text)
		app.ServeHTTP(w, r)
	})
	if w.Code != http.StatusNoContent {
		t.Fatalf("%d %s", w.Code, w.Body)
	}
	return n
}

func TestFlatFieldsDoNotAllocate(t *testing.T) {
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector empties pools")
	}
	const inQuery, inForm = "/7?q=go&since=2026-03-04T09:30&wait=5s&other=1", "agree=on&price=1.5"
	base := allocations[int](t, "GET", "/7", "")
	if n := allocations[flat](t, "GET", inQuery+"&"+inForm, ""); n > base {
		t.Errorf("a query takes %v allocations, and a bare path variable %v", n, base)
	}
	if n := allocations[flat](t, "POST", inQuery, inForm); n > base+2 {
		t.Errorf("a form takes %v allocations, want %v and two for the body and its text", n, base)
	}
}

// One key with JSON can have more leaves than the form has keys.
func TestKeysAfterJSONTakeLinearMemory(t *testing.T) {
	type fields struct {
		Rows []map[string]int `form:"rows"`
	}
	row := "{" + strings.ReplaceAll(numbered(`"k%d":1`, 900), "&", ",") + `"z":1}`
	text := "rows=[" + row + "," + row + "]&"
	e := apptest.Taking[fields](t)
	allocated := func(keys int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		e.Refuses(apptest.Form(text+numbered("rows[0][k%d]=1", keys)), "204")
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if few, many := allocated(1), allocated(900); many > 4*few {
		t.Errorf("900 keys after the JSON take %d bytes, and one takes %d", many, few)
	}
}

// The budget is for what is filled. The keys themselves have other limits.
func TestLargestFormsFitTheBudget(t *testing.T) {
	type tree struct {
		A int    `form:"a"`
		L []int  `form:"l"`
		K []tree `form:"k"`
	}
	var wide, deep strings.Builder
	for i := range 10 {
		wide.WriteString(numbered(fmt.Sprintf("k.%d.k.%%d.a=1", i), 1000))
		deep.WriteString(numbered(fmt.Sprintf("k.%d.k.%%d.k.0.k.0.k.0.k.0.k.0.a=1", i), 1000))
	}
	e := apptest.Mount(t, mvc.Config{MaxBindBytes: 64 << 10}, "/x", &apptest.Takes[tree]{})
	for _, text := range []string{numbered("k.%d.a=1", 1000), wide.String(), deep.String(), strings.Repeat("k.0.l=1&", 10_000)} {
		e.Refuses(apptest.Form(text), "204")
	}
}
