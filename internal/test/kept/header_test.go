package kept_test

import (
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

type responses struct {
	mvc.RestController

	_ mvc.Get `path:"/text" handler:"Text"`
	_ mvc.Get `path:"/text/{id}" handler:"TextOf"`
	_ mvc.Get `path:"/json" handler:"JSON"`
	_ mvc.Get `path:"/both" handler:"JSON" produces:"application/json application/xml"`
	_ mvc.Get `path:"/entity" handler:"Entity"`
	_ mvc.Get `path:"/bytes" handler:"Bytes"`
	_ mvc.Get `path:"/reader" handler:"Reader"`
	_ mvc.Get `path:"/stream" handler:"Stream"`
	_ mvc.Get `path:"/page" handler:"Page"`
	_ mvc.Get `path:"/problem" handler:"Problem"`
}

var (
	sharedHeader  = http.Header{"Etag": {`"1"`}, "Link": {"</a>"}}
	sharedProblem = &mvc.Problem{Status: http.StatusTooManyRequests, Header: http.Header{"Retry-After": {"1"}}}
)

func (*responses) Text() string             { return "text" }
func (*responses) TextOf(id string) string  { return id }
func (*responses) JSON() note               { return note{} }
func (*responses) Entity() mvc.Entity[note] { return mvc.Entity[note]{Header: sharedHeader} }
func (*responses) Bytes() []byte            { return []byte("bytes") }
func (*responses) Reader() io.Reader        { return strings.NewReader("reader") }
func (*responses) Stream() iter.Seq[int]    { return slices.Values([]int{1}) }
func (*responses) Page() mvc.ModelAndView   { return mvc.ModelAndView{Name: "page"} }
func (*responses) Problem() error           { return sharedProblem }

func TestEditingAHeaderInPlaceChangesNoOtherResponse(t *testing.T) {
	files := apptest.Files("page.html", "page")
	components := []any{&responses{}, render.Templates(files), mvc.Static("/static/**", files)}
	cors := filter.CORS(filter.CORSOptions{
		AllowedOrigins: []string{"https://a.example"}, AllowCredentials: true, ExposedHeaders: []string{"Link"}, MaxAge: 60,
	})
	apps := []*mvc.App{apptest.New(t, mvc.Config{}, components...), apptest.New(t, mvc.Config{}, append(components, cors)...)}
	paths := strings.Fields("/text /text/1 /json /both /entity /bytes /reader /stream /page /problem /static/page.html /missing")
	for _, app := range apps {
		for _, path := range paths {
			for _, line := range []string{"GET */*", "GET text/html,*/*", "HEAD */*", "OPTIONS */*"} {
				method, accept, _ := strings.Cut(line, " ")
				request := func() http.Header {
					r := httptest.NewRequest(method, path, nil)
					r.Header = http.Header{"Accept": {accept}, "Origin": {"https://a.example"}, "Access-Control-Request-Method": {"GET"}}
					w := httptest.NewRecorder()
					app.ServeHTTP(w, r)
					return w.Header()
				}
				first, second := request(), request()
				want := first.Clone()
				for _, values := range first {
					clear(values[:cap(values)])
				}
				if third := request(); !reflect.DeepEqual(second, want) || !reflect.DeepEqual(third, want) {
					t.Errorf("%s %s: the headers are %q and %q, want %q", line, path, second, third, want)
				}
			}
		}
	}
}
