// Command wiring prints the warnings of mvc.New.
package main

import (
	"fmt"
	"log/slog"

	"example.com/shop/site"
	"github.com/mvc/mvc"
)

type roles struct {
	mvc.Interceptor `claims:"role"`
}

func main() {
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, roles{}, &site.Lost{}, &site.Settled{}, &site.Cancelled{}, &site.Stray{})
	if err != nil {
		panic(err)
	}
	fmt.Println(app.Check())
}
