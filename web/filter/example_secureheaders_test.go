package filter_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

func ExampleSecureHeaders() {
	app, err := mvc.New(mvc.Config{},
		filter.SecureHeaders("default-src 'self'; script-src {nonce}"),
		render.Templates(fstest.MapFS{"home.html": {Data: []byte(`<script nonce="{{nonce}}">start()</script>`)}}),
		mvc.ViewController("/", "home"),
	)
	if err != nil {
		log.Fatal(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/", nil))

	nonce := strings.Split(w.Body.String(), `"`)[1] // new for each request
	fmt.Println(strings.ReplaceAll(w.Header().Get("Content-Security-Policy"), nonce, "…"))
	fmt.Println(w.Header().Get("X-Frame-Options"))
	// Output:
	// default-src 'self'; script-src 'nonce-…'
	// DENY
}
