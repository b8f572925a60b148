// Command mvc is the example hello, on a free port whose URL it prints.
package main

import (
	"context"
	"fmt"
	"log"
	"net"

	"github.com/mvc/mvc"
)

type greetings struct {
	mvc.RestController `path:"/hello"`

	_ mvc.Get `path:"/{name}" handler:"Greet"`
}

type options struct {
	Times int `query:"times" default:"1" validate:"min=1,max=10"`
}

type greeting struct {
	Text  string `json:"text"`
	Times int    `json:"times"`
}

func (*greetings) Greet(name string, o options) greeting {
	return greeting{Text: "Hello, " + name + "!", Times: o.Times}
}

func main() {
	app, err := mvc.New(mvc.Config{}, &greetings{})
	if err != nil {
		log.Fatal(err)
	}
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("http://%s\n", l.Addr())
	log.Fatal(mvc.ServeListener(context.Background(), l, app))
}
