// Command wiring prints what mvc.New says, given a resolver that only running
// it could tell anything about.
package main

import (
	"fmt"
	"log/slog"

	"example.com/shop/orders"
	"github.com/mvc/mvc"
)

type alternate struct{}

func (alternate) SupportsParameter(p mvc.Parameter) bool { return p.Index%2 == 0 }

func (alternate) ResolveArgument(*mvc.Exchange, mvc.Parameter) (any, error) { return nil, nil }

func main() {
	_, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &orders.Orders{}, alternate{})
	fmt.Print(err)
}
