package auth_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// byHand keeps an id in the session as a program without auth.Session does.
type byHand struct {
	mvc.RestController `security:"none"`

	_ mvc.Post `path:"/keep" handler:"Keep"`
	_ mvc.Get  `path:"/kept" handler:"Kept"`
	_ mvc.Get  `path:"/who" handler:"Who"`
	_ mvc.Get  `path:"/mistyped" handler:"Mistyped"`
}

func (*byHand) Keep(s *mvc.Session, in mvc.Body[json.RawMessage]) error {
	return s.Set("user", in.Value)
}

func (*byHand) Kept(s *mvc.Session) (bool, error) { return s.Get("user", new(json.RawMessage)) }

func (*byHand) Who(x *mvc.Exchange) (string, error) {
	who, err := auth.SignedIn[badge](x)
	if who == nil {
		return "nobody", err
	}
	return who.id, nil
}

func (*byHand) Mistyped(x *mvc.Exchange) string {
	_, err := auth.SignedIn[*badge](x)
	return err.Error()
}

type badge struct{ id string }

func handMade(t *testing.T, more ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, apptest.New(t, mvc.Config{}, append(more, &byHand{}, &accounts{}, badges)...))
}

func TestAnIDUnderAFormerKeyCounts(t *testing.T) {
	for stored, want := range map[string]string{
		`"ada"`: "ada", `7`: "7", `9007199254740993`: "9007199254740993",
		`""`: "nobody", `true`: "nobody", `1.5`: "nobody", `{"id":7}`: "nobody", `[7]`: "nobody",
	} {
		c := handMade(t, auth.FormerKey("user"))
		c.Post("/keep", mvctest.JSON(stored)).WantStatus(204)
		c.Get("/who").WantBody(want)
	}

	c := handMade(t)
	c.Post("/keep", mvctest.JSON(`7`)).WantStatus(204)
	c.Get("/who").WantBody("nobody")
}

func TestSignInReplacesTheFormerID(t *testing.T) {
	c := handMade(t, auth.FormerKey("user"))
	c.Post("/keep", mvctest.JSON(`7`)).WantStatus(204)
	c.Post("/signin", form("name=ada"))
	c.Get("/who").WantBody("ada")
	c.Get("/kept").WantJSON(`false`)
	c.Get("/mistyped").WantBodyContains("is a auth_test.badge; ask for that, not for *auth_test.badge")
	c.Post("/signout")
	c.Get("/who").WantBody("nobody")
}

func TestMistakesOfFormerKey(t *testing.T) {
	for want, components := range map[string][]any{
		"has no auth.Session; pass one to mvc.New":        {auth.FormerKey("user")},
		`the key "" is empty`:                             {auth.FormerKey(""), badges},
		"pass the one that your code gave to Session.Set": {auth.FormerKey("mvc.record"), badges},
	} {
		if _, err := mvc.New(mvc.Config{}, components...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}
