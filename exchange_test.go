package mvc_test

import (
	"net/http"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// careless drops the errors of x.Redirect.
type careless struct {
	mvc.RestController
	mvc.Interceptor `paths:"/guarded"`

	_ mvc.Get `path:"/guarded" handler:"Go"`
	_ mvc.Get `path:"/go" handler:"Go"`
	_ mvc.Get `path:"/or-home" handler:"OrHome"`
}

func (c *careless) PreHandle(x *mvc.Exchange) (bool, error) {
	c.Go(x)
	return false, nil
}

func (*careless) Go(x *mvc.Exchange) { _ = x.Redirect(x.Request().URL.Query().Get("to")) }

func (*careless) OrHome(x *mvc.Exchange) error {
	if x.Redirect(x.Request().URL.Query().Get("to")) != nil {
		return x.Redirect("/")
	}
	return nil
}

func TestARefusedRedirectIs400UnlessAnotherResponseIsGiven(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &careless{})
	c := mvctest.New(t, app)
	for _, path := range []string{"/guarded", "/go"} {
		c.Get(path+"?to=/here").WantStatus(http.StatusSeeOther).WantHeader("Location", "/here")
		c.Get(path+"?to=//example.org").WantStatus(http.StatusBadRequest).WantHeader("Location", "")
	}
	c.Get("/or-home?to=//example.org").WantStatus(http.StatusSeeOther).WantHeader("Location", "/")
}

// modelStamp adds to the model of every result, as an interceptor for pages does.
type modelStamp struct {
	mvc.RestController

	_ mvc.Get `handler:"Text"`
}

func (*modelStamp) Text() string { return "plain" }

func (*modelStamp) PostHandle(_ *mvc.Exchange, r *mvc.Result) error {
	r.Model["stamp"] = true
	return nil
}

func TestPostHandleMayAddToTheModelOfAnyResult(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &modelStamp{})
	mvctest.New(t, app).Get("/").WantStatus(http.StatusOK).WantBody("plain")
}

type (
	planClaim struct {
		mvc.Interceptor `claims:"plan"`
	}
	planName    string
	planReports struct {
		mvc.RestController

		_ mvc.Get `handler:"Show" plan:"gold"`
	}
)

func (*planReports) Show(p planName) string { return string(p) }

func TestAClaimAloneLetsAnArgReadATag(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &planReports{}, planClaim{},
		mvc.Arg(func(x *mvc.Exchange) (planName, error) { return planName(x.Tag("plan")), nil }))
	mvctest.New(t, app).Get("/").WantBody("gold")
}

type (
	tracedNote struct {
		Trace string `header:"X-Trace" json:"-"`
		Text  string `json:"text"`
	}
	traceOnly struct {
		Trace string `header:"X-Trace"`
	}
	oddNotes struct {
		mvc.RestController

		_ mvc.Post `handler:"Add"`
		_ mvc.Get  `handler:"Swapped"`
	}
)

func (*oddNotes) Add(t traceOnly, in mvc.Body[tracedNote]) string {
	return t.Trace + "|" + in.Value.Trace + "|" + in.Value.Text
}

func (*oddNotes) Swapped() (any, error) { return http.ErrNoCookie, nil }

func TestOddButHarmlessSignatures(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, &oddNotes{}, mvc.StatusFor(http.ErrNoCookie, http.StatusUnauthorized))
	c := mvctest.New(t, app)
	c.Post("/", mvctest.Header("X-Trace", "a"), mvctest.JSON(`{"Trace":"b","text":"c"}`)).WantBody("a||c")
	c.Get("/").WantStatus(http.StatusUnauthorized)
}
