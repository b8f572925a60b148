package redisstore_test

import (
	"testing"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/internal/test/redistest"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/web/session/redisstore"
)

func TestARingOfSeveralShardsIsAWarning(t *testing.T) {
	t.Parallel()
	a, b := redistest.Start(t), redistest.Start(t)
	ring := func(addrs map[string]string) *redis.Ring {
		return redistest.Closing(t, redis.NewRing(&redis.RingOptions{Addrs: addrs}))
	}
	witness.WantWarnings(t, newApp(t, redisstore.New(ring(map[string]string{"a": a.Addr, "b": b.Addr}))),
		"redisstore.New (clients_test.go): a redis.Ring sends the keys of a shard that is down to another, so a sign-out in that time is undone when the shard returns; "+
			"use redis.NewClient, NewFailoverClient or NewClusterClient")
	witness.WantWarnings(t, newApp(t, redisstore.New(ring(map[string]string{"a": a.Addr}))))
	witness.WantWarnings(t, newApp(t, redisstore.New(a.Client())))
}
