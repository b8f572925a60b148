package mvc_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
)

const gazetteDate, gazetteEve = "Mon, 02 Mar 2020 10:00:00 GMT", "Sun, 01 Mar 2020 10:00:00 GMT"

// edition is a plain handler and an interceptor, which notes what is called.
type edition struct{ calls []string }

func (e *edition) note(call string) { e.calls = append(e.calls, call) }

func (e *edition) LastModified(x *mvc.Exchange) time.Time {
	if e.note("asked"); x.Request().URL.Query().Has("unknown") {
		return time.Time{}
	}
	return time.Date(2020, 3, 2, 11, 0, 0, 500, time.FixedZone("", 3600))
}

func (e *edition) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	e.note("handled")
	w.WriteHeader(http.StatusOK)
}

type editionWatch struct{ e *edition }

func (w editionWatch) PreHandle(*mvc.Exchange) (bool, error)       { w.e.note("pre"); return true, nil }
func (w editionWatch) PostHandle(*mvc.Exchange, *mvc.Result) error { w.e.note("post"); return nil }
func (w editionWatch) AfterCompletion(_ *mvc.Exchange, err error) {
	w.e.note(fmt.Sprint("failed:", err != nil))
}

type gazette struct {
	mvc.RestController
	*edition

	_ mvc.Route `path:"/news" handler:"News"`
}

func (g *gazette) News() string { g.note("handled"); return "news" }

type editionMapping struct{ e *edition }

func (m editionMapping) Match(*mvc.Exchange) (*mvc.Match, error) {
	return &mvc.Match{Handler: m.e}, nil
}

func TestLastModified(t *testing.T) {
	e := new(edition)
	handled := []string{"pre", "asked", "handled", "post", "failed:false"}
	spared := []string{"pre", "asked", "failed:false"}
	current := mvctest.Header("If-Modified-Since", gazetteDate)
	for kind, c := range map[string]*mvctest.Client{
		"controller":     apptest.Serve(t, editionWatch{e}, &gazette{edition: e}),
		"Handle":         apptest.Serve(t, editionWatch{e}, mvc.Handle("/news", e)),
		"mapping":        apptest.Serve(t, editionWatch{e}, editionMapping{e}),
		"DefaultHandler": apptest.Client(t, mvc.Config{DefaultHandler: e}, editionWatch{e}),
	} {
		want := func(res *mvctest.Response, status int, date string, calls ...string) {
			t.Helper()
			if res.WantStatus(status).WantHeader("Last-Modified", date); !slices.Equal(e.calls, calls) {
				t.Errorf("%s: the calls are %v, want %v", kind, e.calls, calls)
			}
			e.calls = nil
		}
		want(c.Get("/news"), 200, gazetteDate, handled...)
		want(c.Get("/news", current).WantBody(""), 304, gazetteDate, spared...)
		want(c.Head("/news", current), 304, gazetteDate, spared...)
		want(c.Get("/news", mvctest.Header("If-Modified-Since", gazetteEve)), 200, gazetteDate, handled...)
		want(c.Get("/news", mvctest.Header("If-Modified-Since", "soon")), 200, gazetteDate, handled...)
		want(c.Get("/news", current, mvctest.Header("If-None-Match", `"old"`)), 200, gazetteDate, handled...)
		want(c.Get("/news?unknown", current), 200, "", handled...)
		want(c.Get("/news", mvctest.Header("If-Unmodified-Since", gazetteEve)), 412, "", "pre", "asked", "failed:true")
		want(c.Post("/news", current), 200, "", "pre", "handled", "post", "failed:false")
	}
}

func TestLastModifiedLeavesAFailureItsStatus(t *testing.T) {
	gone, moved := mvc.Tagged(`status:"410"`, mvc.ViewController("/gone", "forward:/news")), mvc.ViewController("/moved", "forward:/news")
	current := mvctest.Header("If-Modified-Since", gazetteDate)
	c := apptest.Serve(t, &gazette{edition: new(edition)}, gone, moved)
	c.Get("/gone", current).WantStatus(410).WantHeader("Last-Modified", "")
	c.Get("/moved", current).WantStatus(304)
	c = apptest.Client(t, mvc.Config{ErrorPath: "/news"}, &gazette{edition: new(edition)})
	c.Get("/none", current).WantStatus(404).WantHeader("Last-Modified", "").WantBody("news")
}

type datedKiosk struct {
	kiosk
	*edition
}

func TestLastModifiedDoesNotHideAFlash(t *testing.T) {
	pages := render.Templates(fstest.MapFS{"home.html": {Data: []byte(`{{flash "notice"}}`)}})
	c := apptest.Serve(t, &datedKiosk{edition: new(edition)}, pages).With(mvctest.Header("If-Modified-Since", gazetteDate))
	c.Follow(c.Post("/buy")).WantStatus(200).WantBody("bought").WantHeader("Last-Modified", "")
	c.Get("/").WantStatus(304)
}
