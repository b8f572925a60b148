package assets_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/assets"
	"github.com/mvc/mvc/render"
)

func get(app http.Handler, target string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequestWithContext(context.Background(), http.MethodGet, target, nil))
	return w
}

func ExampleNew() {
	files := fstest.MapFS{
		"site.css": {Data: []byte(`h1 { background: url(logo.png) }`)},
		"logo.png": {Data: []byte("pixels")},
	}
	views := fstest.MapFS{"home.html": {Data: []byte(`{{asset "site.css"}}`)}}
	app, err := mvc.New(mvc.Config{}, assets.New("/assets/**", files), render.Templates(views), mvc.ViewController("/", "home"))
	if err != nil {
		log.Fatal(err)
	}
	url := get(app, "/").Body.String()
	stylesheet := get(app, url)
	fmt.Println(url)
	fmt.Println(stylesheet.Header().Get("Cache-Control"))
	fmt.Println(stylesheet.Body)
	// Output:
	// /assets/site-e8296a4cc8e2615d.css
	// public, max-age=31536000, immutable
	// h1 { background: url(logo-80c5617477e60694.png) }
}

func ExampleSPA() {
	build := fstest.MapFS{"index.html": {Data: []byte(`<script src="/app/main.js"></script>`)}, "main.js": {}}
	app, err := mvc.New(mvc.Config{}, assets.SPA("/app/**", build))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(get(app, "/app/orders/7").Body)
	fmt.Println(get(app, "/app/old.js").Code)
	// Output:
	// <script src="/app/main.js"></script>
	// 404
}
