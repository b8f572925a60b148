package conformance_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

const (
	kib = 1 << 10
	mib = 1 << 20
)

// numbered joins n texts, each format with its number.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

func listOf(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

type node struct {
	Name  string          `form:"name" json:"name" xml:"name"`
	Scan  file            `form:"scan" json:"-" xml:"-"`
	Next  *node           `form:"next" json:"next" xml:"next"`
	Kids  []node          `form:"kids" json:"kids" xml:"kids"`
	Named map[string]node `form:"named" json:"named" xml:"-"`
	Big   []heavy         `form:"big" json:"big" xml:"big"`
}

type heavy struct {
	Name    string         `form:"name" json:"name" xml:"name"`
	Ballast [64 * kib]byte `json:"-" xml:"-"`
}

type nodes struct {
	mvc.RestController

	_ mvc.Route `path:"/x" handler:"Form"`
	_ mvc.Post  `path:"/x" handler:"Body" consumes:"application/json application/xml"`
}

func (*nodes) Form(node)           {}
func (*nodes) Body(mvc.Body[node]) {}

func send(c *mvctest.Client, r apptest.Request) *mvctest.Response {
	return c.Do(r.Method, r.Target, r.Options...)
}

// limited is each limit of a request, with the request that has n of what it counts.
var limited = []struct {
	setting  string
	standard int
	status   int
	with     func(n int) apptest.Request
}{
	{"MaxBodyBytes", 10 * mib, 413, func(n int) apptest.Request { return apptest.JSON("{}" + strings.Repeat(" ", n-2)) }},
	{"MaxBodyBytes", 10 * mib, 413, func(n int) apptest.Request { return apptest.XML("<r/>" + strings.Repeat(" ", n-4)) }},
	{"MaxBodyBytes", 10 * mib, 413, func(n int) apptest.Request { return apptest.Form(strings.Repeat("a", n)) }},
	{"MaxUploadBytes", 64 * mib, 413, func(n int) apptest.Request {
		const params = "name=scan; filename=a"
		return apptest.Post(apptest.PartsType, apptest.Part(params, strings.Repeat("a", n-len(apptest.Part(params, "")+apptest.LastPart)))+apptest.LastPart)
	}},
	{"MaxParts", 1000, 400, func(n int) apptest.Request {
		return apptest.Post(apptest.PartsType, strings.Repeat(apptest.Part("name=a", ""), n)+apptest.LastPart)
	}},
	{"MaxBodyDepth", 200, 400, func(n int) apptest.Request {
		return apptest.JSON(strings.Repeat(`{"next":`, n) + "null" + strings.Repeat("}", n))
	}},
	{"MaxBodyDepth", 200, 400, func(n int) apptest.Request {
		return apptest.JSON(`{"x":` + strings.Repeat("[", n-1) + strings.Repeat("]", n-1) + "}")
	}},
	{"MaxBodyDepth", 200, 400, func(n int) apptest.Request {
		return apptest.XML(strings.Repeat("<next>", n) + strings.Repeat("</next>", n))
	}},
	{"MaxBodyValues", 1e6, 400, func(n int) apptest.Request { return apptest.JSON(`{"x":` + listOf("0", n-2) + "}") }},
	{"MaxBodyValues", 1e6, 400, func(n int) apptest.Request {
		const noValues = `<?p <x/> ?><!DOCTYPE r [<!-- it's <x/> --><!ATTLIST r a CDATA "<x/>">]>`
		return apptest.XML(noValues + `<r a='">' b="'"><!-- <x/> --><![CDATA[<x a=""/>]]>"text"` + strings.Repeat("<x/>", n-3) + "</r>")
	}},
	{"MaxFormKeys", 10_000, 400, func(n int) apptest.Request { return apptest.Form(numbered("k%d=&", n)) }},
	{"MaxFormKeys", 10_000, 400, func(n int) apptest.Request { return apptest.Query(strings.Repeat("name=a&", n)) }},
	{"MaxFormDepth", 16, 400, func(n int) apptest.Request { return apptest.Form(strings.Repeat("next.", n-1) + "name=a") }},
	{"MaxFormDepth", 16, 400, func(n int) apptest.Request { return apptest.Query("next" + strings.Repeat("[next]", n-2) + "[name]=a") }},
	{"MaxFormRows", 1000, 400, func(n int) apptest.Request { return apptest.Form(numbered("kids[%d000].name=a&", n)) }},
	{"MaxFormRows", 1000, 400, func(n int) apptest.Request { return apptest.Query(numbered("next.kids.1.named[k%d].name=a&", n)) }},
}

func TestDefaultLimitsAreExact(t *testing.T) {
	bulky(t)
	c := apptest.Client(t, mvc.Config{UploadDir: t.TempDir()}, &nodes{})
	for _, l := range limited {
		send(c, l.with(l.standard)).WantStatus(204)
		send(c, l.with(l.standard+1)).WantStatus(l.status).WantBodyContains(fmt.Sprint(l.standard)).WantBodyContains("Config." + l.setting)
	}
}

func TestEachLimitIsASetting(t *testing.T) {
	const limit = 120
	for _, l := range limited {
		var cfg mvc.Config
		reflect.ValueOf(&cfg).Elem().FieldByName(l.setting).SetInt(limit)
		c := apptest.Client(t, cfg, &nodes{})
		for _, c := range []*mvctest.Client{c, apptest.Client(t, cfg, &nodes{}, filter.HiddenMethod())} {
			at, past := l.with(limit), l.with(limit+1)
			send(c, at).WantStatus(204)
			send(c, past).WantStatus(l.status).WantBodyContains("Config." + l.setting)
			c.Do(at.Method, at.Target, append(at.Options, apptest.Chunked)...).WantStatus(204)
			c.Do(past.Method, past.Target, append(past.Options, apptest.Chunked)...).WantStatus(l.status).WantBodyContains("Config." + l.setting)
		}
	}
}

func TestEachLimitIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/config.md")
	if err != nil {
		t.Fatal(err)
	}
	for field := range reflect.TypeFor[mvc.Config]().Fields() {
		if strings.HasPrefix(field.Name, "Max") && !bytes.Contains(manual, []byte("`"+field.Name+"`")) {
			t.Errorf("docs/config.md lacks %s", field.Name)
		}
	}
}

// A refusal may read the body, which grows by doubling, and copy it to a string.
func TestRefusalsAllocateLittle(t *testing.T) {
	bulky(t)
	c := apptest.Serve(t, &nodes{})
	for _, r := range []struct {
		setting string
		apptest.Request
		most int // beyond five times the request's size
	}{
		{"MaxBodyDepth", apptest.JSON(strings.Repeat("[", mib)), 0},
		{"MaxBodyDepth", apptest.XML(strings.Repeat("<next>", mib/6)), 0},
		{"MaxBodyValues", apptest.JSON(`{"kids":` + listOf("{}", 1e6) + "}"), 0},
		{"MaxBodyValues", apptest.XML("<r>" + strings.Repeat("<x/>", 1e6) + "</r>"), 0},
		{"MaxFormKeys", apptest.Form(numbered("kids.%d.name=&", 100_000)), 0},
		{"MaxFormDepth", apptest.Form(strings.Repeat("next.", mib/5)), 0},
		{"MaxFormRows", apptest.Form(numbered("kids.%d.name=&", 10_000)), mib / 2},
		{"MaxFormRows", apptest.Form(numbered(strings.Repeat("next.", 13)+"kids.%d.name=&", 10_000)), mib / 2},
		{"MaxParts", apptest.Post(apptest.PartsType, strings.Repeat(apptest.Part("name=a", ""), 20_000)+apptest.LastPart), 0},
		{"MaxBindBytes", apptest.JSON(`{"big":` + listOf("{}", 100_000) + "}"), 0},
		{"MaxBindBytes", apptest.XML("<r>" + strings.Repeat("<big/>", 100_000) + "</r>"), 0},
		{"MaxBindBytes", apptest.Form(numbered("big.%d.name=&", 1000)), 4 * mib},
	} {
		var res *mvctest.Response
		spent := allocated(func() { res = send(c, r.Request) })
		t.Logf("%s: %d KiB for %d KiB", r.setting, spent/kib, len(r.Label)/kib)
		if most := 5*len(r.Label) + r.most; spent > most {
			t.Errorf("%.50s: %d bytes were allocated, want at most %d", r.Label, spent, most)
		}
		res.WantBodyContains("Config." + r.setting)
	}
}

// endless is a body that never ends, and counts what is read of it.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = 'a'
	}
	e.read += len(p)
	return len(p), nil
}

func (e *endless) as(length int64) mvctest.Option {
	return func(r *http.Request) { r.Body, r.ContentLength = io.NopCloser(e), length }
}

func TestADeclaredLengthIsNotBelieved(t *testing.T) {
	c := apptest.Serve(t, &nodes{})
	for contentType, text := range map[string]string{apptest.JSONType: "{}", apptest.XMLType: "<r/>", apptest.FormType: "a=1", apptest.PartsType: apptest.LastPart} {
		var source endless
		c.Post("/x", mvctest.Body(contentType, text), source.as(65*mib)).WantStatus(413)
		spent := allocated(func() {
			c.Post("/x", mvctest.Body(contentType, text), func(r *http.Request) { r.ContentLength = 10 * mib })
		})
		if source.read > 0 || spent > 256*kib {
			t.Errorf("%s: %d bytes were read of a body that is too large, and %d allocated for one that never came", contentType, source.read, spent)
		}
	}
}

// rereads reads the body and puts it back, as a check of a signature does. It
// carelessly drops the error.
func rereads(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		data, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(data))
		next.ServeHTTP(w, r)
	})
}

type roomy struct {
	mvc.RestController

	_ mvc.Post `path:"/roomy" handler:"Take" maxBody:"300"`
}

func (*roomy) Take(in inForm[string]) int { return len(in.V) }

func TestFiltersReadNoMoreThanARouteWould(t *testing.T) {
	cfg := mvc.Config{MaxBodyBytes: 100, MaxUploadBytes: 1000}
	c := apptest.Client(t, cfg, rereads, &nodes{}, &roomy{})
	for contentType, limit := range map[string]int{apptest.FormType: 300, apptest.JSONType: 300, apptest.PartsType: 1000} {
		for _, length := range []int64{-1, 1 << 40} {
			var source endless
			c.Post("/x", mvctest.Body(contentType, ""), source.as(length)).WantStatus(413)
			if source.read != limit+1 {
				t.Errorf("%s: %d bytes were read, want one more than %d", contentType, source.read, limit)
			}
		}
	}
	c.Post("/roomy", mvctest.Body(apptest.FormType, "v="+strings.Repeat("a", 298)), apptest.Chunked).WantBody("298")
	c.Post("/roomy", mvctest.Body(apptest.FormType, "v="+strings.Repeat("a", 400)), apptest.Chunked).WantStatus(413).WantBodyContains("300 bytes")
}

func TestAnInflatedBodyIsLimitedAsItComesOut(t *testing.T) {
	var inflated endless
	inflate := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			r.Body = io.NopCloser(&inflated)
			next.ServeHTTP(w, r)
		})
	}
	c := apptest.Client(t, mvc.Config{MaxBodyBytes: 100}, inflate, &nodes{})
	for _, contentType := range []string{apptest.JSONType, apptest.XMLType, apptest.FormType} {
		inflated.read = 0
		if send(c, apptest.Post(contentType, "tiny")).WantStatus(413); inflated.read > 101 {
			t.Errorf("%s: %d bytes were read", contentType, inflated.read)
		}
	}
}

type edits struct {
	mvc.RestController

	_ mvc.Put `handler:"Update"`
}

func (*edits) Update(in inForm[string]) int { return len(in.V) }

func TestHiddenMethodIsFoundWhereverAFormHasIt(t *testing.T) {
	bulky(t)
	const size = 11 * mib
	c := apptest.Client(t, mvc.Config{MaxBodyBytes: size + kib}, &edits{}, filter.HiddenMethod())
	for _, as := range []func(string) apptest.Request{apptest.Form, parts} {
		send(c, as("v="+strings.Repeat("a", size)+"&_method=put").To("/")).WantBody(fmt.Sprint(size))
	}
}

type (
	firstRows struct {
		Rows []queried `query:"a"`
	}
	secondRows struct {
		Rows []queried `query:"b"`
	}
	queried struct {
		Name    string `query:"name"`
		Ballast [64 * kib]byte
	}
)

type shares struct {
	mvc.RestController

	_ mvc.Get  `handler:"Two"`
	_ mvc.Post `handler:"Both"`
	_ mvc.Put  `handler:"Body"`
}

func (*shares) Two(firstRows, secondRows)                 {}
func (*shares) Both(firstRows, mvc.Body[[]heavy])         {}
func (*shares) Body(inQuery[[]string], mvc.Body[[]heavy]) {}

func TestMemoryIsCountedForTheWholeRequest(t *testing.T) {
	c := apptest.Serve(t, &shares{})
	rows := func(key string, n int) string { return numbered(key+".%d.name=&", n) } // 256 of them are 16 MiB
	c.Get("/?" + rows("a", 250)).WantStatus(204)
	c.Get("/?" + rows("a", 120) + rows("b", 120)).WantStatus(204)
	c.Get("/?" + rows("a", 150) + rows("b", 150)).WantStatus(413).WantBodyContains("Config.MaxBindBytes")
	c.Post("/?"+rows("a", 120), mvctest.JSON(listOf("{}", 120))).WantStatus(204)
	c.Post("/?"+rows("a", 150), mvctest.JSON(listOf("{}", 150))).WantStatus(413).WantBodyContains("Config.MaxBindBytes")
	c.Put("/?v=a", mvctest.JSON(listOf("{}", 250))).WantStatus(204)
}
