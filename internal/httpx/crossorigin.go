package httpx

import (
	"context"
	"net/http"
	"strings"
)

// This file is what the CORS filter and the dispatcher's guard against
// cross-origin writes share, so that an origin is configured once.

type permitKey struct{}

// PermitCrossOrigin returns a context under which r passes the guard. The permit is in the
// context because no client can write there.
func PermitCrossOrigin(r *http.Request) context.Context {
	return context.WithValue(r.Context(), permitKey{}, r.Header.Get("Origin"))
}

// CrossOriginPermitted reports whether r has a permit for its own origin. Another request
// that is made under the same context does not inherit it for a different one.
func CrossOriginPermitted(r *http.Request) bool {
	origin, ok := r.Context().Value(permitKey{}).(string)
	return ok && origin == r.Header.Get("Origin")
}

// WithoutDefaultPort reports whether origin names its scheme's own port, which
// a browser never sends, and if so returns it as a browser sends it.
func WithoutDefaultPort(origin string) (string, bool) {
	if strings.HasPrefix(origin, "https://") {
		return strings.CutSuffix(origin, ":443")
	}
	bare, ok := strings.CutSuffix(origin, ":80")
	return bare, ok && strings.HasPrefix(origin, "http://")
}
