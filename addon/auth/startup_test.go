package auth_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/addon/health"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/openapi"
	"github.com/mvc/mvc/openapi/swaggerui"
	"github.com/mvc/mvc/web/session"
)

type untagged struct {
	mvc.RestController

	_ mvc.Get `handler:"Show"`
}

func (*untagged) Show() {}

type hopeful struct {
	mvc.RestController

	_ mvc.Get `path:"/a" handler:"Sure" security:"bearer none"`
	_ mvc.Get `path:"/b" handler:"Sure" security:"bearer device"`
	_ mvc.Get `path:"/c" handler:"Sure" security:"device"`
	_ mvc.Get `path:"/d" handler:"Maybe" security:"none"`
	_ mvc.Get `path:"/fine" handler:"Maybe" security:"bearer device"`
	_ mvc.Get `path:"/both" handler:"Sure" security:"bearer+device bearer"`
}

func (*hopeful) Sure(user)                {}
func (*hopeful) Maybe(mvc.Optional[user]) {}

type greeting struct {
	mvc.ControllerAdvice `paths:"/open"`

	_ mvc.ModelAttribute   `name:"me" handler:"Me"`
	_ mvc.ExceptionHandler `handler:"Sorry"`
}

func (*greeting) Me(u user) string         { return u.Name }
func (*greeting) Sorry(error, user) string { return "redirect:/" }

type byText struct {
	mvc.RestController `security:"text"`

	_ mvc.Get `path:"/{id}" handler:"Show"`
}

func (*byText) Show(id string) string { return id }

type pointerScoped struct{}

func (*pointerScoped) HasScope(string) bool { return true }

type claimant struct {
	mvc.Interceptor `claims:"security"`
}

type ownMapping struct{}

func (ownMapping) Match(*mvc.Exchange) (*mvc.Match, error) { return nil, nil }

func giving[P any](context.Context, string) (p P, _ error) { return p, nil }

func TestMistakesStopStartUp(t *testing.T) {
	x := func(security string) mvc.Component { return secured(security, mvc.Handle("/x", whoami)) }
	for _, c := range []struct {
		cfg        mvc.Config
		components []any
		want       []string
	}{
		{components: []any{&untagged{}}, want: []string{`it has no security tag, so it would be open; write security:"bearer", or security:"none" if it is public`}},
		{components: []any{mvc.Handle("/x", whoami), mvc.ViewController("/y", "redirect:/")}, want: []string{
			`mvc.Handle("/x") (startup_test.go:`, `it has no security tag, so it would be open; with mvc.Tagged, give it security:"bearer"`,
		}},
		{components: []any{x("baerer")}, want: []string{`security:"baerer" names the scheme "baerer", which no component is; pass it to mvc.New, or write one of: bearer, device, none`}},
		{components: []any{x("bearer+")}, want: []string{"is not a list of security schemes"}},
		{components: []any{x("bearer+"), &claimant{}}, want: []string{"is not a list of security schemes"}},
		{components: []any{x("device:read")}, want: []string{`has scopes, which the auth_test.device of auth.APIKey("device") cannot meet; give it the method HasScope(string) bool`}},
		{components: []any{x("p:read"), auth.Bearer("p", giving[pointerScoped])}, want: []string{"only a pointer to auth_test.pointerScoped has HasScope"}},
		{components: []any{x("bearer+key"), auth.APIKey("key", "Key", findUser)}, want: []string{`joins auth.Bearer("bearer") and auth.APIKey("key"), which both give a auth_test.user`}},
		{components: []any{auth.Basic[user]("bearer", nil)}, want: []string{"its function is nil; pass one", `auth.Basic("bearer") has that name already`}},
		{components: []any{auth.Bearer("none", findUser)}, want: []string{`auth.Bearer("none") (startup_test.go:`}},
		{components: []any{auth.APIKey("key", "API Key", findUser)}, want: []string{`"API Key" is not the name of a header`}},
		{components: []any{auth.Scheme("own", openapi.SecurityScheme{}, func(*mvc.Exchange) (user, error) { return user{}, nil })}, want: []string{"its Type is not one of OpenAPI's"}},
		{components: []any{auth.Session("a", "/in", findUser), auth.Session("b", "/in", findUser)}, want: []string{`it is a second auth.Session, after auth.Session("a")`}},
		{components: []any{auth.Session("a", "signin", findUser)}, want: []string{`"signin" is not a path of the application`}},
		{components: []any{auth.Session("a", "/x", findUser), x("a")}, want: []string{"it is the sign-in page"}},
		{cfg: mvc.Config{DefaultHandler: whoami}, want: []string{"Config.DefaultHandler has no security tag, so no scheme guards it; pass auth.Public()"}},
		{components: []any{ownMapping{}}, want: []string{"the handlers of the mapping auth_test.ownMapping have no security tag"}},
		{cfg: mvc.Config{ErrorPath: "/x"}, components: []any{x("bearer")}, want: []string{`it is Config.ErrorPath, which also shows the refusals of those who do not meet security:"bearer"; write security:"bearer none"`}},
		{components: []any{mvc.Arg(func(*mvc.Exchange) (user, error) { return user{}, nil })}, want: []string{"as mvc.Arg["}},
		{components: []any{&byText{}, auth.Bearer("text", giving[string])}, want: []string{"may be meant for a path variable"}},
		{components: []any{&hopeful{}}, want: []string{
			`parameter 1 of hopeful.Sure takes the principal auth_test.user, which security:"bearer none" does not always give; take a mvc.Optional[auth_test.user]`,
			`which security:"bearer device" does not always give`,
			`which no scheme of security:"device" gives; name bearer in the tag, or remove the parameter`,
			`which no scheme of security:"none" gives`,
		}},
		{
			components: []any{&greeting{}, secured("none", mvc.ViewController("/open", "redirect:/")), x("none")},
			want:       []string{"parameter 1 of greeting.Me takes the principal", "parameter 2 of greeting.Sorry takes the principal"},
		},
	} {
		c.cfg.Logger = slog.New(slog.DiscardHandler)
		_, err := mvc.New(c.cfg, append(c.components, auth.Bearer("bearer", findUser), auth.APIKey("device", "Device", findDevice))...)
		list, ok := errors.AsType[interface {
			error
			Unwrap() []error
		}](err)
		if !ok || !slices.EqualFunc(list.Unwrap(), c.want, func(got error, want string) bool { return strings.Contains(got.Error(), want) }) {
			t.Errorf("got %v\nwant %q", err, c.want)
		}
	}
}

func TestWhatIsPublicNeedsNoTag(t *testing.T) {
	app := apptest.New(t, mvc.Config{DefaultHandler: whoami}, auth.Bearer("bearer", findUser), auth.Public(), ownMapping{}, &profile{},
		openapi.Endpoint("/openapi.json", openapi.Info{Title: "T", Version: "1"}), swaggerui.Endpoint("/docs", "/openapi.json"), health.Live("/live"))
	if err := app.Check(); err != nil {
		t.Error(err)
	}
	c := mvctest.New(t, app)
	c.Get("/other", bearer("ann")).WantBody("/")
	c.Get("/live").WantStatus(http.StatusOK)
	c.Get("/openapi.json").WantStatus(http.StatusOK)
}

type described struct {
	mvc.RestController

	_ mvc.Get `path:"/plain" handler:"Show" security:"bearer" name:"plain"`
	_ mvc.Get `path:"/scoped" handler:"Show" security:"bearer:read+device staff none" name:"scoped"`
	_ mvc.Get `path:"/open" handler:"Show" security:"none" name:"open"`
}

func (*described) Show() {}

func describedApp(t *testing.T) *mvc.App {
	return apptest.New(t, mvc.Config{}, &described{}, session.Settings{CookieName: "sid"},
		auth.Bearer("bearer", findUser), auth.APIKey("device", "X-Device", findDevice), auth.Session("staff", "/signin", findUser),
		openapi.Endpoint("/doc", openapi.Info{Title: "T", Version: "1"}))
}

func TestTheSchemesDescribeThemselves(t *testing.T) {
	var document struct {
		Components struct{ SecuritySchemes json.RawMessage }
		Paths      map[string]map[string]struct {
			Security  json.RawMessage
			Responses map[string]struct{ Headers map[string]any }
		}
	}
	mvctest.New(t, describedApp(t)).Get("/doc").Decode(&document)
	compact := func(raw json.RawMessage) string { return strings.Join(strings.Fields(string(raw)), "") }
	var schemes map[string]openapi.SecurityScheme
	if err := json.Unmarshal(document.Components.SecuritySchemes, &schemes); err != nil || !reflect.DeepEqual(schemes, map[string]openapi.SecurityScheme{
		"bearer": {Type: "http", Scheme: "bearer"},
		"device": {Type: "apiKey", In: "header", Name: "X-Device"},
		"staff":  {Type: "apiKey", In: "cookie", Name: "sid"},
	}) {
		t.Errorf("the schemes are %v, %v", schemes, err)
	}
	for path, want := range map[string]string{
		"/plain":  `[{"bearer":[]}] 401:true 403:false`,
		"/scoped": `[{"bearer":["read"],"device":[]},{"staff":[]},{}] 401:true 403:true`,
		"/open":   `[{}] 401:false 403:false`,
	} {
		op := document.Paths[path]["get"]
		_, forbids := op.Responses["403"]
		if got := fmt.Sprintf("%s 401:%v 403:%v", compact(op.Security), op.Responses["401"].Headers["WWW-Authenticate"] != nil, forbids); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestExplainShowsTheGuard(t *testing.T) {
	const want = `auth.Bearer("bearer") with read and auth.APIKey("device"), or auth.Session("staff"), or no credentials`
	if got := describedApp(t).Explain(httptest.NewRequest(http.MethodGet, "/scoped", nil)); !strings.Contains(got, want) {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func TestASchemePassedTwiceIsOneMistake(t *testing.T) {
	scheme := auth.Bearer("bearer", findUser)
	_, err := mvc.New(mvc.Config{}, scheme, scheme)
	if err == nil || strings.Contains(err.Error(), "\n") || !strings.HasSuffix(err.Error(), "it is passed more than once; keep one") {
		t.Errorf("New returned %v", err)
	}
}
