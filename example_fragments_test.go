package mvc_test

import (
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

var trolleyTemplates = fstest.MapFS{
	"trolley.html": {Data: []byte(`{{define "row"}}<li>{{.}}</li>{{end}}{{define "total"}}<p id="total">{{.}} {{attr "currency"}}</p>{{end}}`)},
}

type Trolley struct {
	mvc.Controller `path:"/trolley"`

	_ mvc.ModelAttribute `handler:"Currency" name:"currency"`
	_ mvc.Post           `handler:"Add"`
	_ mvc.Get            `path:"/totals" handler:"Totals"`
}

func (*Trolley) Currency() string { return "EUR" }

func (*Trolley) Add() mvc.Fragments {
	return mvc.Fragments{
		{Name: "trolley#row", Data: "Pears & plums", Status: http.StatusCreated},
		{Name: "trolley#total", Data: 12},
	}
}

func (*Trolley) Totals() iter.Seq[mvc.Event] {
	return func(yield func(mvc.Event) bool) {
		yield(mvc.Event{Name: "total", Data: mvc.ModelAndView{Name: "trolley#total", Data: 12}})
	}
}

func ExampleFragments() {
	w := httptest.NewRecorder()
	exampleAppOf(&Trolley{}, render.Templates(trolleyTemplates)).ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/trolley", nil))
	fmt.Println(w.Code, w.Body)
	// Output: 201 <li>Pears &amp; plums</li><p id="total">12 EUR</p>
}

// An event whose data is a ModelAndView or Fragments carries what the views render.
func ExampleEvent_view() {
	w := httptest.NewRecorder()
	exampleAppOf(&Trolley{}, render.Templates(trolleyTemplates)).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/trolley/totals", nil))
	fmt.Print(w.Body)
	// Output:
	// event: total
	// data: <p id="total">12 EUR</p>
}
