package auth_test

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// findRow is a store's look-up, which knows nothing of package auth.
func findRow(ctx context.Context, key string) (user, error) {
	if key == "unknown" {
		return user{}, fmt.Errorf("reading users: %w", sql.ErrNoRows)
	}
	return findUser(ctx, key)
}

type rows struct {
	mvc.RestController `security:"bearer staff"`

	_ mvc.Get `path:"/name" handler:"Name"`
	_ mvc.Get `path:"/missing" handler:"Missing"`
}

func (*rows) Name(u user) string { return u.Name }
func (*rows) Missing() error     { return sql.ErrNoRows }

func withRows(t *testing.T, more ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, apptest.New(t, mvc.Config{}, append(more, &rows{}, &accounts{}, mvc.StatusFor(sql.ErrNoRows, 404),
		auth.Bearer("bearer", findRow), auth.Session("staff", "/signin", findRow))...))
}

func TestInvalidForMakesAStoresErrorWrongCredentials(t *testing.T) {
	c := withRows(t, auth.InvalidFor(sql.ErrTxDone), auth.InvalidFor(sql.ErrNoRows))
	refused := c.Get("/name", bearer("unknown")).WantStatus(401)
	wantChallenges(t, refused.Header, `Bearer realm="bearer", error="invalid_token"`, `Session realm="staff"`)
	c.Get("/name", bearer("ada")).WantBody("ada")
	c.Get("/name", bearer("outage")).WantStatus(500)
	c.Get("/missing", bearer("ada")).WantStatus(404)

	withRows(t).Get("/name", bearer("unknown")).WantStatus(404)
}

func TestInvalidForEndsTheSessionOfARemovedUser(t *testing.T) {
	c := withRows(t, auth.InvalidFor(sql.ErrNoRows))
	c.Post("/signin", form("name=unknown"))
	if cookie := cookieOf(t, c.Get("/name", asBrowser).WantStatus(303)); cookie.MaxAge >= 0 {
		t.Errorf("the cookie stays: %v", cookie)
	}
}

func TestInvalidForIsInheritedWithAParentsScheme(t *testing.T) {
	parent, err := inject.New(nil, auth.InvalidFor(sql.ErrNoRows), auth.Bearer("bearer", findRow))
	if err != nil {
		t.Fatal(err)
	}
	child := apptest.New(t, mvc.Config{Parent: parent}, secured("bearer", mvc.Handle("/who", whoami)))
	mvctest.New(t, child).Get("/who", bearer("unknown")).WantStatus(401)
}

func TestMistakesOfInvalidFor(t *testing.T) {
	for want, components := range map[string][]any{
		"the application has no scheme; pass one, such as auth.APIKey, to mvc.New": {auth.InvalidFor(sql.ErrNoRows)},
		"its error is nil; pass one such as sql.ErrNoRows":                         {auth.InvalidFor(nil), badges},
	} {
		if _, err := mvc.New(mvc.Config{}, components...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
