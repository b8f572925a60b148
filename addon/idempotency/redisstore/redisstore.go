// Package redisstore keeps the keys of package idempotency in Redis, so that a
// repeat may reach any instance of an application, also after a restart.
//
//	client := redis.NewClient(&redis.Options{Addr: addr})
//	app, err := mvc.New(mvc.Config{}, &Payments{}, idempotency.New(owner, idempotency.Store(redisstore.New(client))))
//
// It works with one server, with Sentinel and with Cluster. While Redis is down, hangs
// or is full, a request with a key is 503, after at most the [Timeout]. Redis needs
// maxmemory-policy noeviction: under any other it drops keys early, and repeats run again.
//
// # Stored format
//
// At version 1 a key is a hash, named by the [Prefix], "v1:" and idempotency.Claim.Key.
// It has the field fingerprint. While the request runs it also has token, renewBy and perhaps
// takeAt, which are milliseconds since 1970 by the clock of Redis. Afterwards it has response.
//
// token is a random text that only the running request knows. renewBy is the time from which
// its lease is overdue. takeAt is set by a repeat that finds it so, and is the time from which
// the key may be taken.
//
// response is the byte 1, the status, the header and the body, or empty if the response could
// not be kept. Numbers are unsigned varints. The header is the number of its fields, and for
// each a name, the number of values and the values. A name or a value follows its length.
// The flash of a form is the field ":flash", whose values are keys and their JSON in turn.
package redisstore

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/addon/idempotency"
)

const (
	defaultPrefix  = "mvc:idempotency:"
	defaultTimeout = time.Second
	// formatVersion is in the key, so that no instance meets a record it cannot read.
	formatVersion = "v1:"
)

// Option changes a default of [New].
type Option func(*store)

// Prefix sets what every key begins with. The default is "mvc:idempotency:".
// Applications that share a Redis and a prefix share the keys of owners with the same name.
func Prefix(prefix string) Option { return func(s *store) { s.prefix = prefix } }

// Timeout bounds each wait for Redis, whatever timeouts and retries the client
// has. The default is one second.
func Timeout(d time.Duration) Option { return func(s *store) { s.timeout = d } }

// New returns a store on client, for idempotency.Store. The client stays the caller's to
// close. New sends no command, so an application can start while Redis is down. mvc.New
// reports a nil client, a redis.Ring with several shards, and a timeout that is not positive.
//
// A first request costs two round trips, and one more for each second that it runs. A replay
// costs one. A repeat that waits asks up to ten times a second, and more often at first.
//
// A claim that reached Redis although its request got 503 is released, or ends with its lease.
// A response is stored even past maxmemory. If Redis fails after the commit, the client gets
// its response at most the Timeout late, storing it is tried for a minute, and a last failure
// is logged.
//
// The keys of a killed process are free within six seconds, or two seconds after the first
// repeat if that comes later. If Redis pauses for longer than the lease, a holder that is
// alive has two seconds after the pause to renew its claim or store its response.
func New(client redis.UniversalClient, options ...Option) idempotency.Keys {
	s := &store{
		client: client, prefix: defaultPrefix, timeout: defaultTimeout,
		claim: newScript(claimSource), renew: newScript(renewSource), keep: newScript(keepSource), release: newScript(releaseSource),
	}
	for _, option := range options {
		if option != nil {
			option(s)
		}
	}
	return s
}

type store struct {
	client  redis.UniversalClient
	prefix  string
	timeout time.Duration

	claim, renew, keep, release script
	// abandoned counts the commands that nobody waits for and the client still holds.
	abandoned atomic.Int64
}

// Validate is called by mvc.New.
func (s *store) Validate() error {
	client := reflect.ValueOf(s.client)
	ring, isRing := s.client.(*redis.Ring)
	switch {
	case !client.IsValid() || (client.Kind() == reflect.Pointer && client.IsNil()):
		return errors.New("the client of redisstore.New is nil; pass one from redis.NewClient or redis.NewUniversalClient")
	case isRing && max(len(ring.Options().Addrs), ring.Len()) > 1:
		return errors.New("a redis.Ring sends the keys of a shard that is down to another, where their repeats would run again; " +
			"use redis.NewClient, NewFailoverClient or NewClusterClient")
	case s.timeout <= 0:
		return fmt.Errorf("the redisstore.Timeout is %v; leave it out for %v, or write one such as 500 * time.Millisecond", s.timeout, defaultTimeout)
	}
	return nil
}

// Claim that fails may still have reached Redis, or reach it later. So it is followed
// by a release, once the client is done with it. If that is lost too, the lease ends it.
func (s *store) Claim(ctx context.Context, c idempotency.Claim) (*idempotency.Entry, error) {
	undo := func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.timeout)
		defer cancel()
		_, _ = s.send(ctx, command{script: s.release, claim: c})
	}
	reply, err := s.run(ctx, command{script: s.claim, claim: c, undo: undo})
	switch {
	case err != nil:
		return nil, err
	case reply[0] == held:
		return nil, nil
	case reply[0] == running && len(reply) == 2:
		return &idempotency.Entry{Fingerprint: reply[1]}, nil
	case reply[0] == done && len(reply) == 3:
		return &idempotency.Entry{Fingerprint: reply[1], Done: true, Response: []byte(reply[2])}, nil
	default:
		return nil, errIncomplete
	}
}

func (s *store) Renew(ctx context.Context, c idempotency.Claim) (bool, error) {
	reply, err := s.run(ctx, command{script: s.renew, claim: c})
	return err == nil && reply[0] == held, err
}

func (s *store) Keep(ctx context.Context, c idempotency.Claim, response []byte, d time.Duration) error {
	_, err := s.run(ctx, command{script: s.keep, claim: c, args: []any{response, milliseconds(d)}})
	return err
}

func (s *store) Release(ctx context.Context, c idempotency.Claim) error {
	_, err := s.run(ctx, command{script: s.release, claim: c})
	return err
}

// milliseconds rounds up, so that nothing expires early.
func milliseconds(d time.Duration) int64 { return (d - 1).Milliseconds() + 1 }
