// Package idempotency makes a request safe to send again. On a route with the tag
// idempotent, the first request with an Idempotency-Key runs, and its repeats get the
// same response for as long as the tag says:
//
//	_ mvc.Post `path:"/payments" handler:"Pay" idempotent:"24h"`
//
// Pass [New] to mvc.New, with a function that says whose request it is:
//
//	idempotency.New(func(x *mvc.Exchange) (string, error) {
//		user, err := mvc.ArgOf[User](x)
//		return user.ID, err
//	})
//
// A form cannot send a header. In its template, {{once}} writes a hidden input that does
// the same, so a double click saves one record.
//
// Only a response below 400 whose work was committed is kept. After a failure the
// key is free again, unless some of the work had been committed; then a repeat is 409.
// A crash between the commit and the storing of the response can run the method a
// second time, so money also needs a unique constraint on the [Key].
//
// Keys are kept in the process's memory, unless [Store] names another place.
package idempotency

import (
	"errors"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/render"
)

const (
	tagKey = "idempotent"
	// tagOff on a route undoes its controller's tag.
	tagOff = "none"

	keyHeader      = "Idempotency-Key"
	replayedHeader = "Idempotent-Replayed"

	defaultResponseBytes = 1 << 20
)

// Option changes a default of [New].
type Option func(*settings)

type settings struct {
	store         Keys
	responseBytes int64
}

// Store keeps the keys in store, such as a Redis that several instances share, or a
// [Memory] of another size.
func Store(store Keys) Option { return func(s *settings) { s.store = store } }

// MaxResponseBytes sets the largest body that is kept. A repeat of a larger
// one is 409. The default is 1 MiB.
func MaxResponseBytes(n int64) Option { return func(s *settings) { s.responseBytes = n } }

func (s *settings) check() error {
	switch store := reflect.ValueOf(s.store); {
	case s.responseBytes <= 0:
		return fmt.Errorf("MaxResponseBytes is %d; leave it out for 1 MiB, or write a size such as 64 << 10", s.responseBytes)
	case !store.IsValid() || (store.Kind() == reflect.Pointer && store.IsNil()):
		return errors.New("the Store is nil; pass one such as redisstore.New(client), or leave the option out")
	}
	if store, ok := s.store.(interface{ Validate() error }); ok {
		return store.Validate()
	}
	return nil
}

// New returns the component that reads the tag idempotent, and gives templates the function once.
//
// owner says whose request it is, such as the id of the principal from [mvc.ArgOf]. Each
// owner has keys of its own, so nobody is sent another's response. It is called only for
// a request with a key, after every guard. Its error is resolved as a handler's is, and
// an empty owner is a 500.
//
// The tag's duration counts from the first response. A controller's tag applies to its routes,
// and idempotent:"none" takes it off one. A forwarded request keeps the key that it holds. The
// quoted key "abc" is the same as abc. Filters run anew for a replay, so its compression, CORS
// headers and request id are its own.
//
// A repeat must reach the same route, so one that another API version selects is a different
// request. The query and the body are compared byte for byte. A multipart body is compared by
// its parts, whatever its boundary and the order of parts with different names.
//
// If the client left during a stream or a reader, a repeat runs again if that kept a
// mvc.Scoped from committing, and is 409 if there was no Commit to skip. It is also 409, and
// logged, if one unit committed and the next one failed, since running again would do the
// first one's work twice. So give no Commit to a unit with nothing to make lasting, such as a
// lock.
//
// To find the field of {{once}}, a form without a header key is read before the method runs.
// The exception is a form too large for memory that no browser has sent, to a plain handler or
// a method that takes the request or the Exchange: that stays a stream. Under
// Config.Development, a form whose route lacks the tag is logged.
func New(owner func(*mvc.Exchange) (string, error), options ...Option) mvc.Component {
	c := &component{owner: owner, settings: settings{store: Memory(0), responseBytes: defaultResponseBytes}}
	for _, option := range options {
		if option != nil {
			option(&c.settings)
		}
	}
	return c
}

// component is what New returns.
type component struct {
	mvc.Interceptor `claims:"idempotent"`
	settings

	owner func(*mvc.Exchange) (string, error)
	// runs has the *run of each *mvc.Exchange that holds a key. It is not in the
	// request's context, which user code may replace.
	runs sync.Map
}

// String names the component in messages, and lets it replace a parent application's.
func (*component) String() string { return "idempotency.New" }

// Install lets methods take a Key and templates call once, and gives an interceptor to each route that has the tag and takes writes.
func (c *component) Install(s *mvc.Setup) {
	if c.owner == nil {
		s.Refuse("the owner is nil; pass a function that says whose request it is, such as the id of the principal")
	}
	if err := c.check(); err != nil {
		s.Refuse("%v", err)
	}
	if c.isSecond(s) {
		s.Refuse("the application has an idempotency.New already; keep one")
		return
	}
	s.Provide(reflect.TypeFor[Key](), c.currentKey)
	s.Add(render.Helper("once", onceInput))
	taken := map[string]bool{}
	for _, r := range s.Routes() {
		text, methods := r.Tag(tagKey), r.Methods()
		takesWrites := len(methods) == 0 || slices.ContainsFunc(methods, isWrite)
		if text == "" && takesWrites && s.Config().Development && r.HandlerMethod() != nil {
			r.Intercept(mvc.StageLast, &untagged{log: s.Logger()})
		}
		if text == "" || text == tagOff {
			continue
		}
		keep, err := time.ParseDuration(text)
		if err != nil || keep <= 0 {
			r.Refuse(`the tag idempotent is %q; write how long a key is kept, such as "30m", "24h" or "168h", or %q`, text, tagOff)
			continue
		}
		if takesWrites {
			prints := newFingerprinter(s.Config(), r, conditionsOf(r, taken))
			r.Intercept(mvc.StageLast, &route{component: c, keepFor: keep, log: s.Logger(), fingerprinter: prints, mayStream: mayStream(r)})
		}
	}
}

func (c *component) isSecond(s *mvc.Setup) bool {
	for _, each := range s.Components() {
		if first, ok := each.(*component); ok {
			return first != c
		}
	}
	return false
}

// isWrite reports whether a request with the method may change something. Others are safe to repeat as they are.
func isWrite(method string) bool {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace:
		return false
	default:
		return true
	}
}
