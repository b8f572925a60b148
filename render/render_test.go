package render_test

import (
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

// dynamic responds with whatever its function returns.
type dynamic struct {
	mvc.RestController

	_ mvc.Route `path:"/**" handler:"Handle"`

	handle func(*mvc.Exchange) (any, error)
}

func (c *dynamic) Handle(x *mvc.Exchange) (any, error) { return c.handle(x) }

func returning(value any) *dynamic {
	return &dynamic{handle: func(*mvc.Exchange) (any, error) { return value, nil }}
}

func start(t *testing.T, components ...any) (*mvc.App, *witness.Log) {
	t.Helper()
	log := new(witness.Log)
	app := apptest.New(t, mvc.Config{Logger: slog.New(log), RedirectHosts: []string{"accounts.example.org"}}, components...)
	t.Cleanup(func() { log.Want(t) })
	return app, log
}

// client fails the test if the application logs anything.
func client(t *testing.T, components ...any) *mvctest.Client {
	t.Helper()
	app, _ := start(t, components...)
	return mvctest.New(t, app)
}

type view struct {
	contentType string
	err         error
}

func (v view) ContentType() string { return v.contentType }

func (v view) Render(w io.Writer, _ *mvc.Exchange, _ any) error {
	fmt.Fprint(w, "<p>half")
	return v.err
}

type node struct{ Next *node }

func TestAFailureWhileWritingIsAWholeLogged500(t *testing.T) {
	loop := new(node)
	loop.Next = loop
	inItself := &mvc.Problem{Status: 409, Extensions: map[string]any{}}
	inItself.Extensions["causes"] = []any{struct{ P mvc.Optional[*mvc.Problem] }{mvc.Some(inItself)}}
	labelled := func(contentType string, body any) any {
		return mvc.Result{Header: http.Header{"Content-Type": {contentType}}, Body: body}
	}
	for name, c := range map[string]struct {
		value  any
		logged string
	}{
		"NaN":                {[]float64{1, math.NaN()}, "NaN"},
		"cycle":              {loop, "cycl"},
		"cycle in XML":       {labelled("application/xml", loop), "XML"},
		"cycle in a problem": {&mvc.Problem{Status: 409, Header: http.Header{"Retry-After": {"1"}}, Extensions: map[string]any{"a": loop}}, "cyclic"},
		"problem in itself":  {inItself, "cyclic"},
		"view":               {view{"text/html", errors.New("no template")}, "no template"},
		"channel in any":     {make(chan<- int), "nothing can be received from it; return a <-chan int"},
		"view as a body":     {mvc.Entity[any]{Body: mvc.Redirect("/")}, "a view cannot be a Body"},
		"status 100":         {mvc.Entity[int]{Status: 100}, "100 is not the status of a response"},
		"status 1000":        {mvc.Entity[int]{Status: 1000}, "1000 is not the status of a response"},
		"no converter":       {labelled("text/csv", 1), "no message converter writes it as text/csv"},
		"bad Content-Type":   {labelled("csv", 1), `"csv" is not a media type`},
	} {
		t.Run(name, func(t *testing.T) {
			app, log := start(t, returning(c.value))
			mvctest.New(t, app).Get("/").WantStatus(500).WantHeader("Content-Type", "application/problem+json").
				WantHeader("Retry-After", "").WantBody(`{"title":"Internal Server Error","status":500,"instance":"/"}`)
			log.Want(t, c.logged)
		})
	}
}

func TestAViewsContentType(t *testing.T) {
	client(t, returning(view{contentType: "text/html"})).Get("/", mvctest.Header("Accept", "image/png")).
		WantStatus(200).WantHeader("Content-Type", "text/html").WantBody("<p>half")
	client(t, returning(view{})).Get("/").
		WantHeader("Content-Type", "application/octet-stream").WantHeader("X-Content-Type-Options", "nosniff")
}

func TestHeadHasTheLengthOfGet(t *testing.T) {
	client(t, returning([]int{1, 2})).Head("/").WantStatus(200).WantHeader("Content-Length", "5").WantHeader("Content-Type", "application/json")
	client(t, returning(strings.Repeat("a", 5000))).Get("/").WantHeader("Content-Length", "5000")
}

func TestAResultsHeadersJoinThoseAlreadySet(t *testing.T) {
	shared := http.Header{"x-mode": {"result"}, "Set-Cookie": {"b=2"}, "Content-Length": {"99"}}
	c := client(t, &dynamic{handle: func(x *mvc.Exchange) (any, error) {
		x.Response().Header().Set("X-Mode", "early")
		x.Response().Header().Set("Set-Cookie", "a=1")
		x.Response().Header().Set("Vary", "Origin")
		return mvc.Entity[string]{Header: shared, Body: "ok"}, nil
	}})
	c.Get("/").WantHeader("X-Mode", "result").WantHeader("Set-Cookie", "a=1, b=2").WantHeader("Vary", "Origin, Accept").WantHeader("Content-Length", "2")
	if len(shared) != 3 || len(shared["Set-Cookie"]) != 1 {
		t.Errorf("the handler's header was changed to %v", shared)
	}
}

type parent struct {
	Children []*child `json:"children"`
}

type child struct {
	Parent *parent `json:"-"`
}

func TestAProblemsExtensionsAreWrittenAsAnyBody(t *testing.T) {
	family := new(parent)
	family.Children = []*child{{family}}
	p := &mvc.Problem{Status: 402, Type: "/credit", Detail: "Too little.", Header: http.Header{"retry-after": {"9"}}, Extensions: map[string]any{
		"accounts": []string(nil), "deep": map[string]any{"map": map[string]int(nil)}, "family": family, "status": 200,
	}}
	client(t, returning(p)).Get("/a%20b?secret=1", mvctest.Header("Accept", "application/xml")).WantStatus(402).
		WantHeader("Content-Type", "application/problem+json").WantHeader("Retry-After", "9").
		WantBody(`{"type":"/credit","title":"Payment Required","status":402,"detail":"Too little.","instance":"/a%20b",` +
			`"accounts":[],"deep":{"map":{}},"family":{"children":[{}]}}`)
}

type after func(*mvc.Exchange, *mvc.Result) error

func (f after) PostHandle(x *mvc.Exchange, r *mvc.Result) error { return f(x, r) }

func TestPostHandleChangesTheResult(t *testing.T) {
	changed := func(value any, change func(*mvc.Result)) *mvctest.Response {
		return client(t, returning(value), after(func(_ *mvc.Exchange, r *mvc.Result) error { change(r); return nil })).
			Get("/", mvctest.Header("If-None-Match", `"1"`))
	}
	changed("a", func(r *mvc.Result) { r.Status, r.Body = 202, []int{1}; r.Header.Set("X-A", "b") }).
		WantStatus(202).WantBody("[1]").WantHeader("Content-Type", "application/json").WantHeader("X-A", "b")
	changed("a", func(r *mvc.Result) { *r = mvc.Result{Body: "b"} }).WantStatus(200).WantBody("b")
	changed("a", func(r *mvc.Result) { r.Header["ETag"] = []string{"1"} }).WantStatus(304) //nolint:staticcheck // as users write it
	changed("a", func(r *mvc.Result) { r.Body = &mvc.Problem{Status: 403} }).WantStatus(403).WantJSONAt("status", 403)
	for _, value := range []any{"a", nil} {
		changed(value, func(r *mvc.Result) { r.View = mvc.Redirect("/b") }).WantStatus(303).WantHeader("Location", "/b")
	}
}
