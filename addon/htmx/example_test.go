package htmx_test

import (
	"fmt"
	"log"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/htmx"
	"github.com/mvc/mvc/render"
)

type Tasks struct {
	mvc.Controller `path:"/tasks"`

	_ mvc.Get  `handler:"List" fragment:"items"`
	_ mvc.Post `path:"/clear" handler:"Clear"`
}

func (*Tasks) List() []string { return []string{"Feed the cat"} }
func (*Tasks) Clear() string  { return "redirect:/tasks" }

func ExampleSupport() {
	templates := fstest.MapFS{
		"tasks.html": {Data: []byte(`<h1>Tasks</h1><ul>{{block "items" .}}{{range .}}<li>{{.}}</li>{{end}}{{end}}</ul>`)},
	}
	app, err := mvc.New(mvc.Config{}, &Tasks{}, render.Templates(templates), htmx.Support())
	if err != nil {
		log.Fatal(err)
	}
	send := func(method, target string, fromHTMX bool) *httptest.ResponseRecorder {
		w, r := httptest.NewRecorder(), httptest.NewRequest(method, target, nil)
		if fromHTMX {
			r.Header.Set("HX-Request", "true")
		}
		app.ServeHTTP(w, r)
		return w
	}

	fmt.Println(send("GET", "/tasks", false).Body)
	fmt.Println(send("GET", "/tasks", true).Body)
	cleared := send("POST", "/tasks/clear", true)
	fmt.Println(cleared.Code, cleared.Header().Get("HX-Redirect"))
	// Output:
	// <h1>Tasks</h1><ul><li>Feed the cat</li></ul>
	// <li>Feed the cat</li>
	// 200 /tasks
}
