package idempotency_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/addon/idempotency"
	"github.com/mvc/mvc/addon/idempotency/redisstore"
	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/openapi"
)

type badTags struct {
	mvc.RestController

	_ mvc.Post `path:"/a" handler:"Do" idempotent:"7d"`
	_ mvc.Post `path:"/b" handler:"Do" idempotent:"0s"`
}

func (*badTags) Do() {}

func TestMistakes(t *testing.T) {
	with := func(options ...idempotency.Option) []any { return []any{idempotency.New(byUser, options...)} }
	server := redistest.Start(t)
	ring := redistest.Closing(t, redis.NewRing(&redis.RingOptions{Addrs: map[string]string{"a": server.Addr, "b": server.Addr}}))
	for want, components := range map[string][]any{
		"nothing reads the tag idempotent":                         {&till{}},
		`the tag idempotent is "7d"; write how long a key is kept`: {&badTags{}, idempotency.New(byUser)},
		`the tag idempotent is "0s"; write how long a key is kept`: {&badTags{}, idempotency.New(byUser)},
		"the owner is nil; pass a function":                        {idempotency.New(nil)},
		"the application has an idempotency.New already; keep one": {idempotency.New(byUser), idempotency.New(byUser)},
		"the Store is nil; pass one":                               with(idempotency.Store(nil)),
		"MaxResponseBytes is 0; leave it out":                      with(idempotency.MaxResponseBytes(0)),
		"a Memory of 128 bytes holds no key; write 0":              with(idempotency.Store(idempotency.Memory(128))),
		"the Store is nil; pass one such as redisstore":            with(idempotency.Store((*flakyStore)(nil))),
		"the client of redisstore.New is nil; pass one":            with(idempotency.Store(redisstore.New((*redis.Client)(nil)))),
		"a redis.Ring sends the keys of a shard that is down":      with(idempotency.Store(redisstore.New(ring))),
		"the redisstore.Timeout is -1s; leave it out for 1s":       with(idempotency.Store(redisstore.New(server.Client(), redisstore.Timeout(-time.Second)))),
	} {
		if _, err := mvc.New(mvc.Config{}, components...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func TestDocument(t *testing.T) {
	s := newShop(t, nil)
	witness.WantWarnings(t, s.app)
	data, err := openapi.Document(s.app, openapi.Info{Title: "Shop", Version: "1"})
	if err != nil {
		t.Fatal(err)
	}
	var document struct {
		Paths map[string]map[string]json.RawMessage
	}
	if err := json.Unmarshal(data, &document); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{`"Idempotency-Key"`, `"Idempotent-Replayed"`, `"409"`, `"422"`, `"503"`} {
		has := func(path, method string) bool { return strings.Contains(string(document.Paths[path][method]), text) }
		if !has("/raw", "post") || has("/pay/{account}", "get") || has("/off", "post") {
			t.Errorf("%s is not on just the operations that take a key", text)
		}
	}
}
