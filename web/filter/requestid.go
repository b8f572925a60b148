package filter

import (
	"context"
	"crypto/rand"
	"net/http"
	"strings"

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
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			header := r.Header
			if sent := header[requestIDHeader]; len(sent) != 1 || !isRequestID(sent[0]) {
				header = withHeader(header, requestIDHeader, rand.Text())
			}
			id := header.Get(requestIDHeader)
			w.Header().Set(requestIDHeader, id)
			inner := r.WithContext(context.WithValue(r.Context(), requestIDKey{}, id))
			inner.Header = header
			serveCopy(next, w, r, inner)
		})
	}
}

// RequestIDOf returns the id that [RequestID] gave the request, or "".
func RequestIDOf(ctx context.Context) string {
	id, _ := ctx.Value(requestIDKey{}).(string)
	return id
}

func isRequestID(text string) bool {
	return text != "" && len(text) <= maxRequestID && !strings.ContainsFunc(text, func(c rune) bool {
		alphanumeric := ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9')
		return !alphanumeric && !strings.ContainsRune("-_.:=+/", c)
	})
}
