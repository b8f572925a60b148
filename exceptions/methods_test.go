package exceptions_test

import (
	"errors"
	"fmt"
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/mvctest"
)

type (
	outer struct{ error }
	inner struct{}
	// disguised is an inner only by its As method.
	disguised struct{}
	timeout   interface {
		error
		Timeout() bool
	}
)

func (e outer) Unwrap() error   { return e.error }
func (*inner) Error() string    { return "inner" }
func (*inner) Timeout() bool    { return true }
func (disguised) Error() string { return "disguised" }

func (disguised) As(target any) bool {
	p, ok := target.(**inner)
	if ok {
		*p = new(inner)
	}
	return ok
}

// catching is advice for errors of type E.
type catching[E error] struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Catch"`

	catch func(*mvc.Exchange, E) (any, error)
}

func (a *catching[E]) Catch(err E, x *mvc.Exchange) (any, error) { return a.catch(x, err) }

func giving[E error](value any, err error) *catching[E] {
	return &catching[E]{catch: func(*mvc.Exchange, E) (any, error) { return value, err }}
}

func saying[E error](text string) *catching[E] { return giving[E](text, nil) }

type guarded struct {
	*acting

	_ mvc.ExceptionHandler `handler:"Any"`
	_ mvc.ExceptionHandler `handler:"Timeout"`
	_ mvc.ExceptionHandler `handler:"Inner"`
	_ mvc.ExceptionHandler `handler:"Outer"`
}

func (*guarded) Any(error) string       { return "own catch-all" }
func (*guarded) Timeout(timeout) string { return "own timeout" }
func (*guarded) Inner(*inner) string    { return "own inner" }
func (*guarded) Outer(outer) string     { return "own outer" }

type ordered struct {
	*catching[*inner]
	order int
}

func (a ordered) Order() int { return a.order }

func TestWhichMethodIsCalled(t *testing.T) {
	conflict := &statusError{status: 409}
	own := func(err error) *guarded { return &guarded{acting: failing(errors.Join(err, conflict))} }
	plain := func(err error) *acting { return failing(errors.Join(err, conflict)) }
	for name, c := range map[string]struct {
		components []any
		want       string
	}{
		"field order":              {[]any{own(&inner{})}, "own timeout"},
		"outermost error":          {[]any{own(outer{&inner{}})}, "own outer"},
		"As method":                {[]any{own(disguised{})}, "own inner"},
		"controller before advice": {[]any{saying[*inner]("advice"), own(&inner{})}, "own timeout"},
		"own catch-all first":      {[]any{saying[error]("advice"), own(errSecret)}, "own catch-all"},
		"specific advice first":    {[]any{own(errSecret), saying[*statusError]("advice")}, "advice"},
		"later specific advice":    {[]any{plain(&inner{}), saying[error]("all"), saying[*inner]("inner")}, "inner"},
		"advice before depth":      {[]any{plain(outer{&inner{}}), saying[*inner]("inner"), saying[outer]("outer")}, "inner"},
		"advice by order":          {[]any{plain(&inner{}), ordered{saying[*inner]("a"), 2}, ordered{saying[*inner]("b"), 1}}, "b"},
		"not another controller's": {[]any{plain(&inner{}), mvc.Mount("/b", own(nil)), saying[error]("all")}, "all"},
		"declined":                 {[]any{plain(&inner{}), giving[*inner]("no", mvc.ErrDecline), saying[error]("all")}, "all"},
		"replaced":                 {[]any{plain(&inner{}), giving[*inner](nil, outer{conflict}), saying[outer]("outer")}, "outer"},
	} {
		t.Run(name, func(t *testing.T) { start(t, c.components...).Get("/a").WantStatus(409).WantBody(c.want) })
	}
}

type tagged struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Catch" status:"402"`

	catch func(*mvc.Exchange, error) (any, error)
}

func (a *tagged) Catch(x *mvc.Exchange, err error) (any, error) { return a.catch(x, err) }

func TestTheStatusOfAMethodsResponse(t *testing.T) {
	writes := func(x *mvc.Exchange, _ error) (any, error) {
		fmt.Fprint(x.Response(), "written")
		return nil, nil
	}
	for name, c := range map[string]struct {
		advice           *catching[error]
		withTag, without int
	}{
		"value":              {saying[error]("a"), 402, 409},
		"nothing":            {giving[error](nil, nil), 402, 409},
		"written":            {&catching[error]{catch: writes}, 402, 409},
		"entity":             {giving[error](mvc.Entity[int]{}, nil), 402, 409},
		"entity with status": {giving[error](mvc.Entity[int]{Status: 200}, nil), 200, 200},
		"problem":            {giving[error](nil, &mvc.Problem{Detail: "a"}), 402, 409},
		"problem as a value": {giving[error](mvc.Problem{}, nil), 402, 409},
		"problem's status":   {giving[error](nil, &mvc.Problem{Status: 410}), 410, 410},
		"redirect":           {giving[error](mvc.Redirect("/in"), nil), 303, 303},
		"refused redirect":   {giving[error](mvc.Redirect("//other.test"), nil), 400, 400},
		"declined":           {giving[error](nil, fmt.Errorf("%w", mvc.ErrDecline)), 409, 409},
		"another error":      {giving[error](nil, &statusError{status: 404}), 404, 404},
	} {
		t.Run(name, func(t *testing.T) {
			controller := failing(&statusError{status: 409})
			start(t, controller, &tagged{catch: c.advice.catch}).Get("/a").WantStatus(c.withTag)
			start(t, controller, c.advice).Get("/a").WantStatus(c.without)
		})
	}
	app := start(t, failing(errSecret), saying[error]("sorry"))
	app.Get("/a").WantStatus(500).WantBody("sorry")
	app.log.Want(t, "error=secret")
}

func TestAReturnedProblemIsTheResponse(t *testing.T) {
	start(t, failing(&inner{}), giving[*inner](nil, &mvc.Problem{Status: 410}), saying[error]("all")).Get("/a").WantJSONAt("status", 410)
}

func TestAnErrorIsReplacedOnlyOnce(t *testing.T) {
	app := start(t, failing(&inner{}), giving[*inner](nil, outer{errMissing}), giving[outer](nil, errSecret), saying[error]("all"))
	app.Get("/a").WantStatus(500).WantJSONAt("status", 500)
	app.log.Want(t, "error=secret, in place of: inner")
}

type rich struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Inner" status:"409" produces:"application/json application/xml"`
	_ mvc.ExceptionHandler `handler:"Outer" status:"302"`
}

type reply struct{ Name, Query string }

func (*rich) Outer(outer) mvc.View { return mvc.Redirect("/in") }

func (*rich) Inner(_ *inner, in struct {
	Name  string `path:"name"`
	Query string `query:"q"`
}) reply {
	return reply(in)
}

func TestAMethodHasAHandlersParametersAndResults(t *testing.T) {
	app := start(t, failing(&inner{}), &rich{})
	app.Get("/a?q=b", mvctest.Header("Accept", "application/xml")).WantStatus(409).WantBodyContains("<Name>a</Name><Query>b</Query>")
	app.Get("/a?q=b", mvctest.Header("Accept", "image/png")).WantStatus(409).WantJSON(reply{"a", "b"})
	start(t, failing(outer{errSecret}), &rich{}).Get("/a").WantStatus(302)
}

type (
	byPath struct {
		mvc.RestControllerAdvice `paths:"/a"`
		*catching[error]
	}
	byTag struct {
		mvc.RestControllerAdvice `tag:"role"`
		*catching[error]
	}
)

func TestAdviceAndMappingFailures(t *testing.T) {
	reword := &catching[error]{catch: func(x *mvc.Exchange, err error) (any, error) { return mvc.ProblemOf(x, err).Title, nil }}
	app := start(t, failing(nil), reword)
	app.Put("/a").WantStatus(405).WantHeader("Allow", "GET, HEAD, POST, OPTIONS").WantBody("Method Not Allowed")
	app.Get("/a/b").WantStatus(404).WantJSONAt("status", 404)
	startWith(t, mvc.Config{ErrorIfNoHandlerFound: true}, failing(nil), saying[*mvc.NoHandlerError]("lost")).Get("/a/b").WantStatus(404).WantBody("lost")

	admin := mvc.Tagged(`role:"admin"`, mvc.Handle("/admin", http.NotFoundHandler()))
	app = start(t, failing(nil), admin, byTag{catching: saying[error]("tag")}, byPath{catching: saying[error]("path")})
	app.Put("/a").WantBody("path")
	app.Put("/b").WantJSONAt("status", 405)
}

func TestProblemOfIsACopyThatMayBeChanged(t *testing.T) {
	shared := &mvc.Problem{Status: 429, Extensions: map[string]any{"n": 0}, Header: http.Header{"Retry-After": {"3"}}}
	app := start(t, failing(shared), &catching[error]{catch: func(x *mvc.Exchange, err error) (any, error) {
		p := mvc.ProblemOf(x, err)
		p.Extensions["n"] = p.Extensions["n"].(int) + 1
		return nil, p
	}})
	for range 2 {
		app.Get("/a").WantStatus(429).WantHeader("Retry-After", "3").WantJSONAt("n", 1)
	}
}
