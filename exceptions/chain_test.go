package exceptions_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

var (
	errSecret  = errors.New("secret")
	errMissing = errors.New("missing")
)

// acting runs its function as a route's method.
type acting struct {
	mvc.RestController

	_ mvc.Route `method:"GET POST" path:"/{name}" handler:"Act" maxBody:"8"`

	act func(*mvc.Exchange) (any, error)
}

func (c *acting) Act(x *mvc.Exchange) (any, error) { return c.act(x) }

func failing(err error) *acting {
	return &acting{act: func(*mvc.Exchange) (any, error) { return nil, err }}
}

// rig is an application that must log nothing but what its test asks for.
type rig struct {
	*mvctest.Client
	app *mvc.App
	log *witness.Log
}

func start(t *testing.T, components ...any) rig {
	t.Helper()
	return startWith(t, mvc.Config{}, components...)
}

func startWith(t *testing.T, cfg mvc.Config, components ...any) rig {
	t.Helper()
	log := new(witness.Log)
	cfg.Logger = slog.New(log)
	app := apptest.New(t, cfg, components...)
	t.Cleanup(func() { log.Want(t) })
	return rig{mvctest.New(t, app), app, log}
}

type statusError struct {
	status int
	cause  error
}

func (e *statusError) Error() string       { return "secret" }
func (e *statusError) ResponseStatus() int { return e.status }
func (e *statusError) Unwrap() error       { return e.cause }

type alias struct{ notComparable []int }

func (alias) Error() string        { return "secret" }
func (alias) Is(target error) bool { return target == errMissing }

func TestTheStatusOfAnError(t *testing.T) {
	for name, c := range map[string]struct {
		err    error
		status int
	}{
		"unknown":             {errSecret, 500},
		"sentinel":            {fmt.Errorf("secret: %w", errMissing), 404},
		"joined":              {errors.Join(errSecret, errMissing), 404},
		"by its Is":           {alias{notComparable: []int{}}, 404},
		"own":                 {fmt.Errorf("%w", &statusError{status: 409}), 409},
		"own 5xx":             {&statusError{status: 502}, 502},
		"outermost":           {&statusError{409, errMissing}, 409},
		"no error's status":   {&statusError{200, errMissing}, 404},
		"wrapped nil":         {errors.Join(errSecret, (*statusError)(nil)), 500},
		"wrapped problem":     {fmt.Errorf("secret: %w", &mvc.Problem{Status: 418}), 418},
		"zero problem":        {&mvc.Problem{}, 500},
		"another's deadline":  {context.DeadlineExceeded, 500},
		"another's cancel":    {context.Canceled, 500},
		"another's short end": {io.ErrUnexpectedEOF, 500},
	} {
		t.Run(name, func(t *testing.T) {
			app := start(t, failing(c.err), mvc.StatusFor(errMissing, 404))
			app.Get("/a").WantStatus(c.status).WantHeader("Content-Type", "application/problem+json").
				WantJSON(map[string]any{"title": http.StatusText(c.status), "status": c.status, "instance": "/a"})
			if c.status >= 500 {
				app.log.Want(t, "error="+c.err.Error())
			}
		})
	}
}

func TestFieldErrorsAreCompletedAndBounded(t *testing.T) {
	short := mvc.FieldError{Field: "name", Code: "required"}
	startWith(t, mvc.Config{MaxFieldErrors: 1}, failing(mvc.Invalid(short, short))).Get("/a").WantStatus(422).
		WantJSONAt("errors", []any{map[string]string{"field": "name", "code": "required", "message": "is required"}})
}

func TestASharedProblemIsNotChanged(t *testing.T) {
	shared := &mvc.Problem{Status: 429, Header: http.Header{"Retry-After": {"3"}}}
	app := start(t, failing(shared))
	for _, path := range []string{"/a", "/b"} {
		app.Get(path).WantStatus(429).WantHeader("Retry-After", "3").WantJSONAt("instance", path)
	}
}

func TestTheRecordOfAFailureHoldsNothingSubmitted(t *testing.T) {
	app := start(t, failing(errSecret))
	app.Get("/ada?q=ada", mvctest.Header("Authorization", "ada"))
	for _, line := range app.log.Want(t, "request failed app=app method=GET pattern=/{name} handler=acting.Act status=500 error=secret") {
		if strings.Contains(line, "ada") {
			t.Errorf("logged %q", line)
		}
	}
}

func TestAnErrorDropsTheHeadersOfTheFailedBody(t *testing.T) {
	dropped := http.Header{
		"Content-Length": {"999"}, "Content-Disposition": {"attachment"}, "Etag": {`"1"`}, "Cache-Control": {"max-age=9"},
		"Last-Modified": {"x"}, "Expires": {"x"}, "Location": {"/x"}, "Content-Range": {"x"},
	}
	set := func(h http.Header) http.Header {
		for key, values := range dropped {
			h[key] = values
		}
		h.Set("Set-Cookie", "a=1")
		return h
	}
	for _, act := range []func(*mvc.Exchange) (any, error){
		func(x *mvc.Exchange) (any, error) { set(x.Response().Header()); return nil, errSecret },
		func(*mvc.Exchange) (any, error) {
			return mvc.Result{Header: set(http.Header{"Content-Encoding": {"gzip"}}), Body: func() {}}, nil
		},
	} {
		app := start(t, &acting{act: act})
		res := app.Get("/a").WantStatus(500).WantHeader("Set-Cookie", "a=1").WantHeader("Content-Encoding", "")
		for key := range dropped {
			res.WantHeader(key, "")
		}
		app.log.Want(t, "request failed")
	}
}

func TestAnErrorKeepsNoStoreOnAnyLineAndInAnyCase(t *testing.T) {
	for _, lines := range [][]string{{"no-store"}, {"No-Store"}, {"private", "no-store"}} {
		private := func(x *mvc.Exchange) (any, error) {
			x.Response().Header()["Cache-Control"] = lines
			return nil, &mvc.Problem{Status: 404}
		}
		got := start(t, &acting{act: private}).Get("/a").Header["Cache-Control"]
		if !slices.Equal(got, lines) {
			t.Errorf("Cache-Control is %q, want %q", got, lines)
		}
	}
}

func TestABodyThatTheHandlerReadsPastItsLimitIs413(t *testing.T) {
	read := func(x *mvc.Exchange) (any, error) { return io.ReadAll(x.Request().Body) }
	start(t, &acting{act: read}).Post("/a", mvctest.Body("text/plain", "123456789")).WantStatus(413)
}

func TestTheRequestsOwnDeadlineIs503(t *testing.T) {
	app := start(t, &acting{act: func(x *mvc.Exchange) (any, error) {
		ctx, cancel := context.WithTimeout(x.Context(), 0)
		defer cancel()
		x.SetContext(ctx)
		return nil, ctx.Err()
	}})
	app.Get("/a").WantStatus(503)
	app.log.Want(t, "deadline exceeded")
}

type resolver func(*mvc.Exchange, error) *mvc.Result

func (f resolver) ResolveException(x *mvc.Exchange, err error) *mvc.Result { return f(x, err) }

func resolving(r *mvc.Result) resolver { return func(*mvc.Exchange, error) *mvc.Result { return r } }

func TestUsersResolversComeFirst(t *testing.T) {
	resolve := func(resolvers ...any) *mvctest.Response {
		return start(t, append(resolvers, failing(&mvc.Problem{Status: 409}), saying[error]("method"))...).Get("/a")
	}
	resolve(resolving(nil)).WantStatus(409).WantBody("method")
	resolve(resolving(nil), resolving(&mvc.Result{Body: "second"}), resolving(&mvc.Result{Body: "third"})).WantStatus(409).WantBody("second")
	resolve(resolving(&mvc.Result{Status: 202})).WantStatus(202).WantBody("")
	resolve(resolving(&mvc.Result{Body: mvc.Problem{Status: 410}})).WantStatus(410).WantJSONAt("status", 410)
	resolve(resolving(&mvc.Result{View: mvc.Redirect("/in")})).WantStatus(303).WantHeader("Location", "/in")
	resolve(resolver(func(x *mvc.Exchange, _ error) *mvc.Result {
		fmt.Fprint(x.Response(), "written")
		return nil
	})).WantStatus(409).WantBody("written")
}

type completion func(*mvc.Exchange, error)

func (f completion) AfterCompletion(x *mvc.Exchange, err error) { f(x, err) }

func TestAfterCompletionSeesAResolvedErrorAndItsResponse(t *testing.T) {
	var seen string
	note := completion(func(x *mvc.Exchange, err error) { seen += fmt.Sprint(err, x.Err(), x.Result().Status) })
	start(t, failing(errSecret), resolving(&mvc.Result{Status: 202}), note).Get("/a")
	if seen != "secret secret 202" {
		t.Errorf("saw %q", seen)
	}
}
