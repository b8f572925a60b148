package mapping_test

import (
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type adminGuard struct {
	mvc.Interceptor `paths:"/admin/** /secret" exclude:"/admin/login /**/*.css"`
	refuse
}

type everything struct {
	mvc.RestController
	echo
	_ mvc.Get `path:"/**" handler:"Echo"`
}

func TestScopesHoldForEveryKindOfHandler(t *testing.T) {
	always := mappingFunc(func(*mvc.Exchange) (*mvc.Match, error) { return &mvc.Match{Handler: say("mapped")}, nil })
	for kind, c := range map[string]*mvctest.Client{
		"controller": apptest.Serve(t, &adminGuard{}, &everything{}),
		"Handle":     apptest.Serve(t, &adminGuard{}, route("/{a}"), route("/{a}/"), route("/{a}/{b}"), route("/admin/login")),
		"default":    apptest.Client(t, mvc.Config{DefaultHandler: say("default")}, &adminGuard{}),
		"mapping":    apptest.Serve(t, &adminGuard{}, always),
	} {
		for path, want := range map[string]int{
			"/admin": 403, "/admin/": 403, "/admin/x": 403, "/%61dmin/x": 403, "/admin;a=b/x": 403, "/admin/x;.css": 403, "/secret": 403,
			"/admin/login": 200, "/admin/a.css": 200, "/administrator": 200, "/secret/x": 200,
		} {
			if got := c.Get(path).Status; got != want {
				t.Errorf("%s: %s is %d, want %d", kind, path, got, want)
			}
		}
	}
}

type roleGuard struct {
	mvc.Interceptor `tag:"role"`
}

func (roleGuard) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().URL.Query().Get("as") == x.Tag("role"), nil
}

type staff struct {
	mvc.RestController `role:"staff"`
	echo
	_ mvc.Get `path:"/staff" handler:"Echo"`
	_ mvc.Get `path:"/boss" handler:"Echo" role:"boss"`
}

func TestTagLimitsAComponentToRoutesThatCarryIt(t *testing.T) {
	c := apptest.Client(t, mvc.Config{DefaultHandler: say("default")}, roleGuard{}, &staff{}, when("/plain", `role:"boss"`), route("/open"))
	for target, status := range map[string]int{
		"/staff?as=staff": 200, "/staff?as=boss": 403, "/boss?as=boss": 200, "/boss?as=staff": 403,
		"/plain?as=boss": 200, "/plain": 403, "/open?as=x": 200, "/other?as=x": 200,
	} {
		c.Get(target).WantStatus(status)
	}
}

type budget struct {
	mvc.Interceptor `claims:"timeout summary"`
}

func (budget) PreHandle(x *mvc.Exchange) (bool, error) {
	x.Response().Header().Set("Budget", "<"+x.Tag("timeout")+">")
	return true, nil
}

func TestClaimsDoesNotLimit(t *testing.T) {
	c := apptest.Serve(t, budget{}, when("/a", `timeout:"soon" summary:"A"`), route("/b"))
	c.Get("/a").WantHeader("Budget", "<soon>")
	c.Get("/b").WantHeader("Budget", "<>")
}

type memberGuard struct {
	mvc.Interceptor `tag:"role" paths:"/users/**" exclude:"/users/login /**/*.css"`
	refuse
}

type members struct {
	mvc.RestController `path:"/users"`
	echo
	_ mvc.Get `path:"/{id}.json" handler:"Echo" role:"member"`
}

type accounts struct {
	mvc.RestController `path:"/users"`
	echo
	_ mvc.Get `path:"/{id}" handler:"Echo" role:"member"`
}

type login struct {
	mvc.RestController `path:"/users"`
	echo
	_ mvc.Get `path:"/login" handler:"Echo"`
}

type loginGuard struct {
	mvc.Interceptor `tag:"role" exclude:"/users/login"`
	refuse
}

func TestAnExclusionThatNoTaggedRouteCanGetIsHarmless(t *testing.T) {
	apptest.Serve(t, memberGuard{}, &members{}).Get("/users/1.json").WantStatus(403)
	c := apptest.Serve(t, loginGuard{}, &accounts{}, &login{})
	c.Get("/users/login").WantStatus(200)
	c.Get("/users/1").WantStatus(403)
}

func TestAnExclusionThatLeavesATaggedRouteOpenStopsStartUp(t *testing.T) {
	guarded := when("GET /users/{id}", `role:"member"`)
	for why, components := range map[string][]any{
		"no other route":        {guarded},
		"another method":        {guarded, route("POST /users/login")},
		"a condition":           {guarded, when("GET /users/login", `params:"a"`)},
		"a weaker pattern":      {guarded, route("GET /{a}/login")},
		"/users/login;%2F":      {&accounts{}, route("GET /users/login")},
		"fewer than any method": {when("/users/{id}", `role:"member"`), route("GET /users/login")},
	} {
		if _, err := mvc.New(mvc.Config{}, append(components, loginGuard{})...); err == nil || !strings.Contains(err.Error(), "does not cover") {
			t.Errorf("%s: New returned %v", why, err)
		}
	}
}

func TestIdleScopeIsLogged(t *testing.T) {
	_, log := logged(t, &adminGuard{}, route("/admin/x"))
	if got := log.String(); !strings.Contains(got, `level=WARN msg="mvc: adminGuard, `) || !strings.Contains(got, "paths: /secret matches no route") {
		t.Errorf("the log is %q", got)
	}
	for _, other := range []any{route("/{any}"), mappingFunc(func(*mvc.Exchange) (*mvc.Match, error) { return nil, nil })} {
		if _, log := logged(t, &adminGuard{}, other); log.Len() > 0 {
			t.Errorf("the log is %q", log)
		}
	}
}
