package bench

import (
	"context"
	"io/fs"
	"net/http"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

// MVC is written as a user would write it, with the zero Config.
func MVC() http.Handler { return mvcWith(&mvcResource{}) }

func mvcWith(resource any) http.Handler {
	templates, err := fs.Sub(views, "views")
	if err != nil {
		panic(err)
	}
	users := &mvcUsers{}
	app, err := mvc.New(mvc.Config{}, append(mvcResources(resource),
		&mvcRoot{}, &mvcPages{}, render.Templates(templates),
		users, mvc.Mount("/mw", users), &mvcNoop{}, &mvcNoop{}, &mvcNoop{}, &mvcErrors{})...)
	if err != nil {
		panic(err)
	}
	return app
}

func mvcResources(resource any) []any {
	var mounted []any
	for _, name := range resources {
		mounted = append(mounted, mvc.Mount("/api/v1/"+name, resource))
	}
	return mounted
}

type mvcRoot struct {
	mvc.RestController

	_ mvc.Get  `path:"/plaintext" handler:"Plaintext"`
	_ mvc.Get  `path:"/json" handler:"JSON"`
	_ mvc.Post `path:"/signup" handler:"Signup"`
	_ mvc.Get  `path:"/accounts/{id}" handler:"Account"`
	_ mvc.Get  `path:"/panic" handler:"Panic"`
}

func (*mvcRoot) Plaintext() string            { return hello }
func (*mvcRoot) JSON() Message                { return Message{hello} }
func (*mvcRoot) Signup(in Signup) Signup      { return in }
func (*mvcRoot) Account(id int) (User, error) { return findAccount(id) }
func (*mvcRoot) Panic()                       { panic("boom") }

type mvcPages struct {
	mvc.Controller

	_ mvc.Get `path:"/fortunes" handler:"Fortunes" view:"fortunes"`
}

func (*mvcPages) Fortunes() []Fortune { return fortunes }

type mvcUsers struct {
	mvc.RestController `path:"/users"`

	_ mvc.Get  `handler:"List"`
	_ mvc.Get  `path:"/{id}" handler:"Show"`
	_ mvc.Post `handler:"Create" status:"201"`
}

type mvcUserParams struct {
	Verbose   bool   `query:"verbose"`
	Limit     int    `query:"limit"`
	RequestID string `header:"X-Request-Id"`
}

func (*mvcUsers) List() []User { return users }

func (*mvcUsers) Show(id int, p mvcUserParams) User {
	return findUser(id, p.Verbose, p.Limit, p.RequestID)
}

func (*mvcUsers) Create(in mvc.Body[NewUser]) CreatedUser { return createUser(in.Value) }

type mvcNoop struct {
	mvc.Interceptor `paths:"/mw/**"`
}

func (*mvcNoop) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

type mvcErrors struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Invalid"`
	_ mvc.ExceptionHandler `handler:"Panicked"`
	_ mvc.ExceptionHandler `handler:"Other"`
}

func (*mvcErrors) Invalid(err *mvc.BindError) Problem {
	fields := make([]string, len(err.Errors))
	for i, e := range err.Errors {
		fields[i] = e.Field
	}
	return *invalidFields(fields)
}

func (*mvcErrors) Panicked(*mvc.PanicError) {}

func (*mvcErrors) Other(err error) mvc.Entity[*Problem] {
	p := problemFor(err)
	return mvc.Entity[*Problem]{Status: p.Status, Body: p}
}

// mvcResource has the routes of one resource of the routing scenario.
type mvcResource struct {
	mvc.RestController

	_ mvc.Get    `handler:"Nothing"`
	_ mvc.Post   `handler:"Nothing"`
	_ mvc.Get    `path:"/search" handler:"Nothing"`
	_ mvc.Get    `path:"/stats/daily" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}" handler:"Nothing"`
	_ mvc.Put    `path:"/{id}" handler:"Nothing"`
	_ mvc.Patch  `path:"/{id}" handler:"Nothing"`
	_ mvc.Delete `path:"/{id}" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}/members" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}/comments" handler:"Nothing"`
	_ mvc.Post   `path:"/{id}/comments" handler:"Nothing"`
	_ mvc.Post   `path:"/{id}/actions/archive" handler:"Nothing"`
	_ mvc.Put    `path:"/{id}/members/{member}" handler:"Nothing"`
	_ mvc.Delete `path:"/{id}/members/{member}" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}/comments/{comment}" handler:"Nothing"`
	_ mvc.Patch  `path:"/{id}/comments/{comment}" handler:"Nothing"`
	_ mvc.Delete `path:"/{id}/comments/{comment}" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}/comments/{comment}/reactions" handler:"Nothing"`
	_ mvc.Get    `path:"/{id}/comments/{comment}/reactions/{reaction}" handler:"Nothing"`
	_ mvc.Delete `path:"/{id}/comments/{comment}/reactions/{reaction}" handler:"Nothing"`
}

func (*mvcResource) Nothing() {}

// mvcContextResource has the same routes, with the signature that most real handlers begin from.
type mvcContextResource struct{ mvcResource }

func (*mvcContextResource) Nothing(context.Context) error { return nil }
