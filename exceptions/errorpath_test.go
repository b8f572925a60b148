package exceptions_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

var withErrorPath = mvc.Config{ErrorPath: "/error"}

type Failure struct {
	Method string
	Status int
}

type errorRoute struct {
	mvc.RestController

	_ mvc.Get `path:"/error" handler:"Show"`
}

func (*errorRoute) Show(x *mvc.Exchange) Failure {
	return Failure{x.Request().Method, mvc.ProblemOf(x, x.Err()).Status}
}

// errorFunc runs its function as the error path.
type errorFunc struct {
	mvc.Controller

	_ mvc.Get `path:"/error" handler:"Show" produces:"text/html"`

	show func(*mvc.Exchange) (any, error)
}

func (c *errorFunc) Show(x *mvc.Exchange) (any, error) { return c.show(x) }

func errorShowing(result any) *errorFunc {
	return &errorFunc{show: func(*mvc.Exchange) (any, error) { return result, nil }}
}

func wantErrorPath(res *mvctest.Response, status int) *mvctest.Response {
	return res.WantStatus(status).WantJSON(Failure{"GET", status}).WantHeader("Content-Type", "application/json")
}

func TestWhatReachesTheErrorPath(t *testing.T) {
	r := startWith(t, withErrorPath, &errorRoute{}, failing(errSecret))
	wantErrorPath(r.Post("/a", mvctest.JSON(1), mvctest.Header("If-None-Match", "*")), 500)
	r.log.Want(t, "method=POST pattern=/{name} handler=acting.Act status=500 error=secret")
	wantErrorPath(r.Get("/a/b"), 404)
	wantErrorPath(r.Get("/a/b", mvctest.Header("Accept", "text/html")), 404)
	wantErrorPath(r.Put("/a"), 405).WantHeader("Allow", "GET, HEAD, POST, OPTIONS")
	wantErrorPath(r.Get("/a//b"), 400)
	wantErrorPath(r.Post("/a", mvctest.Header("Sec-Fetch-Site", "cross-site")), 403)
	for _, direct := range []string{"/error", "/%65rror", "/error;x"} {
		wantErrorPath(r.Get(direct), 404)
		wantErrorPath(r.Post(direct), 404)
	}
	empty := mvc.Result{Status: 429, Header: http.Header{"Retry-After": {"5"}, "Content-Type": {"text/csv"}}}
	wantErrorPath(startWith(t, withErrorPath, &errorRoute{}, returning(empty)).Get("/a"), 429).WantHeader("Retry-After", "5")
	wantErrorPath(startWith(t, withErrorPath, &errorRoute{}, returning(mvc.Result{ViewName: "forward:/error"})).Get("/a"), 404)
}

func TestWhatDoesNotReachTheErrorPath(t *testing.T) {
	with := func(components ...any) rig { return startWith(t, withErrorPath, append(components, &errorRoute{})...) }
	with(failing(&mvc.Problem{Status: 409}), saying[error]("handled")).Get("/a").WantStatus(409).WantBody("handled")
	with(returning(mvc.Result{Status: 409, Body: "own"})).Get("/a").WantBody("own")
	with(failing(&mvc.Problem{Status: 303})).Get("/a").WantJSONAt("status", 303)
	with(failing(context.Canceled)).Get("/a", left).WantJSONAt("status", 499)

	r := with(failing(errMissing), exceptions.ViewFor(errMissing, "missing", 404), errorViews())
	r.Get("/a", browser).WantBody("missing 404 ")
	wantErrorPath(r.Get("/a"), 404).WantHeader("Vary", "Accept")

	r = startWith(t, mvc.Config{ErrorPath: "/error", Development: true}, &errorRoute{}, failing(errSecret))
	r.Get("/a", browser).WantStatus(500).WantBodyContains("secret")
	wantErrorPath(r.Get("/a"), 500)
	r.log.Want(t, "secret", "secret")
}

func TestAnyHandlerMayBeTheErrorPath(t *testing.T) {
	plain := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, mvc.ExchangeOf(r).Err() != nil) }) //nolint:gosec // it writes a bool
	startWith(t, withErrorPath, mvc.Handle("/error", plain)).Get("/a").WantStatus(404).WantBody("true")
	startWith(t, mvc.Config{ErrorPath: "/error", DefaultHandler: plain}).Get("/a//b").WantStatus(400).WantBody("true")
	startWith(t, withErrorPath, mvc.ViewController("/error", "note"), errorViews()).Post("/a").WantStatus(404).WantBody("note ")
	startWith(t, withErrorPath, errorShowing("redirect:/")).Get("/a").WantStatus(302)

	pagesOnly := startWith(t, withErrorPath, errorShowing("note"), errorViews())
	pagesOnly.Get("/a", browser).WantStatus(404).WantBody("note ")
	pagesOnly.Get("/a", mvctest.Header("Accept", "application/json")).WantStatus(404).WantJSONAt("title", "Not Found")
}

type recording struct{ calls []string }

func (i *recording) PreHandle(x *mvc.Exchange) (bool, error) {
	i.calls = append(i.calls, "pre "+x.Pattern())
	return x.Pattern() != "/admin/page", nil
}

func (i *recording) PostHandle(x *mvc.Exchange, _ *mvc.Result) error {
	i.calls = append(i.calls, "post "+x.Pattern())
	return nil
}

func (i *recording) AfterCompletion(x *mvc.Exchange, err error) {
	i.calls = append(i.calls, fmt.Sprint("after ", x.Request().Method, " ", x.Pattern(), " ", err))
}

func TestTheErrorPathRunsNoInterceptors(t *testing.T) {
	i := new(recording)
	startWith(t, withErrorPath, &errorRoute{}, failing(errMissing), mvc.StatusFor(errMissing, 404), i).Post("/a").WantStatus(404)
	if want := []string{"pre /{name}", "after POST /{name} missing"}; !slices.Equal(i.calls, want) {
		t.Errorf("got %q, want %q", i.calls, want)
	}
}

func TestAForwardFromTheErrorPathCannotPassAGuard(t *testing.T) {
	startWith(t, withErrorPath, errorShowing("forward:/admin/page"), mvc.ViewController("/admin/page", "note"), errorViews(), new(recording)).
		Get("/a").WantStatus(403).WantJSONAt("title", "Forbidden")
	startWith(t, withErrorPath, errorShowing("forward:/open"), mvc.ViewController("/open", "note"), errorViews(), new(recording)).
		Get("/a").WantStatus(404).WantBody("note ")
}

func TestAnErrorPathThatFailsLeavesTheFirstFailuresResponse(t *testing.T) {
	for name, show := range map[string]func(*mvc.Exchange) (any, error){
		"error": func(x *mvc.Exchange) (any, error) {
			x.Response().Header().Set("Content-Disposition", "attachment")
			return nil, errSecret
		},
		"panic":    func(*mvc.Exchange) (any, error) { panic("secret") },
		"no view":  func(*mvc.Exchange) (any, error) { return "nope", nil },
		"template": func(*mvc.Exchange) (any, error) { return mvc.ModelAndView{Name: "note", Data: 1}, nil },
	} {
		t.Run(name, func(t *testing.T) {
			r := startWith(t, withErrorPath, &errorFunc{show: show}, errorViews())
			r.Get("/a").WantStatus(404).WantJSON(`{"title":"Not Found","status":404,"instance":"/a"}`).WantHeader("Content-Disposition", "")
			r.Get("/a", browser).WantStatus(404).WantBody("404")
			r.log.Want(t, "the error path failed", "the error path failed")
		})
	}
	startWith(t, withErrorPath, errorShowing("forward:/error")).Get("/a").WantStatus(404).WantJSONAt("instance", "/a")
	startWith(t, withErrorPath, errorShowing(mvc.Result{Status: 410})).Get("/a").WantStatus(410).WantBody("")
}

func TestAnErrorPathThatPanicsAfterWritingBreaksTheConnection(t *testing.T) {
	r := startWith(t, withErrorPath, &errorFunc{show: func(x *mvc.Exchange) (any, error) {
		fmt.Fprint(x.Response(), "half")
		panic("secret")
	}})
	defer func() {
		if got := recover(); got != http.ErrAbortHandler { //nolint:errorlint // net/http compares it so
			t.Errorf("recovered %v", got)
		}
		r.log.Want(t, "the error path failed")
	}()
	r.app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/a", nil))
}

func TestMistakesInErrorPath(t *testing.T) {
	for path, want := range map[string]string{
		"error":    `ErrorPath "error" is not a path; write one such as /error`,
		"/error?a": `ErrorPath "/error?a" is not a path; write one such as /error`,
		"/a/../b":  `ErrorPath "/a/../b" is not a path; write one such as /error`,
		"/post":    "ErrorPath: no route takes GET /post; declare one, or remove the setting",
	} {
		_, err := mvc.New(mvc.Config{ErrorPath: path}, &errorRoute{}, mvc.Handle("POST /post", http.NotFoundHandler()))
		witness.WantMistakes(t, err, "mvc.Config (errorpath_test.go): "+want)
	}
}
