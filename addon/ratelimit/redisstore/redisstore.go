// Package redisstore keeps the buckets of package ratelimit in Redis, so that all
// instances of an application count together, and a restart resets no limit.
//
//	client := redis.NewClient(&redis.Options{Addr: addr})
//	app, err := mvc.New(mvc.Config{}, &Orders{}, ratelimit.New(ratelimit.Store(redisstore.New(client))))
//
// It works with one server, with Sentinel and with Cluster. A request costs one round
// trip. While Redis is down or hangs, requests pass, after at most the [Timeout].
//
// # Stored format
//
// At version 1 a bucket is a string. Its key is the [Prefix], "v1:" and the bucket's ID
// in hexadecimal. Its value is the time at which the bucket is full again, in decimal
// microseconds since 1970 by the clock of Redis. The key expires then.
package redisstore

import (
	"context"
	"crypto/fips140"
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/addon/ratelimit"
)

const (
	defaultPrefix  = "mvc:rate:"
	defaultTimeout = 250 * time.Millisecond
	// formatVersion is in the key, so that no instance meets a value it cannot read.
	formatVersion = "v1:"
	// failuresInOutage is how many commands must fail in a row for Redis to count as down.
	failuresInOutage = 3
)

// takeSource takes a token from the bucket KEYS[1], which holds ARGV[1] tokens and gets one
// back every ARGV[2] microseconds. It returns 0, or the microseconds until there is one.
// It reads the clock of Redis, so those of the instances need not agree. Lua would write a
// number as large as the time with an exponent, hence the formats.
const takeSource = `
local size, interval = tonumber(ARGV[1]), tonumber(ARGV[2])
local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]
local untilFull = math.max((tonumber(redis.call('GET', KEYS[1])) or 0) - now, 0)
local wait = untilFull - (size - 1) * interval
if wait > 0 then
	return wait
end
local fullAt = now + untilFull + interval
redis.call('SET', KEYS[1], string.format('%.0f', fullAt), 'PXAT', string.format('%.0f', math.ceil(fullAt / 1000)))
return 0
`

var errOutage = errors.New("redisstore: Redis is down, and another request is trying it")

// Option changes a default of [New].
type Option func(*store)

// Prefix sets what every key begins with. The default is "mvc:rate:". Applications
// that share a Redis and a prefix share the buckets that have the same name and rate.
func Prefix(prefix string) Option { return func(s *store) { s.prefix = prefix } }

// Timeout bounds a request's wait for Redis, whatever timeouts and retries the
// client has. The default is 250 milliseconds.
func Timeout(d time.Duration) Option { return func(s *store) { s.timeout = d } }

// New returns a store on client, for ratelimit.Store. The client stays the caller's to
// close. New sends no command, so an application can start while Redis is down.
// mvc.New reports a nil client and a timeout that is not positive.
//
// After three failures in a row, one request at a time tries Redis and the others do not wait.
// The first success ends that.
func New(client redis.UniversalClient, options ...Option) ratelimit.Buckets {
	s := &store{client: client, prefix: defaultPrefix, timeout: defaultTimeout}
	for _, option := range options {
		if option != nil {
			option(s)
		}
	}
	if fips140.Enforced() { // which forbids the SHA-1 that names a script
		s.script = redis.NewScriptServerSHA(takeSource).Eval
	} else {
		s.script = redis.NewScript(takeSource).Run
	}
	return s
}

type store struct {
	client  redis.UniversalClient
	prefix  string
	timeout time.Duration
	script  func(ctx context.Context, client redis.Scripter, keys []string, args ...any) *redis.Cmd

	failures atomic.Int64 // since the last success
	probing  atomic.Bool  // a request is trying a Redis that counts as down
}

// Validate is called by mvc.New.
func (s *store) Validate() error {
	if v := reflect.ValueOf(s.client); !v.IsValid() || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return errors.New("the client of redisstore.New is nil; pass one from redis.NewClient or redis.NewUniversalClient")
	}
	if s.timeout <= 0 {
		return fmt.Errorf("the redisstore.Timeout is %v; leave it out for %v, or write one such as 100 * time.Millisecond", s.timeout, defaultTimeout)
	}
	return nil
}

// Take implements ratelimit.Buckets. During an outage one request at a time tries
// Redis and the others fail at once, so that few wait and the first success ends it.
func (s *store) Take(ctx context.Context, b ratelimit.Bucket) (time.Duration, error) {
	if s.failures.Load() >= failuresInOutage {
		if s.probing.Swap(true) {
			return 0, errOutage
		}
		defer s.probing.Store(false)
	}
	wait, err := s.takeInTime(ctx, b)
	if err != nil {
		s.failures.Add(1)
		return 0, fmt.Errorf("redisstore: %w", err)
	}
	s.failures.Store(0)
	return wait, nil
}

// takeInTime runs the script on a goroutine of its own, because the client ignores a
// context while it reads from a socket, unless it has ContextTimeoutEnabled.
// The request's own end does not stop it: a client that leaves is still counted.
func (s *store) takeInTime(ctx context.Context, b ratelimit.Bucket) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.timeout)
	defer cancel()

	type reply struct {
		microseconds int64
		err          error
	}
	replies := make(chan reply, 1)
	go func() {
		defer func() {
			if v := recover(); v != nil { // as from a hook; here it would end the process
				replies <- reply{err: fmt.Errorf("the client panicked: %v", v)}
			}
		}()
		key := s.prefix + formatVersion + hex.EncodeToString(b.ID[:])
		n, err := s.script(ctx, s.client, []string{key}, b.Size, max(b.Interval.Microseconds(), 1)).Int64()
		replies <- reply{n, err}
	}()

	select {
	case r := <-replies:
		if !errors.Is(r.err, context.DeadlineExceeded) {
			return time.Duration(r.microseconds) * time.Microsecond, r.err
		}
	case <-ctx.Done():
	}
	// This wraps no error of a context, which would be taken for the request's own.
	return 0, fmt.Errorf("no reply from Redis within %v", s.timeout)
}
