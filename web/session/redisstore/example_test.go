package redisstore_test

import (
	"context"
	"fmt"
	"log"
	"log/slog"
	"net"
	"net/http/httptest"
	"os"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/session/redisstore"
)

type Visits struct {
	mvc.RestController

	_ mvc.Post `path:"/visits" handler:"Count"`
	_ mvc.Get  `path:"/health" handler:"Health"`
}

func (*Visits) Count(s *mvc.Session) (int, error) {
	var n int
	if _, err := s.Get("visits", &n); err != nil {
		return 0, err
	}
	return n + 1, s.Set("visits", n+1)
}

func (*Visits) Health() string { return "ok" }

// Every instance that is started so sees the same sessions.
func ExampleNew() {
	options, err := redis.ParseURL(os.Getenv("REDIS_URL"))
	if err != nil {
		log.Fatal(err)
	}
	app, err := mvc.New(mvc.Config{}, &Visits{}, redisstore.New(redis.NewClient(options), redisstore.Prefix("shop:session:")))
	if err != nil {
		log.Fatal(err)
	}
	log.Fatal(mvc.Serve(context.Background(), ":8080", app))
}

// A listener that never replies stands in for a Redis that hangs.
func ExampleTimeout() {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	defer func() { _ = silent.Close() }()
	client := redis.NewClient(&redis.Options{Addr: silent.Addr().String()})
	defer func() { _ = client.Close() }()

	store := redisstore.New(client, redisstore.Timeout(50*time.Millisecond))
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &Visits{}, store)
	if err != nil {
		panic(err)
	}
	visit, health := httptest.NewRecorder(), httptest.NewRecorder()
	app.ServeHTTP(visit, httptest.NewRequest("POST", "/visits", nil))
	app.ServeHTTP(health, httptest.NewRequest("GET", "/health", nil))
	fmt.Println(visit.Code, health.Code)
	// Output: 503 200
}
