// Command wiring prints what mvc.New says of the accepted controllers and, after
// an empty line, of the refused ones.
package main

import (
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"reflect"

	"example.com/shop/accepted"
	"example.com/shop/base"
	"example.com/shop/refused"
	"github.com/mvc/mvc"
)

type guard struct {
	mvc.Interceptor `tag:"role" claims:"timeout"`
}

func (guard) AfterCompletion(*mvc.Exchange, error) {}

type tenants struct{}

func (tenants) SupportsParameter(p mvc.Parameter) bool {
	return p.Type == reflect.TypeFor[accepted.Tenant]()
}

func (tenants) ResolveArgument(*mvc.Exchange, mvc.Parameter) (any, error) { return nil, nil }

func zero[T any](*mvc.Exchange) (v T, err error) { return }

func parse[T any](string) (v T, err error) { return }

func main() {
	cfg := mvc.Config{Logger: slog.New(slog.DiscardHandler)}
	shared := []any{
		guard{}, tenants{}, mvc.Arg(zero[accepted.UserID]), mvc.Arg(zero[accepted.Token]),
		mvc.Convert(parse[accepted.Point]), mvc.Convert(parse[accepted.Color]),
		mvc.Returns(func(*mvc.Exchange, accepted.Done) (*mvc.Result, error) { return nil, nil }),
	}
	_, err := mvc.New(cfg, append(shared,
		&accepted.Embedding{Listed: &base.Listed{}}, &accepted.Defined{}, &accepted.Resolved{},
		&accepted.Generic[int, mvc.Body[string], string, *fs.PathError]{},
		mvc.Mount("/orgs/{org}", &accepted.Mounted{}), mvc.Mount(os.Getenv("ROOT")+"/regions/{region}", &accepted.Computed{}))...)
	fmt.Print(err, "\n\n")
	_, err = mvc.New(cfg, append(shared, refused.All...)...)
	fmt.Println(err)
}
