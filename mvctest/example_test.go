package mvctest_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

// printer stands in for a test's *testing.T, and prints its failures.
type printer struct{ testing.TB }

func (printer) Helper()                           {}
func (printer) Errorf(format string, args ...any) { fmt.Printf(format+"\n", args...) }

func Example() {
	mux := http.NewServeMux()
	mux.HandleFunc("POST /login", func(w http.ResponseWriter, r *http.Request) {
		http.SetCookie(w, &http.Cookie{Name: "user", Value: "ada", Secure: true, HttpOnly: true, SameSite: http.SameSiteLaxMode})
		http.Redirect(w, r, "/cart", http.StatusSeeOther)
	})
	mux.HandleFunc("GET /cart", func(w http.ResponseWriter, r *http.Request) {
		if _, err := r.Cookie("user"); err != nil {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"items":[{"name":"tea","qty":2}]}`)
	})

	t := printer{}
	c := mvctest.New(t, mux)
	c.Get("https://shop.test/cart").WantStatus(401)

	login := c.Post("https://shop.test/login", mvctest.Form(url.Values{"name": {"ada"}})).WantStatus(303)
	c.Follow(login).
		WantStatus(200).
		WantJSONAt("items[0].name", "tea").
		WantJSON(`{"items": [{"name": "tea", "qty": 3}]}`) // fails
	// Output:
	// GET https://shop.test/cart: at items[0].qty: want 3, got 2
	// response: 200 OK
	// Content-Type: application/json
	// {"items":[{"name":"tea","qty":2}]}
}

func ExampleClient_Submit() {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /pets/new", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<form method="post" action="/pets"><input name="name"><select name="kind"><option>dog<option>cat</select></form>`)
	})
	mux.HandleFunc("POST /pets", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprintf(w, `<ul><li>%s, a %s</ul>`, html.EscapeString(r.PostFormValue("name")), html.EscapeString(r.PostFormValue("kind")))
	})

	c := mvctest.New(printer{}, mux)
	c.Submit(c.Get("/pets/new"), "form", url.Values{"name": {"Rex"}}).
		WantText("li", "Rex, a dog").
		WantCount("li", 2) // fails
	// Output:
	// POST http://example.com/pets: want 2 of li, got 1: <li>Rex, a dog
	// response: 200 OK
	// Content-Type: text/html
	// <ul><li>Rex, a dog</ul>
}
