// Templ shows a component of github.com/a-h/templ as a mvc.View.
//
// After a change to greeting.templ, run go generate.
package main

//go:generate go run github.com/a-h/templ/cmd/templ@v0.3.1118 generate

import (
	"context"
	"log"

	"github.com/mvc/mvc"
)

// Greetings is a controller whose page is a templ component.
type Greetings struct {
	mvc.Controller `path:"/hello"`

	_ mvc.Get `path:"/{name}" handler:"Greet"`
}

// Greet passes its data as the component's arguments, which the compiler checks.
func (*Greetings) Greet(name string) mvc.View { return Page{greeting(name)} }

func main() {
	app, err := mvc.New(mvc.Config{}, &Greetings{})
	if err != nil {
		log.Fatal(err)
	}
	log.Print("try http://127.0.0.1:8080/hello/world")
	log.Fatal(mvc.Serve(context.Background(), "127.0.0.1:8080", app))
}
