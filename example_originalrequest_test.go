package mvc_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
)

func ExampleOriginalRequest() {
	paths := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println("routed:", r.URL.Path)
		fmt.Println("sent:", mvc.OriginalRequest(mvc.ExchangeOf(r)).URL.Path)
	})
	app, err := mvc.New(mvc.Config{Prefix: "/shop"}, mvc.ViewController("/old", "forward:/new"), mvc.Handle("GET /new", paths))
	if err != nil {
		log.Fatal(err)
	}
	app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/shop/old", nil))
	// Output:
	// routed: /new
	// sent: /shop/old
}

func ExamplePrefersHTML() {
	app := exampleAppOf(mvc.Handle("GET /", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		fmt.Println(r.Header.Get("Accept"), mvc.PrefersHTML(mvc.ExchangeOf(r)))
	})))
	for _, accept := range []string{"text/html,*/*;q=0.8", "application/json", "*/*"} {
		r := httptest.NewRequest(http.MethodGet, "/", nil)
		r.Header.Set("Accept", accept)
		app.ServeHTTP(httptest.NewRecorder(), r)
	}
	// Output:
	// text/html,*/*;q=0.8 true
	// application/json false
	// */* false
}
