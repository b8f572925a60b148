package ratelimit_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/ratelimit"
)

type Codes struct {
	mvc.RestController

	_ mvc.Post `path:"/codes" handler:"Send" rate:"2/1h"`
}

func (*Codes) Send() string { return "sent" }

func Example() {
	app, err := mvc.New(mvc.Config{}, &Codes{}, ratelimit.New())
	if err != nil {
		log.Fatal(err)
	}
	for range 3 {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/codes", nil))
		fmt.Println(w.Code, w.Header().Values("Retry-After"))
	}
	// Output:
	// 200 []
	// 200 []
	// 429 [1800]
}

type Shops struct {
	mvc.RestController `path:"/shops/{shop}" rate:"2/1h reports"`

	_ mvc.Get `path:"/sales" handler:"Report"`
	_ mvc.Get `path:"/stock" handler:"Report"`
}

func (*Shops) Report(shop string) string { return "report of " + shop }

// Each shop has one bucket for both reports, whoever asks for them.
func ExampleKey() {
	byShop := ratelimit.Key(func(x *mvc.Exchange) (string, error) { return x.PathValue("shop"), nil })
	app, err := mvc.New(mvc.Config{}, &Shops{}, ratelimit.New(byShop))
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range []string{"/shops/a/sales", "/shops/a/stock", "/shops/a/sales", "/shops/b/sales"} {
		w := httptest.NewRecorder()
		app.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil))
		fmt.Println(path, w.Code)
	}
	// Output:
	// /shops/a/sales 200
	// /shops/a/stock 200
	// /shops/a/sales 429
	// /shops/b/sales 200
}

// A sign-in's handler can count the attempts for each account.
func ExampleMemory() {
	attempts := ratelimit.Memory(0)
	for _, account := range []string{"ada", "ada", "ada", "bob"} {
		bucket := ratelimit.Bucket{ID: sha256.Sum256([]byte(account)), Size: 2, Interval: time.Hour}
		wait, err := attempts.Take(context.Background(), bucket)
		fmt.Println(account, wait.Round(time.Minute), err)
	}
	// Output:
	// ada 0s <nil>
	// ada 0s <nil>
	// ada 1h0m0s <nil>
	// bob 0s <nil>
}
