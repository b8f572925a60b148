// Hello is the smallest application.
package main

import (
	"context"
	"log"

	"github.com/mvc/mvc"
)

// Greetings is a controller. Its blank fields are its routes.
type Greetings struct {
	mvc.RestController `path:"/hello"`

	_ mvc.Get `path:"/{name}" handler:"Greet"`
}

// Options is bound from the query, and validated.
type Options struct {
	Times int `query:"times" default:"1" validate:"min=1,max=10"`
}

// Greeting is written as JSON.
type Greeting struct {
	Text  string `json:"text"`
	Times int    `json:"times"`
}

// Greet is a plain method, which a test can call.
func (*Greetings) Greet(name string, o Options) Greeting {
	return Greeting{Text: "Hello, " + name + "!", Times: o.Times}
}

func main() {
	app, err := mvc.New(mvc.Config{}, &Greetings{})
	if err != nil {
		log.Fatal(err)
	}
	log.Print("try http://127.0.0.1:8080/hello/world?times=2")
	log.Fatal(mvc.Serve(context.Background(), "127.0.0.1:8080", app))
}
