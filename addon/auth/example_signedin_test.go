package auth_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/render"
)

type Member struct{ Name string }

type Lobby struct {
	mvc.Controller `security:"none"`

	_ mvc.Get  `path:"/signin" handler:"Show" view:"lobby"`
	_ mvc.Post `path:"/signin" handler:"SignIn"`
}

func (*Lobby) Show() {}

func (*Lobby) SignIn(x *mvc.Exchange) (string, error) {
	return "redirect:/signin", auth.SignIn(x, "Ada") // after checking a password
}

// A public page shows who is signed in.
func ExampleSignedIn() {
	templates := fstest.MapFS{"lobby.html": {Data: []byte("Hello, {{with user}}{{.Name}}{{else}}stranger{{end}}")}}
	app, err := mvc.New(mvc.Config{}, &Lobby{}, render.Templates(templates),
		auth.Session("member", "/signin", func(_ context.Context, id string) (Member, error) { return Member{id}, nil }),
		render.Helper("user", auth.SignedIn[Member]),
	)
	if err != nil {
		log.Fatal(err)
	}
	show := httptest.NewRequest(http.MethodGet, "/signin", nil)
	before := httptest.NewRecorder()
	app.ServeHTTP(before, show)
	fmt.Println(before.Body)

	signedIn := httptest.NewRecorder()
	app.ServeHTTP(signedIn, httptest.NewRequest(http.MethodPost, "/signin", nil))
	show.AddCookie(signedIn.Result().Cookies()[0])
	after := httptest.NewRecorder()
	app.ServeHTTP(after, show)
	fmt.Println(after.Body)
	// Output:
	// Hello, stranger
	// Hello, Ada
}
