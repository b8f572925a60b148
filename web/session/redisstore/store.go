package redisstore

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/web"
)

const (
	defaultPrefix  = "mvc:session:"
	defaultTimeout = time.Second
	// formatVersion is in the key, so that no instance meets a record it cannot read.
	formatVersion = "v1:"
)

// Option changes a default of [New].
type Option func(*store)

// Prefix sets what every key begins with. The default is "mvc:session:".
// Applications that share a Redis and a prefix accept each other's sessions.
func Prefix(prefix string) Option { return func(s *store) { s.prefix = prefix } }

// Timeout bounds each of the store's methods, with all of its commands and the
// client's retries, whatever timeouts the client has. The default is one second.
func Timeout(d time.Duration) Option { return func(s *store) { s.timeout = d } }

// New returns a store on client, which stays the caller's to close. It sends no
// command, so an application can start while Redis is down. mvc.New reports a
// nil client and a timeout that is not positive, and warns of a redis.Ring with
// several shards.
//
// A load or a save is one round trip, and Renew is five. Renew moves a session between two
// keys, which on a Cluster may be on different nodes. It writes the request's changes to the
// new key, marks the old key as left if that is still live, and copies its values over. A
// failure before the new key is known to be written is 503, and leaves the old id good and
// unchanged. After that the request succeeds, and the next use of the new id finishes the
// move. Until then the old id may still work, without the changes. What another request saves
// before the mark is carried over. If it destroys or renews the session before the mark, the
// new id has no session.
//
// During an outage there is no circuit breaker, so each request that needs its session tries.
// It waits only once, even with a flash, a locale, a theme and an error page. The 503 neither
// sets nor removes the session's cookie. A request that only reads the session and has no
// cookie does not need Redis.
func New(client redis.UniversalClient, options ...Option) web.SessionStore {
	s := &store{client: client, prefix: defaultPrefix, timeout: defaultTimeout}
	for _, option := range options {
		if option != nil {
			option(s)
		}
	}
	s.Origin = component.Origin{Site: diag.Caller("redisstore.New"), Err: s.check(), Warning: checkRing(client)}
	s.tooSlow = fmt.Errorf("no reply from Redis within %v: %w", s.timeout, context.DeadlineExceeded)
	return s
}

type store struct {
	component.Origin
	client  redis.UniversalClient
	prefix  string
	timeout time.Duration
	tooSlow error
	// abandoned counts the commands that nobody waits for and the client still holds.
	abandoned atomic.Int64
}

func (s *store) check() error {
	if v := reflect.ValueOf(s.client); !v.IsValid() || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return errors.New("the client is nil; pass one from redis.NewClient or redis.NewUniversalClient")
	}
	if s.timeout <= 0 {
		return fmt.Errorf("the Timeout is %v; leave it out for %v, or write one such as 500 * time.Millisecond", s.timeout, defaultTimeout)
	}
	return nil
}

// checkRing warns of a client that may look for one key on several servers.
func checkRing(client redis.UniversalClient) error {
	if ring, ok := client.(*redis.Ring); ok && ring != nil && max(len(ring.Options().Addrs), ring.Len()) > 1 {
		return errors.New("a redis.Ring sends the keys of a shard that is down to another, so a sign-out in that time is undone when the shard returns; " +
			"use redis.NewClient, NewFailoverClient or NewClusterClient")
	}
	return nil
}

func (s *store) LoadSession(ctx context.Context, id string, idle time.Duration) (map[string][]byte, error) {
	ctx, cancel := s.bound(ctx)
	defer cancel()
	r, err := s.use(ctx, loadScript, s.key(id), milliseconds(idle))
	if err != nil || r.state != live {
		return nil, err
	}
	values := make(map[string][]byte, len(r.rest)/2)
	for pair := range slices.Chunk(r.rest, 2) {
		if name, ok := strings.CutPrefix(pair[0], valueField); ok {
			values[name] = []byte(pair[1])
		}
	}
	return values, nil
}

func (s *store) CreateSession(ctx context.Context, id string, values map[string][]byte, idle time.Duration) error {
	ctx, cancel := s.bound(ctx)
	defer cancel()
	args := []any{milliseconds(idle), stateField, live}
	for name, value := range values {
		if value != nil {
			args = append(args, valueField+name, string(value))
		}
	}
	_, err := s.run(ctx, createScript, s.key(id), args...)
	return err
}

func (s *store) UpdateSession(ctx context.Context, id, newID string, changes map[string][]byte, idle time.Duration) (bool, error) {
	ctx, cancel := s.bound(ctx)
	defer cancel()
	if newID != id {
		return s.move(ctx, s.key(id), s.key(newID), changes, idle)
	}
	return s.update(ctx, s.key(id), changes, idle)
}

// update can report false for changes that were made: when the client sends it
// again after a lost reply, and the session has moved or ended in between.
func (s *store) update(ctx context.Context, key string, changes map[string][]byte, idle time.Duration) (bool, error) {
	r, err := s.use(ctx, updateScript, key, appendChanges([]any{milliseconds(idle)}, changes)...)
	return r.state == live, err
}

func (s *store) DeleteSession(ctx context.Context, id string) error {
	ctx, cancel := s.bound(ctx)
	defer cancel()
	_, err := s.use(ctx, endScript, s.key(id), live)
	return err
}

// key returns the Redis key of a session. The hash needs no salt: an id has at
// least 128 random bits.
func (s *store) key(id string) string {
	sum := sha256.Sum256([]byte(id))
	return s.prefix + formatVersion + hex.EncodeToString(sum[:])
}

// appendChanges appends pairs of field and value. They are copies, since an
// abandoned command may be sent after the store's method has returned.
func appendChanges(args []any, changes map[string][]byte) []any {
	for name, value := range changes {
		if value == nil {
			args = append(args, deletedField+name, "")
		} else {
			args = append(args, valueField+name, string(value))
		}
	}
	return args
}

// milliseconds is at least 1, as PEXPIRE takes 0 for an order to delete.
func milliseconds(d time.Duration) int64 { return max(1, d.Milliseconds()) }
