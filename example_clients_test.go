package mvc_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

// PartialPages is an add-on for a script that loads parts of pages, and says so in X-Partial.
type PartialPages struct {
	mvc.Interceptor `claims:"part"`
}

func (*PartialPages) Install(s *mvc.Setup) {
	partial := mvc.HeaderCondition{
		Vary:  []string{"X-Partial"},
		Holds: func(h http.Header) bool { return h.Get("X-Partial") == "true" },
	}
	s.PreferHTML(partial)
	s.RewriteRedirects(partial, func(*http.Request, int, http.Header) int {
		return http.StatusNoContent // the script reads Location for itself
	})
	for _, route := range s.Routes() {
		if block := route.Tag("part"); block != "" {
			route.ShowBlock(block, partial)
		}
	}
}

func ExampleHeaderCondition() {
	app := exampleAppOf(&PartialPages{}, render.Templates(galleryTemplates),
		mvc.Tagged(`part:"content"`, mvc.ViewController("/hours", "hours")), mvc.ViewController("/open", "redirect:/hours"))
	get := func(path string) *httptest.ResponseRecorder {
		w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
		r.Header.Set("X-Partial", "true")
		app.ServeHTTP(w, r)
		return w
	}

	hours, open, missing := get("/hours"), get("/open"), get("/missing")
	fmt.Println(hours.Body, hours.Header().Get("Vary"))
	fmt.Println(open.Code, open.Header().Get("Location"))
	fmt.Println(missing.Code, missing.Header().Get("Content-Type"))
	// Output:
	// <p>10 to 18</p> X-Partial
	// 204 /hours
	// 404 text/html; charset=utf-8
}
