package render_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

func printPage(target string, components ...any) {
	app, err := mvc.New(mvc.Config{}, components...)
	if err != nil {
		panic(err)
	}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, target, nil))
	fmt.Println(w.Header().Get("Content-Type"))
	fmt.Println(w.Body)
}

func ExampleHelper() {
	isAt := render.Helper("isAt", func(x *mvc.Exchange, path string) bool { return x.Request().URL.Path == path })
	files := fstest.MapFS{"about.html": {Data: []byte(`<a href="/about" {{if isAt "/about"}}aria-current="page"{{end}}>About</a>`)}}

	printPage("/about", render.Templates(files), isAt, mvc.ViewController("/about", "about"))
	// Output:
	// text/html; charset=utf-8
	// <a href="/about" aria-current="page">About</a>
}

func ExampleCheckLiteral() {
	icons := map[string]string{"star": "★"}
	exists := func(name string) error {
		if icons[name] == "" {
			return fmt.Errorf("there is no icon %q; add it to icons", name)
		}
		return nil
	}
	icon := render.Helper("icon", func(name string) string { return icons[name] }, render.CheckLiteral(0, exists))
	files := fstest.MapFS{"index.html": {Data: []byte(`{{icon "star"}} {{icon "moon"}}`)}}

	_, err := mvc.New(mvc.Config{}, render.Templates(files), icon)
	fmt.Println(err)
	// Output: mvc: render.Templates (example_templates_test.go:45): index.html:1: icon: there is no icon "moon"; add it to icons
}

func ExampleFolderLayouts() {
	files := fstest.MapFS{
		"layout.html":       {Data: []byte(`<main>{{template "content" .}}</main>`)},
		"admin/layout.html": {Data: []byte(`<nav>Admin</nav>{{template "content" .}}`)},
		"admin/users.html":  {Data: []byte(`<h1>Users</h1>`)},
	}

	printPage("/admin/users", render.Templates(files, render.FolderLayouts()), mvc.ViewController("/admin/users", "admin/users"))
	// Output:
	// text/html; charset=utf-8
	// <main><nav>Admin</nav><h1>Users</h1></main>
}

func ExampleTextFiles() {
	files := fstest.MapFS{"humans.txt": {Data: []byte(`{{"Ada <ada@example.com>"}}`)}}

	printPage("/humans.txt", render.Templates(files, render.TextFiles(".txt")), mvc.ViewController("/humans.txt", "humans.txt"))
	// Output:
	// text/plain; charset=utf-8
	// Ada <ada@example.com>
}
