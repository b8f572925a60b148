package describe_test

import (
	"errors"
	"io/fs"
	"mime/multipart"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

// Whatever a request could run of these types panics.
type (
	caller string
	code   struct{}
	report struct{}
	note   struct {
		Text string `validate:"required"`
	}
	options struct {
		Codes []code `query:"code"`
		Trace string `header:"X-Trace" default:"none"`
		Rev   int    `matrix:"rev,of=id"`
	}
	notes struct {
		mvc.RestController `path:"/notes" params:"!legacy"`

		_ mvc.Put              `path:"/{id}" handler:"Put" role:"editor" params:"v=2" summary:"Long prose"`
		_ mvc.Get              `path:"/report" handler:"Report"`
		_ mvc.ExceptionHandler `handler:"Any"`
	}
	home struct {
		mvc.Controller

		_ mvc.Get            `handler:"Index" view:"index"`
		_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
	}
	guard struct {
		mvc.Interceptor `tag:"role"`
	}
	advice struct {
		mvc.RestControllerAdvice `paths:"/notes/7"`

		_ mvc.ExceptionHandler `handler:"Path"`
	}
	strategies struct{}
	untouched  struct{}
)

func (*notes) Put(caller, code, options, mvc.Body[note], *mvc.BindingResult) (note, error) {
	panic("run")
}
func (*notes) Report() report                                        { panic("run") }
func (*notes) Any(error)                                             { panic("run") }
func (*home) Index() note                                            { panic("run") }
func (*home) Menu() string                                           { panic("run") }
func (guard) PreHandle(*mvc.Exchange) (bool, error)                  { panic("run") }
func (guard) AfterCompletion(*mvc.Exchange, error)                   { panic("run") }
func (*advice) Path(*fs.PathError)                                   { panic("run") }
func (*advice) Supports(*mvc.HandlerMethod) bool                     { return true }
func (*advice) AfterBodyRead(*mvc.Exchange, any) error               { panic("run") }
func (*advice) BeforeBodyWrite(*mvc.Exchange, any) (any, error)      { panic("run") }
func (strategies) Match(*mvc.Exchange) (*mvc.Match, error)           { panic("run") }
func (strategies) ResolveException(*mvc.Exchange, error) *mvc.Result { panic("run") }
func (strategies) Supports(any) bool                                 { return false }
func (strategies) Handle(*mvc.Exchange, any) (*mvc.Result, error)    { panic("run") }
func (untouched) Read([]byte) (int, error)                           { panic("read") }
func (untouched) Close() error                                       { panic("closed") }

func (untouched) ResolveMultipart(*mvc.Exchange) (*multipart.Form, error) { panic("run") }

func audit(http.Handler) http.Handler {
	return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("run") })
}

func everything(t *testing.T) *mvc.App {
	return apptest.New(t, mvc.Config{Prefix: "/api"}, &notes{}, &home{}, guard{}, &advice{}, audit, filter.RequestID(),
		exceptions.Methods(), strategies{}, mvc.StatusFor(errors.ErrUnsupported, 501),
		render.Templates(fstest.MapFS{"index.html": {}}),
		mvc.Arg(func(*mvc.Exchange) (caller, error) { panic("run") }),
		mvc.Convert(func(string) (code, error) { panic("run") }),
		mvc.Returns(func(*mvc.Exchange, report) (*mvc.Result, error) { panic("run") }))
}

func TestEveryPartIsNamedAndNoneRun(t *testing.T) {
	app := everything(t)
	r := request("PUT /api/notes/7?v=2", "Content-Type: application/json")
	r.Body = untouched{}
	before := r.Clone(r.Context())
	got := plainly(app.Explain(r))
	const want = `PUT /api/notes/7 takes PUT /notes/{id}
Filters are not run. One that responds or changes the request changes the rest.
Config.Prefix, /api, is taken off the path.
The application's own mappings are not run. They are asked first, and the rest holds if all pass.

Handler:
  notes.Put @ | role:"editor" params:"!legacy v=2"

Filters, outermost first:
  describe_test.audit @
  made by RequestID @

Mappings:
  strategies.Match @

Interceptors, in order:
  guard.PreHandle @ | also AfterCompletion

Adapters, of which the first that supports the handler calls it:
  strategies.Handle @

Arguments:
  describe_test.caller | mvc.Arg[describe_test.caller] @
  describe_test.code | path "id", by mvc.Convert[describe_test.code] @
  describe_test.options | its fields
    Codes | query "code", by mvc.Convert[describe_test.code] @
    Trace | header "X-Trace", or "none"
    Rev | matrix "rev" of {id}
  mvc.Body[describe_test.note] | the body, as application/json or application/*+json, validated
  *mvc.BindingResult | the field errors

Request body advice:
  advice.AfterBodyRead @

Result:
  describe_test.note | the body, as application/json

Response body advice:
  advice.BeforeBodyWrite @

On an error, in order:
  advice.Path @ | *fs.PathError
  notes.Any @ | error
  strategies.ResolveException @ | any error
  mvc.StatusFor @ | 501
`
	if got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
	if !reflect.DeepEqual(r, before) {
		t.Errorf("the request became %+v", r)
	}
	for line, want := range map[string]string{
		"GET /api/notes/report": "describe_test.report | mvc.Returns[describe_test.report] @",
		"GET /api/":             "Model attributes:\n  home.Menu @ | menu\n\nResult:\n  describe_test.note | a page",
		"GET /notes/report":     "GET /notes/report | notes.Report @ | the path lacks the prefix /api",
	} {
		if got := plainly(app.Explain(request(line))); !strings.Contains(got, want) || strings.Contains(got, "advice.") {
			t.Errorf("%s: got:\n%s\nwant %q, and no advice", line, got, want)
		}
	}
}

func TestBuiltInFiltersAreNamedByTheirConstructors(t *testing.T) {
	for name, made := range map[string]mvc.Filter{
		"AccessLog":             filter.AccessLog(nil),
		"CORS":                  filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"https://example.com"}}),
		"DefaultCharset":        filter.DefaultCharset("utf-8"),
		"ETag":                  filter.ETag(),
		"ForceCharset":          filter.ForceCharset("utf-8"),
		"Forwarded":             filter.Forwarded(filter.ForwardedOptions{TrustedProxies: []string{"10.0.0.0/8"}}),
		"HiddenMethod":          filter.HiddenMethod(),
		"MatchTrailingSlash":    filter.MatchTrailingSlash(),
		"RedirectTrailingSlash": filter.RedirectTrailingSlash(),
		"RequestID":             filter.RequestID(),
		"SecureHeaders":         filter.SecureHeaders(""),
		"Shed":                  filter.Shed(1, 0),
	} {
		got := apptest.New(t, mvc.Config{}, made, ok("GET /")).Explain(request("GET /"))
		if !strings.Contains(got, "made by "+name+" ") {
			t.Errorf("filter.%s is not named in:\n%s", name, got)
		}
	}
}

func TestWhyARouteIsNotTaken(t *testing.T) {
	app := apptest.New(t, mvc.Config{ErrorPath: "/oops"}, ok("GET /oops"), ok("GET /files/{name}"), ok("GET /files/**"),
		mvc.Tagged(`consumes:"text/* !text/html" produces:"text/csv" params:"a b!=1" headers:"X-Key=k"`, ok("POST /in")),
		mvc.Tagged(`params:"q"`, ok("GET /q")), ok("/q"))
	const csv = "Content-Type: text/csv"
	for _, c := range []struct {
		r    *http.Request
		want []string
	}{
		{request("GET /in"), []string{"gets 405 Method Not Allowed\nThe path allows POST, OPTIONS.", "it is for POST"}},
		{request("POST /in", "Content-Type: text/html"), []string{"gets 415", `Content-Type does not fit consumes:"text/* !text/html"`}},
		{request("POST /in", csv, "Accept: image/png"), []string{"gets 406", `Accept does not fit produces:"text/csv"`}},
		{request("POST /in?a&b=1", csv), []string{"gets 400", `the request fails params:"b!=1"`}},
		{request("POST /in?a", csv), []string{"gets 404", `the request fails headers:"X-Key=k"`}},
		{request("POST /in", "Origin: https://other.example"), []string{"gets 403", "cross-origin"}},
		{request("HEAD /files/a"), []string{"takes GET /files/{name}", "handles HEAD too", "its pattern is less specific"}},
		{request("GET /files/a%2Fb"), []string{"GET /files/a%2Fb gets 404", "it takes no path with an encoded slash"}},
		{request("GET /files/../a"), []string{"gets 400", `before any filter: the path has a "." or ".." segment`}},
		{request("GET /q?q"), []string{"takes GET /q", "it fits, but no more closely"}},
		{request("OPTIONS /q"), []string{"the implied response to OPTIONS\nThe path allows GET, HEAD,", "every method but OPTIONS"}},
		{request("GET /oops"), []string{"gets 404", "only a failure reaches"}},
		{&http.Request{URL: &url.URL{Path: "/q"}}, []string{"GET /q takes * /q"}},
		{&http.Request{}, []string{"it has no URL"}},
		{nil, []string{"no request"}},
	} {
		for _, want := range c.want {
			if got := app.Explain(c.r); !strings.Contains(got, want) {
				t.Errorf("no %q in:\n%s", want, got)
			}
		}
	}
}

func TestAFormIsNotRead(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, mvc.Tagged(`params:"save"`, ok("POST /form")), ok("/**"), untouched{})
	for _, media := range []string{"application/x-www-form-urlencoded", "multipart/form-data; boundary=b"} {
		for target, want := range map[string]string{"/form": "takes * /**\nA params condition looks into the form", "/form?save": "takes POST /form\n\n"} {
			r := request("POST "+target, "Content-Type: "+media)
			r.Body = untouched{}
			if got := app.Explain(r); !strings.Contains(got, want) {
				t.Errorf("%s: no %q in:\n%s", media, want, got)
			}
		}
	}
}

func TestTheRequestsTextIsNotEchoed(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, mvc.Tagged(`params:"token=x"`, ok("/a/{b}")), mvc.Tagged(`consumes:"a/b"`, ok("/a/*")),
		mvc.Tagged(`produces:"a/b"`, ok("/a/**")), mvc.Tagged(`headers:"Authorization=x"`, ok("/**")))
	r := request("POST http://secret:secret@secret/a;id=secret/b?token=secret",
		"Content-Type: secret/secret", "Accept: secret/secret", "Authorization: secret", "Cookie: secret=secret")
	if got := app.Explain(r); strings.Contains(got, "secret") || len(rows(got, "Not taken")) != 4 {
		t.Errorf("got:\n%s", got)
	}
	r.Method, r.URL.Path = "GET\n\x1b[2J", "/a/\n\nHandler:\u202e<b>"+strings.Repeat("x", 1<<16)
	headline, _, _ := strings.Cut(app.Explain(r), "\n")
	if !strings.HasPrefix(headline, `"GET\n\x1b[2J" /a/%0A%0AHandler:%E2%80%AE%3Cb%3Exx`) || len(headline) > 300 {
		t.Errorf("the headline is %q", headline)
	}
}

func TestRoutesAreTheCallersOwn(t *testing.T) {
	app := everything(t)
	table := app.Routes()
	put := table[2]
	if put.Pattern != "/notes/{id}" || put.Handler != "notes.Put" || put.Tags.Get("role") != "editor" || put.Tags.Get("summary") != "Long prose" {
		t.Errorf("route = %+v", put)
	}
	if text := table.String(); strings.Contains(text, "prose") || strings.Count(text, "\n") != 3 {
		t.Errorf("table:\n%s", text)
	}
	if put.Methods[0] = "PATCH"; app.Routes()[2].Methods[0] != "PUT" {
		t.Error("changing the table changed the application")
	}
}
