package mvc_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"

	"github.com/mvc/mvc"
)

// backOffice guards a folder whose name is misspelt.
type backOffice struct {
	mvc.Interceptor `paths:"/amdin/**"`
}

func (backOffice) PreHandle(*mvc.Exchange) (bool, error) { return false, nil }

func ExampleApp_Check() {
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)},
		backOffice{},
		mvc.Handle("GET /admin/stats", http.NotFoundHandler()),
	)
	if err != nil {
		panic(err)
	}
	_, warning, _ := strings.Cut(app.Check().Error(), "): ") // after the file and the line
	fmt.Println(warning)
	// Output:
	// paths: /amdin/** matches no route, so the component never runs there; correct the pattern, or remove it
}
