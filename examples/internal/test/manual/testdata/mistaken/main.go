// Mistaken has the mistakes whose messages the README shows.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
	"github.com/mvc/mvc/render"
)

type Order struct {
	Paid  bool
	Total int
}

type Orders struct {
	mvc.Controller `path:"/orders"`

	_ mvc.Get    `path:"/{id}" handler:"Show" view:"orders/show" security:"none"`
	_ mvc.Delete `path:"/{id}" handler:"Cancel"`
}

func (*Orders) Show(id int) Order   { return Order{Total: id} }
func (*Orders) Cancel(int) mvc.View { return mvc.Redirect("/") }

func main() {
	config := mvc.Config{Logger: slog.New(slog.DiscardHandler)}
	pages := render.Templates(os.DirFS("templates"))
	_, err := mvc.New(config, &Orders{}, pages, auth.Bearer("staff", func(context.Context, string) (string, error) { return "", auth.ErrInvalid }))
	fmt.Println(err)
	app, _ := mvc.New(config, &Orders{}, pages)
	fmt.Println(app.Check())
}
