//go:build !lean

package bench

import (
	"net/http"

	"github.com/kataras/iris/v12"
	irisrecover "github.com/kataras/iris/v12/middleware/recover"
	"github.com/kataras/iris/v12/mvc"
)

// Iris serves every scenario from mvc controllers, called by reflection. They
// have no per-request fields, so iris keeps them as singletons: its fast path.
func Iris() http.Handler {
	app := iris.New()
	app.Logger().SetLevel("disable")
	app.Validator = validate
	app.Use(irisrecover.New())
	app.RegisterView(iris.HTML(views, ".html").RootDir("views"))
	noop := func(ctx iris.Context) { ctx.Next() }

	m := mvc.New(app)
	m.HandleError(func(ctx iris.Context, err error) {
		p := problemFor(err)
		_ = ctx.StopWithJSON(p.Status, p)
	})
	m.Register(func(ctx iris.Context) (h irisHeaders, err error) {
		err = ctx.ReadHeaders(&h)
		return h, err
	})
	m.Handle(new(irisRoot))
	m.Party("/users").Handle(new(irisUsers))
	m.Party("/mw/users", noop, noop, noop).Handle(new(irisUsers))
	m.Handle(new(irisAPI))

	if err := app.Build(); err != nil {
		panic(err)
	}
	return app
}

type irisRoot struct{}

func (*irisRoot) GetPlaintext() string               { return hello }
func (*irisRoot) GetJson() Message                   { return Message{hello} } //nolint:revive // iris makes the path of the name
func (*irisRoot) PostSignup(in *Signup) *Signup      { return in }
func (*irisRoot) GetAccountsBy(id int) (User, error) { return findAccount(id) }
func (*irisRoot) GetFortunes() mvc.Result            { return mvc.View{Name: pageName, Data: fortunes} }
func (*irisRoot) GetPanic()                          { panic("boom") }

type irisQuery struct {
	Verbose bool `url:"verbose"`
	Limit   int  `url:"limit"`
}

type irisHeaders struct {
	RequestID string `header:"X-Request-Id"`
}

type irisUsers struct{}

func (*irisUsers) Get() []User { return users }

func (*irisUsers) GetBy(id int, q irisQuery, h irisHeaders) User {
	return findUser(id, q.Verbose, q.Limit, h.RequestID)
}

func (*irisUsers) Post(in NewUser) (CreatedUser, int) { return createUser(in), http.StatusCreated }

type irisAPI struct{}

func (*irisAPI) BeforeActivation(b mvc.BeforeActivation) {
	for _, r := range Routes {
		b.HandleMany(r.Method, r.Path, "NoContent")
	}
}

// NoContent does not return the status: iris would then try to write a body.
func (*irisAPI) NoContent(ctx iris.Context) { ctx.StatusCode(http.StatusNoContent) }
