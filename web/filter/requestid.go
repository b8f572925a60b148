package filter

import (
	"context"
	"crypto/rand"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/mvc/mvc/web"
)

const (
	requestIDHeader = "X-Request-Id"
	maxRequestID    = 128
)

type requestIDKey struct{}

// RequestID returns a filter that gives each request an id: in its context, for
// [RequestIDOf], and in the X-Request-Id header of the request and the response.
//
// An id that arrives in that header is kept if it is 1 to 128 ASCII letters,
// digits and characters of "-_.:=+/". Otherwise the id is 128 random bits. As a
// client can choose it, use it to find log lines and never to grant anything.
func RequestID() web.Filter {
	return func(next http.Handler) http.Handler { return newHandler(next, identify) }
}

func identify(next http.Handler, w http.ResponseWriter, r *http.Request) {
	inner := &identified{parent: r.Context()}
	inner.request = *r.WithContext(inner)
	if sent := r.Header[requestIDHeader]; len(sent) == 1 && isRequestID(sent[0]) {
		inner.id = sent[0]
	} else {
		inner.id = newID()
		inner.inRequest[0] = inner.id
		inner.request.Header = withHeader(r.Header, requestIDHeader, inner.inRequest[:]...)
	}
	inner.inResponse[0] = inner.id
	w.Header()[requestIDHeader] = inner.inResponse[:]
	serveCopy(next, w, r, &inner.request)
}

// spareIDs pools strings of ids that have yet to be used. Making many at once spares
// a request its own call of the generator, and an allocation.
var spareIDs = sync.Pool{New: func() any { return new(string) }}

// newID returns a text such as rand.Text does.
func newID() string {
	const alphabet, length, batch = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", 26, 16
	spare := spareIDs.Get().(*string)
	defer spareIDs.Put(spare)
	if *spare == "" {
		var text [batch * length]byte
		_, _ = rand.Read(text[:]) // never fails
		for i, random := range text {
			text[i] = alphabet[int(random)%len(alphabet)]
		}
		*spare = string(text[:])
	}
	id := (*spare)[:length]
	*spare = (*spare)[length:]
	return id
}

// identified is the context of a request that has an id. To spare allocations, it
// also holds that request, and the values of the two header fields.
type identified struct {
	parent                context.Context
	id                    string
	request               http.Request
	inRequest, inResponse [1]string
}

func (c *identified) Deadline() (time.Time, bool) { return c.parent.Deadline() }
func (c *identified) Done() <-chan struct{}       { return c.parent.Done() }
func (c *identified) Err() error                  { return c.parent.Err() }

func (c *identified) Value(key any) any {
	if key == (requestIDKey{}) {
		return c
	}
	return c.parent.Value(key)
}

// String keeps fmt from printing the request, with its credentials, as part of a context.
func (*identified) String() string { return "filter.RequestID" }

// RequestIDOf returns the id that [RequestID] gave the request, or "".
func RequestIDOf(ctx context.Context) string {
	if c, ok := ctx.Value(requestIDKey{}).(*identified); ok {
		return c.id
	}
	return ""
}

func isRequestID(text string) bool {
	return text != "" && len(text) <= maxRequestID && !strings.ContainsFunc(text, func(c rune) bool {
		alphanumeric := ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9')
		return !alphanumeric && !strings.ContainsRune("-_.:=+/", c)
	})
}
