package argresolve_test

import (
	"errors"
	"testing"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
)

func TestAbsentPointerIsCalledRequired(t *testing.T) {
	type in struct {
		Nick *string `query:"nick" validate:"max=3"`
		Host *string `query:"host" validate:"ipv4|len=0"`
	}
	e := apptest.Taking[in](t)
	e.Fails(apptest.Query("host="), 422, `"code":"max","param":"3","message":"is required"`)
	e.Fails(apptest.Query("nick="), 422, `"code":"ipv4|len=0","message":"is required"`)
	e.Fails(apptest.Query("nick=long&host="), 422, `"message":"must be at most 3 characters"`)

	e = apptest.Taking[in](t, i18n.Messages(apptest.Files("messages.properties", "max=too long\nrequired=needed"), language.English))
	e.Fails(apptest.Query("host="), 422, `"code":"max","param":"3","message":"needed"`)
	e.Fails(apptest.Query("nick=long&host="), 422, `"message":"too long"`)
}

func TestAbsentPointerAfterACondition(t *testing.T) {
	type in struct {
		Password *string `query:"password"`
		Confirm  *string `query:"confirm" validate:"required_with=Password,eqfield=Password"`
		Hint     *string `query:"hint" validate:"excluded_without=Password,excludes=@"`
	}
	e := apptest.Taking[in](t)
	e.Binds(apptest.Query(""), in{})
	e.Binds(apptest.Query("password=a&confirm=a"), in{new("a"), new("a"), nil})
	e.Responds(apptest.Query("password=a"), "422 confirm:required_with")
	e.Responds(apptest.Query("confirm=a"), "422 confirm:eqfield")
	e.Responds(apptest.Query("password=a&confirm=b&hint=@"), "422 confirm:eqfield hint:excludes")
}

func TestDatetimeLayoutOfOneElement(t *testing.T) {
	type in struct {
		Month string `query:"m" validate:"datetime=01"`
		Name  string `query:"n" validate:"datetime=Jan"`
		Day   string `query:"d" validate:"datetime=Monday"`
	}
	e := apptest.Taking[in](t)
	e.Binds(apptest.Query("m=12&n=Feb&d=Friday"), in{"12", "Feb", "Friday"})
	e.Responds(apptest.Query("m=13&n=x&d=y"), "422 m:datetime n:datetime d:datetime")
}

type draft struct {
	Title string `form:"title" validate:"required"`
}

func (d draft) Validate() error {
	if len(d.Title) < 2 {
		return errors.New("is too short")
	}
	return nil
}

type drafts struct {
	mvc.RestController

	_ mvc.Get `path:"/show" handler:"Show"`
	_ mvc.Get `path:"/need" handler:"Need"`
	_ mvc.Get `path:"/save" handler:"Save"`
}

func (*drafts) Show(in struct {
	Draft draft `session:"draft"`
}) string {
	return "title=" + in.Draft.Title
}

func (*drafts) Need(struct {
	Draft draft `session:"draft" validate:"required"`
}) {
}

func (*drafts) Save(s *mvc.Session, in struct {
	Title string `query:"title"`
}) error {
	return s.Set("draft", draft(in))
}

func TestRulesInsideASessionValue(t *testing.T) {
	client := apptest.Serve(t, &drafts{})
	e := apptest.Watch(t, client, new(int))
	client.Get("/show").WantBody("title=")
	e.Refuses(apptest.Get("/need"), "422 session draft required")
	client.Get("/save")
	e.Refuses(apptest.Get("/show"), "422 session draft.title required")
	client.Get("/save?title=a")
	e.Refuses(apptest.Get("/show"), "422 session draft invalid")
	client.Get("/save?title=ab")
	client.Get("/show").WantBody("title=ab")
}

type signIn struct {
	mvc.Controller

	_ mvc.Route `path:"/bare" handler:"Bare" view:"page"`
	_ mvc.Post  `path:"/bound" handler:"Bound" view:"page"`
}

func (*signIn) Bare()       {}
func (*signIn) Bound(draft) {}

func TestFieldShowsAKeyThatNothingBinds(t *testing.T) {
	client := apptest.Serve(t, &signIn{}, render.Templates(apptest.Files("page.html", `[{{(field "next").Value}}]`)), mvc.ViewController("/view", "page"))
	client.Get("/bare?next=/a").WantBody("[/a]")
	client.Get("/view?next=/a").WantBody("[/a]")
	client.Post("/bare?next=/a", mvctest.Body(apptest.FormType, "next=/b")).WantBody("[/b]")
	client.Post("/bound?next=/a", mvctest.Body(apptest.FormType, "title=ab")).WantBody("[/a]")
	client.Post("/bare", mvctest.Body(apptest.JSONType, "next=/b")).WantBody("[]")
}
