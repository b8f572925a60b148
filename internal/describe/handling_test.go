package describe_test

import (
	"io"
	"iter"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
)

// results has a route for each kind of result, and notes what of its own has run.
type results struct {
	mvc.RestController

	_ mvc.Route `method:"GET PUT" path:"/value" handler:"Value"`
	_ mvc.Get   `path:"/dropped" handler:"Value" status:"204"`
	_ mvc.Get   `path:"/none" handler:"None"`
	_ mvc.Get   `path:"/accepted" handler:"None" status:"202"`
	_ mvc.Get   `path:"/writer" handler:"Writer"`
	_ mvc.Get   `path:"/text" handler:"Text"`
	_ mvc.Get   `path:"/any" handler:"Any"`
	_ mvc.Get   `path:"/bytes" handler:"Bytes"`
	_ mvc.Get   `path:"/reader" handler:"Reader"`
	_ mvc.Get   `path:"/stream" handler:"Stream"`
	_ mvc.Get   `path:"/redirect" handler:"Redirect"`
	_ mvc.Get   `path:"/entity" handler:"Entity"`
	_ mvc.Get   `path:"/entity/bytes" handler:"BytesEntity"`
	_ mvc.Get   `path:"/entity/stream" handler:"StreamEntity"`
	_ mvc.Get   `path:"/entity/file" handler:"FileEntity"`

	ran *[]string
}

func (*results) Value() []int                 { return []int{1} }
func (*results) None() error                  { return nil }
func (*results) Writer(w http.ResponseWriter) { w.WriteHeader(http.StatusOK) }
func (*results) Text() string                 { return "a" }
func (*results) Any() any                     { return 1 }
func (*results) Bytes() []byte                { return []byte("a") }
func (*results) Reader() io.Reader            { return strings.NewReader("a") }
func (*results) Stream() iter.Seq[int]        { return slices.Values([]int{1}) }
func (*results) Redirect() mvc.View           { return mvc.Redirect("/") }
func (*results) Entity() mvc.Entity[int]      { return mvc.Entity[int]{Body: 1} }

func (r *results) BytesEntity() mvc.Entity[[]byte] { return mvc.Entity[[]byte]{Body: r.Bytes()} }

func (r *results) StreamEntity() mvc.Entity[iter.Seq[int]] {
	return mvc.Entity[iter.Seq[int]]{Body: r.Stream()}
}

func (*results) FileEntity() mvc.Entity[mvc.File] {
	return mvc.Entity[mvc.File]{Body: mvc.File{Content: strings.NewReader("a")}}
}

func (r *results) LastModified(*mvc.Exchange) time.Time {
	*r.ran = append(*r.ran, "LastModified")
	return time.Time{}
}

type wrapper struct{ ran *[]string }

func (wrapper) Supports(*mvc.HandlerMethod) bool { return true }

func (w wrapper) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) {
	*w.ran = append(*w.ran, "BeforeBodyWrite")
	return body, nil
}

type datedHandler struct{ *results }

func (datedHandler) ServeHTTP(http.ResponseWriter, *http.Request) {}

type blank struct {
	mvc.Controller

	_ mvc.Get `path:"/page" handler:"Show" view:"index"`
}

func (*blank) Show() {}

func TestWhatIsListedIsWhatRuns(t *testing.T) {
	var ran []string
	dated := datedHandler{&results{ran: &ran}}
	app := apptest.New(t, mvc.Config{DefaultHandler: dated}, dated.results, &blank{}, wrapper{&ran}, mvc.Handle("/plain", dated),
		render.Templates(fstest.MapFS{"index.html": {}}))
	lines := []string{"PUT /value", "HEAD /value", "PUT /plain", "GET /elsewhere"}
	for _, r := range app.Routes() {
		lines = append(lines, "GET "+r.Pattern)
	}
	for _, line := range lines {
		ran = nil
		text := app.Explain(request(line))
		if response := serve(app, request(line)); response.Code >= http.StatusBadRequest {
			t.Errorf("%s: %d %s", line, response.Code, response.Body)
		}
		for _, method := range []string{"LastModified", "BeforeBodyWrite"} {
			if strings.Contains(text, "."+method) != slices.Contains(ran, method) {
				t.Errorf("%s runs %q, but is explained as:\n%s", line, ran, text)
			}
		}
	}
	for path, want := range map[string]string{
		"/none": "none | status 204, without a body", "/accepted": "none | status 202, without a body",
		"/writer": "none | what it writes", "/page": `none | a page, by default the view "index"`,
	} {
		if got := rows(app.Explain(request("GET "+path)), "Result"); !slices.Equal(got, []string{want}) {
			t.Errorf("%s: the result is %q, want %q", path, got, want)
		}
	}
}

func TestA405ListsTheNearRoutesOfItsMethod(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, ok("GET /hives/{id:[0-9]+}"), ok("PUT /hives/{id:[0-9]+}"), ok("DELETE /hives/{name}"))
	const other, near = "it is for DELETE", "segment 2 does not match {id:[0-9]+}"
	for line, want := range map[string][]string{
		"GET /hives/x": {other, near}, "HEAD /hives/x": {other, near}, "POST /hives/x": {other}, "DELETE /hives/x": nil,
	} {
		if got := rows(app.Explain(request(line)), "Not taken"); !slices.EqualFunc(got, want, strings.HasSuffix) {
			t.Errorf("%s: got %q, want the reasons %q", line, got, want)
		}
	}
}
