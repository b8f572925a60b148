package ratelimit

import (
	"context"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/openapi"
)

const (
	tagKey = "rate"
	tagOff = "none"
)

// New returns the component that enforces the tag rate, and adds its 429 to the
// OpenAPI document. An application has one.
//
// A controller's tag is the same as that tag on each of its routes that has no rate of its
// own, and rate:"none" takes it off one. HEAD counts as its route's GET. Routes that differ
// in a condition, a version or a mount have separate buckets. A forward also counts at its
// target, but a request takes only one token from any bucket.
//
// Retry-After is in seconds, rounded up, and stays if an exception handler rewords the 429. A
// refused request does not lengthen the wait. Clients without an address, as on a Unix socket,
// share a bucket, which is logged once.
func New(options ...Option) mvc.Component {
	l := &limiter{}
	for _, option := range options {
		if option != nil {
			option(l)
		}
	}
	if l.store == nil {
		l.store = Memory(0)
	}
	return l
}

// Option changes a default of [New].
type Option func(*limiter)

// Key tells clients apart by what key returns, such as a tenant's id. Where that is
// empty or an error, the client is its address and the request goes on. A key may have
// any length, and never shares a bucket with an address.
//
// key may ask mvc.ArgOf for the principal, which checks the credentials early. If
// they are wrong, the request is counted by its address and then gets its 401.
// A key that clients can make up, such as an unchecked header, limits nobody.
//
// Right credentials pass even if their address is over its limit, so a key from the principal
// does not slow the guessing of a password.
func Key(key func(*mvc.Exchange) (string, error)) Option {
	return func(l *limiter) {
		if key == nil {
			l.mistakes = append(l.mistakes, "the function of Key is nil; pass one, or leave Key out to tell clients apart by address")
		}
		l.key = key
	}
}

// Store keeps the buckets in store, such as a Redis that several instances share, or a
// [Memory] of another size.
//
// While the store fails, requests pass uncounted. That is logged at ERROR, at most every 10
// seconds.
func Store(store Buckets) Option {
	return func(l *limiter) {
		if v := reflect.ValueOf(store); !v.IsValid() || (v.Kind() == reflect.Pointer && v.IsNil()) {
			l.mistakes = append(l.mistakes, "the Store is nil; pass one such as redisstore.New(client), or leave Store out to count in memory")
			return
		}
		l.store = store
	}
}

// Buckets is a store of token buckets. If it also has the method Validate() error,
// an error of that stops start-up.
type Buckets interface {
	// Take removes a token from b and returns 0. If b is empty, it changes nothing and
	// returns the time until the next token. A bucket that it does not know is full.
	// It must be atomic, and should fail soon rather than wait: after an error the
	// request passes, and that is logged.
	Take(ctx context.Context, b Bucket) (wait time.Duration, err error)
}

// Bucket is what one client may still send to one route, or to the routes that share a name.
type Bucket struct {
	// ID is a SHA-256 of the route or the name, the rate and the client. It is the same
	// in every instance of an application, and after a restart. If you call Take
	// yourself, it is a hash of what you count by.
	ID [32]byte
	// Size is the number of tokens in a full bucket, at least 1.
	Size int64
	// Interval is the time in which one token comes back. It is positive.
	Interval time.Duration
}

// limiter is the component. Several applications may have it, so what it learns of
// one is kept in that one's limits.
type limiter struct {
	mvc.Interceptor `claims:"rate"`

	key      func(*mvc.Exchange) (string, error) // nil to go by address
	store    Buckets
	mistakes []string // of the options
}

// String names the component in messages, and lets it replace a parent's.
func (*limiter) String() string { return "ratelimit.New" }

// Install gives each route with the tag its limit.
func (l *limiter) Install(s *mvc.Setup) {
	if l.isSecond(s) {
		s.Refuse("the application has another ratelimit.New, and each would count every request; keep one")
		return
	}
	l.checkOptions(s)

	log := &reporter{logger: s.Logger()}
	config := s.Config()
	limits := map[string]*limit{}
	for _, route := range s.Routes() {
		text, ok := route.LookupTag(tagKey)
		if !ok || text == tagOff {
			continue
		}
		rate, err := parseRate(text)
		if err != nil {
			route.Refuse("%s:%q %v", tagKey, text, err)
			continue
		}
		if route.Pattern() == config.ErrorPath {
			route.Warn("the tag rate does nothing here: no interceptor runs for Config.ErrorPath; keep the tag off that route")
		}

		name := rate.name
		if name == "" {
			name = unusedName(routeName(config.Prefix, route), limits)
		}
		if limits[name] == nil {
			limits[name] = newLimit(l, log, name, rate, route.Pattern())
		}
		shared := limits[name]
		if !rate.equal(shared.rate) {
			route.Refuse("%s:%q differs from the rate %q that %s gives the bucket %s; give them one rate, or two names",
				tagKey, text, shared.rate.text, shared.firstPattern, name)
			continue
		}
		route.Intercept(mvc.StageAdmit, shared)
	}
}

// isSecond reports whether l is the last of several limiters, which reports the mistake for all.
func (l *limiter) isSecond(s *mvc.Setup) bool {
	var all []*limiter
	for _, c := range s.Components() {
		if each, ok := c.(*limiter); ok {
			all = append(all, each)
		}
	}
	return len(all) > 1 && all[len(all)-1] == l
}

func (l *limiter) checkOptions(s *mvc.Setup) {
	for _, mistake := range l.mistakes {
		s.Refuse("%s", mistake)
	}
	if store, ok := l.store.(interface{ Validate() error }); ok {
		if err := store.Validate(); err != nil {
			s.Refuse("%v", err)
		}
	}
}

// routeName names the buckets of one route by all that sets it apart from others,
// so that the name does not change when routes are added or moved. It has a space,
// which a name in a tag cannot have. It is part of what a shared store keeps.
func routeName(prefix string, route *mvc.RouteSetup) string {
	name := fmt.Sprintf("%s %s%s", slices.Sorted(slices.Values(route.Methods())), prefix, route.Pattern())
	if method := route.HandlerMethod(); method != nil {
		name += " " + method.Name()
	}
	for _, condition := range []string{"params", "headers", "consumes", "produces", "version"} {
		if value := route.Tag(condition); value != "" {
			name += fmt.Sprintf(" %s:%q", condition, value)
		}
	}
	return name
}

// unusedName numbers name if it is taken. That happens when only the conditions
// of their controllers set two routes apart.
func unusedName(name string, taken map[string]*limit) string {
	unused := name
	for n := 2; taken[unused] != nil; n++ {
		unused = fmt.Sprintf("%s #%d", name, n)
	}
	return unused
}

// DescribeOperation adds the 429 to the operations that have the tag.
func (*limiter) DescribeOperation(op *openapi.Operation) {
	rate, err := parseRate(op.RouteTag(tagKey))
	if err != nil { // the route has no limit, since a bad tag has stopped start-up
		return
	}
	op.AddProblem(http.StatusTooManyRequests, rate.describe())
	op.AddResponseHeader(openapi.Header{
		Name:        "Retry-After",
		Description: "The seconds until a request will pass again.",
		Type:        reflect.TypeFor[int](),
	}, http.StatusTooManyRequests)
}
