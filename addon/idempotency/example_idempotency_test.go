package idempotency_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing/fstest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/render"
)

type Payments struct {
	mvc.RestController

	_ mvc.Post `path:"/shops/{shop}/payments" handler:"Pay" status:"201" idempotent:"24h"`

	total int
}

func (c *Payments) Pay(key idempotency.Key, amount mvc.Body[int]) string {
	c.total += amount.Value
	return fmt.Sprintf("%s brings the total to %d", key, c.total)
}

func Example() {
	shop := func(x *mvc.Exchange) (string, error) { return x.PathValue("shop"), nil }
	app, err := mvc.New(mvc.Config{}, &Payments{}, idempotency.New(shop))
	if err != nil {
		log.Fatal(err)
	}
	pay := func(key, amount string) *httptest.ResponseRecorder {
		r := httptest.NewRequest(http.MethodPost, "/shops/acme/payments", strings.NewReader(amount))
		r.Header.Set("Content-Type", "application/json")
		r.Header.Set("Idempotency-Key", key)
		w := httptest.NewRecorder()
		app.ServeHTTP(w, r)
		return w
	}
	for _, key := range []string{"first", "first", "second"} {
		w := pay(key, "30")
		fmt.Println(w.Code, w.Body, w.Header().Values("Idempotent-Replayed"))
	}
	fmt.Println(pay("first", "99").Code)
	// Output:
	// 201 first brings the total to 30 []
	// 201 first brings the total to 30 [true]
	// 201 second brings the total to 60 []
	// 422
}

type Orders struct {
	mvc.Controller

	_ mvc.Get  `path:"/orders/new" handler:"New" view:"order"`
	_ mvc.Post `path:"/orders" handler:"Create" idempotent:"1h"`

	count int
}

func (*Orders) New() {}

func (c *Orders) Create() string {
	c.count++
	return fmt.Sprint("redirect:/orders/", c.count)
}

// A form that is sent twice makes one order.
func Example_once() {
	pages := fstest.MapFS{"order.html": {Data: []byte(`<form method="post" action="/orders">{{once}}<button>Order</button></form>`)}}
	guest := func(*mvc.Exchange) (string, error) { return "guest", nil }
	app, err := mvc.New(mvc.Config{}, &Orders{}, render.Templates(pages), idempotency.New(guest))
	if err != nil {
		log.Fatal(err)
	}
	page := httptest.NewRecorder()
	app.ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/orders/new", nil))
	token := regexp.MustCompile(`name="_once" value="(\w+)"`).FindStringSubmatch(page.Body.String())[1]
	for range 2 {
		r := httptest.NewRequest(http.MethodPost, "/orders", strings.NewReader("_once="+token))
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		w := httptest.NewRecorder()
		app.ServeHTTP(w, r)
		fmt.Println(w.Code, w.Header().Get("Location"))
	}
	// Output:
	// 302 /orders/1
	// 302 /orders/1
}
