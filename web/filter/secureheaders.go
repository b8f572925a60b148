package filter

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/web"
)

// noncePlaceholder stands in a policy for the nonce of each request.
const noncePlaceholder = "{nonce}"

// SecureHeaders returns a filter that gives every response these headers, which
// a handler may replace:
//
//	X-Content-Type-Options: nosniff
//	Referrer-Policy: same-origin
//	X-Frame-Options: DENY
//	Strict-Transport-Security: max-age=31536000   (only under TLS)
//	Content-Security-Policy: csp                  (unless csp is "")
//
// Each {nonce} in csp becomes 'nonce-…', with 128 random bits that are new for each
// request. A template gets the value from {{nonce}}, and other code from [NonceOf].
//
// A 304 has no policy: a browser would apply it to the page that it has kept,
// whose nonce is an earlier one.
//
// If a filter of your own sets the policy, {{nonce}} is the first nonce in that, and without
// any it is empty. The built-in error pages obey the policy, and Swagger UI has its own. A
// page that addon/idempotency sends again comes with its first policy, so that its nonce still
// fits.
//
// A browser skips in silence what it cannot read in a policy. So a misspelt directive or
// keyword, self without quotes, a missing semicolon and a repeated directive stop start-up.
func SecureHeaders(csp string) web.Filter {
	wrong := &mistakes{filter: "SecureHeaders"}
	checkPolicy(csp, wrong)
	pieces := strings.Split(csp, noncePlaceholder)
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("X-Frame-Options", "DENY")
		if r.TLS != nil {
			h.Set("Strict-Transport-Security", "max-age=31536000")
		}
		if csp == "" {
			next.ServeHTTP(w, r)
			return
		}
		policy := httpx.Policy{Text: csp}
		if len(pieces) > 1 {
			policy.Nonce = newNonce()
			policy.Text = strings.Join(pieces, "'nonce-"+policy.Nonce+"'")
		}
		h.Set(httpx.PolicyHeader, policy.Text)
		if outer := taggingWriterBehind(w); outer != nil {
			outer.policy = policy.Text
		}
		serveCopy(next, &policyWriter{w, policy.Text}, r, r.WithContext(httpx.WithPolicy(r.Context(), policy)))
	}
	return wrong.or(func(next http.Handler) http.Handler { return newHandler(next, serve) })
}

// NonceOf returns the nonce that [SecureHeaders] gave the request, or "".
func NonceOf(ctx context.Context) string { return httpx.PolicyOf(ctx).Nonce }

// newNonce is in hex, which no context of a page escapes.
func newNonce() string {
	var random [16]byte
	_, _ = rand.Read(random[:]) // never fails
	return hex.EncodeToString(random[:])
}

// dropPolicy takes one policy out of h, and leaves any that a handler has added.
func dropPolicy(h http.Header, policy string) {
	others := slices.DeleteFunc(slices.Clone(h[httpx.PolicyHeader]), func(text string) bool { return text == policy })
	if len(others) == 0 {
		delete(h, httpx.PolicyHeader)
	} else {
		h[httpx.PolicyHeader] = others
	}
}

// policyWriter keeps the policy off a 304.
type policyWriter struct {
	http.ResponseWriter
	policy string
}

func (w *policyWriter) WriteHeader(status int) {
	if status == http.StatusNotModified {
		dropPolicy(w.Header(), w.policy)
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w *policyWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// ReadFrom lets the underlying writer use sendfile.
func (w *policyWriter) ReadFrom(r io.Reader) (int64, error) { return io.Copy(w.ResponseWriter, r) }

func (w *policyWriter) Flush() { _ = w.FlushError() }

func (w *policyWriter) FlushError() error {
	return http.NewResponseController(w.ResponseWriter).Flush()
}

func (w *policyWriter) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	return http.NewResponseController(w.ResponseWriter).Hijack()
}
