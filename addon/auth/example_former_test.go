package auth_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
)

var badges = auth.Session("staff", "/signin", func(_ context.Context, id string) (badge, error) { return badge{id}, nil })

// The route /keep stores an id under the key "user", and /who asks auth.SignedIn.
func ExampleFormerKey() {
	app, err := mvc.New(mvc.Config{}, &byHand{}, badges, auth.FormerKey("user"))
	if err != nil {
		log.Fatal(err)
	}
	keep := httptest.NewRequest(http.MethodPost, "/keep", strings.NewReader("7"))
	keep.Header.Set("Content-Type", "application/json")
	kept := httptest.NewRecorder()
	app.ServeHTTP(kept, keep)

	who := httptest.NewRequest(http.MethodGet, "/who", nil)
	who.AddCookie(kept.Result().Cookies()[0])
	res := httptest.NewRecorder()
	app.ServeHTTP(res, who)
	fmt.Println(res.Body)
	// Output: 7
}
