package auth_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
)

// No scheme can guard a DefaultHandler, so the application must say that it is meant for everybody.
func ExamplePublic() {
	type caller struct{}
	bearer := auth.Bearer("bearer", func(context.Context, string) (caller, error) { return caller{}, auth.ErrInvalid })
	cfg := mvc.Config{DefaultHandler: http.RedirectHandler("/welcome", http.StatusFound)}

	_, err := mvc.New(cfg, bearer)
	fmt.Println("starts without Public:", err == nil)

	app, err := mvc.New(cfg, bearer, auth.Public())
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/anything", nil))
	fmt.Println(w.Code)
	// Output:
	// starts without Public: false
	// 302
}
