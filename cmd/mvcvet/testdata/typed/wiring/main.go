// Command wiring prints what mvc.New says of the accepted controllers and, after
// an empty line, of the refused ones.
package main

import (
	"fmt"
	"log/slog"

	"example.com/shop/accepted"
	"example.com/shop/model"
	"example.com/shop/refused"
	"example.com/shop/rules"
	"github.com/mvc/mvc"
)

// check returns the mistakes of an application, or else its warnings.
func check(components ...any) error {
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, append(components,
		mvc.Versions{Header: "API-Version"}, rules.Validator(),
		mvc.Enum(model.Draft, model.Paid), mvc.Enum[model.Level](1, 2), mvc.Enum[model.Color]("#f00"),
		mvc.OneOf[model.Payment]("kind", mvc.Case[model.Card]("card"), mvc.Case[*model.Bank]("bank")),
		mvc.WireType(
			func(cents int64) (model.Money, error) { return model.Money{Cents: cents}, nil },
			func(m model.Money) int64 { return m.Cents },
		),
	)...)
	if err != nil {
		return err
	}
	return app.Check()
}

func main() {
	fmt.Print(check(&accepted.Invoices{}), "\n\n")
	fmt.Println(check(refused.All...))
	fmt.Println(check(&refused.Warned{}))
	fmt.Println(check(&refused.Prices{}))
}
