package auth_test

import (
	"context"
	"database/sql"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/auth"
)

func ExampleInvalidFor() {
	type Member struct{ Name string }
	memberByKey := func(context.Context, string) (Member, error) { return Member{}, sql.ErrNoRows }

	app, err := mvc.New(mvc.Config{},
		mvc.Tagged(`security:"key"`, mvc.Handle("/reports", http.NotFoundHandler())),
		auth.APIKey("key", "X-API-Key", memberByKey),
		auth.InvalidFor(sql.ErrNoRows),
	)
	if err != nil {
		log.Fatal(err)
	}
	req := httptest.NewRequest(http.MethodGet, "/reports", nil)
	req.Header.Set("X-API-Key", "unknown")
	res := httptest.NewRecorder()
	app.ServeHTTP(res, req)
	fmt.Println(res.Code)
	// Output: 401
}
