package htmx_test

import (
	"net/http"
	"sync"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

const html = "text/html; charset=utf-8"

type Failures struct {
	mvc.RestController

	_ mvc.Get `path:"/error" handler:"Fail"`
	_ mvc.Get `path:"/panic" handler:"Panic"`
	_ mvc.Get `path:"/problem" handler:"Problem"`
	_ mvc.Get `path:"/number/{n}" handler:"Number"`
	_ mvc.Get `path:"/gone" handler:"Gone"`
}

func (*Failures) Fail() error      { return errBroken }
func (*Failures) Panic()           { panic(errBroken) }
func (*Failures) Number(n int) any { return []int{n} }
func (*Failures) Gone() error      { return &mvc.Problem{Status: http.StatusGone} }

func (*Failures) Problem() mvc.Problem {
	return mvc.Problem{Status: http.StatusConflict, Detail: "<b>taken</b>"}
}

// panicking is a filter that fails for one path.
func panicking(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/filter" {
			panic(errBroken)
		}
		next.ServeHTTP(w, r)
	})
}

var statusOf = map[string]int{"/error": 500, "/panic": 500, "/problem": 409, "/number/x": 400, "/gone": 410, "/missing": 404}

func TestErrorsAreHTMLForAllOfHTMXsRequests(t *testing.T) {
	for _, filters := range [][]any{nil, {panicking}} {
		c := serve(t, mvc.Config{}, append(filters, &Failures{})...)
		for path, status := range statusOf {
			for _, kind := range []mvctest.Option{swap, swap4, boosted, restore, restore4} {
				wantVary(t, c.Get(path, kind).WantStatus(status).WantHeader("Content-Type", html), errorVary...)
			}
			wantVary(t, c.Get(path).WantStatus(status).WantHeader("Content-Type", "application/problem+json"), errorVary...)
		}
	}
	c := serve(t, mvc.Config{}, &Failures{}, panicking).With(swap)
	c.Get("/problem").WantText("p", "<b>taken</b>").WantCount("b", 0)
	c.Get("/filter").WantStatus(http.StatusInternalServerError).WantHeader("Content-Type", html)
	c.Post("/error").WantStatus(http.StatusMethodNotAllowed).WantHeader("Content-Type", html)
}

func TestARefusalOfShedIsHTML(t *testing.T) {
	started, finish := make(chan struct{}), make(chan struct{})
	hold := func(http.ResponseWriter, *http.Request) {
		close(started)
		<-finish
	}
	c := serve(t, mvc.Config{}, filter.Shed(1, 0), mvc.Handle("/hold", http.HandlerFunc(hold)))
	var holder sync.WaitGroup
	holder.Go(func() { c.Get("/hold") })
	defer holder.Wait()
	defer close(finish)
	<-started

	for _, kind := range []mvctest.Option{swap, boosted, restore4} {
		res := c.Get("/hold", kind).WantStatus(http.StatusServiceUnavailable).WantHeader("Content-Type", html)
		wantVary(t, res.WantHeader("Retry-After", "1").WantText("p", "too busy"), errorVary...)
	}
	wantVary(t, c.Get("/hold").WantHeader("Content-Type", "application/problem+json"), errorVary...)
}

// brokenMessages makes every translated error fail.
type brokenMessages struct{}

func (brokenMessages) Languages() []language.Tag { return []language.Tag{language.English} }

func (brokenMessages) Message(language.Tag, string, ...any) (string, bool) { panic(errBroken) }

func TestTheLastResortIsHTML(t *testing.T) {
	c := serve(t, mvc.Config{}, &Failures{}, brokenMessages{})
	c.Get("/gone", swap).WantStatus(http.StatusInternalServerError).WantHeader("Content-Type", html).WantText("h1", "500")
	c.Get("/gone").WantStatus(http.StatusInternalServerError).WantHeader("Content-Type", "application/problem+json")
}

func TestOtherResultsAreNegotiatedAsBefore(t *testing.T) {
	wantVary(t, serve(t, mvc.Config{}, &Failures{}).Get("/number/1", swap).WantJSON([]int{1}))
}

func TestErrorsGetTheApplicationsView(t *testing.T) {
	c := serve(t, mvc.Config{}, &Failures{}, views("error.html", "Sorry: {{.Status}}"))
	c.Get("/gone", swap).WantStatus(http.StatusGone).WantBody("<main>Sorry: 410</main>")
}

type ErrorRoutes struct {
	mvc.Controller `path:"/oops"`

	_ mvc.Get `handler:"Page" view:"other" produces:"text/html" fragment:"table"`
	_ mvc.Get `handler:"Data" produces:"application/json"`
}

func (*ErrorRoutes) Page()                   {}
func (*ErrorRoutes) Data() mvc.Entity[[]int] { return mvc.Entity[[]int]{Body: []int{1}} }

func TestTheErrorPathSendsAWholePage(t *testing.T) {
	c := serve(t, mvc.Config{ErrorPath: "/oops"}, &Failures{}, &ErrorRoutes{}, views())
	for _, path := range []string{"/error", "/missing", "/gone"} {
		c.Get(path, swap).WantStatus(statusOf[path]).WantBody("<main>Other<hr></main>")
		c.Get(path, sending("Accept", "application/json")).WantStatus(statusOf[path]).WantJSON([]int{1})
	}
}

func TestDevelopmentShowsHTMXTheCause(t *testing.T) {
	serve(t, mvc.Config{Development: true}, &Failures{}).Get("/error", swap).WantText("pre.failure", "broken")
}
