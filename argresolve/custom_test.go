package argresolve_test

import (
	"context"
	"net/http"
	"reflect"
	"strconv"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type (
	user   string
	tenant string
)

type profile struct {
	mvc.RestController

	_ mvc.Get `path:"/{id}" handler:"Show"`
}

func (*profile) Show(_ int, _ Paging, t tenant, u, again user) string {
	return string(t) + " " + string(u+again)
}

type audit struct{}

func (audit) PreHandle(x *mvc.Exchange) (bool, error) {
	if u, err := mvc.ArgOf[user](x); err == nil {
		x.Response().Header().Set("X-User", string(u))
	}
	_, err := mvc.ArgOf[*user](x)
	x.Response().Header().Set("X-Missing", err.Error())
	return true, nil
}

// tenants resolves by a header, which also chooses how it fails.
type tenants struct{}

func (tenants) SupportsParameter(p mvc.Parameter) bool { return p.Type == reflect.TypeFor[tenant]() }

func (tenants) ResolveArgument(x *mvc.Exchange, p mvc.Parameter) (any, error) {
	switch name := x.Request().Header.Get("X-Tenant"); name {
	case "":
		return nil, nil
	case "banned":
		return nil, &mvc.Problem{Status: http.StatusForbidden}
	case "mistyped":
		return name, nil
	default:
		return tenant(name + strconv.Itoa(p.Index)), nil
	}
}

func TestUsersResolvers(t *testing.T) {
	calls := 0
	c := apptest.Serve(t, &profile{}, audit{}, tenants{}, mvc.Arg(func(x *mvc.Exchange) (user, error) {
		calls++
		if name := x.Request().Header.Get("Authorization"); name != "" {
			return user(name), nil
		}
		return "", &mvc.Problem{Status: http.StatusUnauthorized}
	}))
	ann := c.With(mvctest.Header("Authorization", "ann"))
	ann.Get("/1", mvctest.Header("X-Tenant", "acme")).WantBody("acme2 annann").WantHeader("X-User", "ann").
		WantHeader("X-Missing", "mvc: ArgOf[*argresolve_test.user]: no mvc.Arg gives that type; register one")
	c.Get("/x?page=x").WantStatus(401)
	if calls != 2 {
		t.Errorf("the Arg ran %d times in two requests", calls)
	}
	c.Get("/1", mvctest.Header("X-Tenant", "banned")).WantStatus(403)
	ann.Get("/1").WantBody(" annann")
	ann.Get("/1", mvctest.Header("X-Tenant", "mistyped")).WantStatus(500)
}

func TestAnArgThatNeedsItselfFails(t *testing.T) {
	apptest.Taking[user](t, mvc.Arg(mvc.ArgOf[user])).Refuses(apptest.Query(""), "500")
}

type objects struct {
	mvc.RestController

	_ mvc.Get `path:"/{id}" handler:"Show"`
}

type userKey struct{}

func (*objects) Show(ctx context.Context, w http.ResponseWriter, r *http.Request, x *mvc.Exchange, _ user) []any {
	w.Header().Set("X-Seen", "yes")
	return []any{ctx.Value(userKey{}), r.Context().Value(userKey{}), r.PathValue("id"), x.Pattern()}
}

func TestRequestObjectsSeeWhatAResolverDid(t *testing.T) {
	apptest.Serve(t, &objects{}, mvc.Arg(func(x *mvc.Exchange) (user, error) {
		x.SetContext(context.WithValue(x.Context(), userKey{}, "ann"))
		return "ann", nil
	})).Get("/7").WantHeader("X-Seen", "yes").WantJSON(`["ann", "ann", "7", "/{id}"]`)
}

// kept is every pointer that user code was given, as a function that reads it.
var kept []func() string

type keptText struct{ Text string }

func (k *keptText) UnmarshalText(text []byte) error {
	k.Text = string(text)
	kept = append(kept, func() string { return k.Text }, func() string { return string(text) })
	return nil
}

type keptFields struct {
	Own  keptText `query:"v" json:"own"`
	List []string `query:"list" json:"list"`
}

func (k *keptFields) Validate() error {
	kept = append(kept, func() string { return k.Own.Text })
	return nil
}

type keeping struct {
	mvc.RestController

	_ mvc.Post `path:"/{v}" handler:"Keep"`
}

func (*keeping) Keep(_ keptText, a keptFields, b *keptFields, in mvc.Body[keptFields], x *mvc.Exchange, r *http.Request) {
	kept = append(kept, func() string { return a.List[0] }, func() string { return b.Own.Text }, func() string { return in.Value.List[0] },
		func() string { return x.PathValue("v") }, func() string { return r.PathValue("v") })
}

func TestNothingThatUserCodeGetsIsReused(t *testing.T) {
	c := apptest.Serve(t, &keeping{})
	send := func(v string) []func() string {
		kept = nil
		c.Post("/"+v+"?v="+v+"&list="+v, mvctest.JSON(`{"own":"`+v+`","list":["`+v+`"]}`)).WantStatus(204)
		return kept
	}
	first := send("one")
	send("two")
	if len(first) != 16 {
		t.Errorf("%d pointers were kept, want 16", len(first))
	}
	for i, read := range first {
		if got := read(); got != "one" {
			t.Errorf("pointer %d now reads %q", i, got)
		}
	}
}
