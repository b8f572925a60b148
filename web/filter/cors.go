package filter

import (
	"net/http"
	"slices"
	"strings"

	"github.com/rs/cors"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/web"
)

// CORSOptions are the [cors.Options] of github.com/rs/cors. Without
// AllowedMethods they allow GET, HEAD and POST; without AllowedHeaders, Accept,
// Content-Type and X-Requested-With.
type CORSOptions = cors.Options

// CORS returns a filter that responds to preflight requests and adds CORS headers
// to every other response, errors and redirects included.
//
// A write from an origin that it allows also passes the application's guard
// against cross-origin writes, without Config.TrustedOrigins, unless its method
// is missing from a given AllowedMethods. Under "*", and under an origin function
// without AllowCredentials, that holds only for a request without cookies or
// other credentials that a browser adds by itself.
//
// Unlike rs/cors, it treats an empty list of origins as a mistake and not as "*".
// These are mistakes too: "*" with AllowCredentials, an origin that no browser
// sends, and a wildcard that matches other people's sites.
//
// So are a list beside an origin function, the origin "null", and options that can never
// match: an origin with a path or a default port, a method in lower case, and "*" as a method.
// A wildcard over a shared domain, such as https://*.co.uk, is not detected.
//
// The credentials that a browser adds, beside cookies, are a client certificate and Basic,
// Digest, Negotiate or NTLM authorization. They count against a POST that a form could send. A
// read from an origin that is not allowed runs and gets no CORS headers, so the browser
// withholds the response.
func CORS(options CORSOptions) web.Filter {
	wrong := &mistakes{filter: "CORS"}
	checkCORS(options, wrong)
	options.AllowedMethods = slices.Clone(options.AllowedMethods)
	policy := &corsPolicy{
		Cors:      cors.New(options),
		methods:   options.AllowedMethods,
		anonymous: slices.Contains(options.AllowedOrigins, "*") || (hasOriginFunc(options) && !options.AllowCredentials),
	}
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		policy.ServeHTTP(preflightWriter{w}, r, func(_ http.ResponseWriter, r *http.Request) {
			copyCORSValues(w.Header())
			if policy.permitsWrite(r) {
				serveCopy(next, w, r, r.WithContext(httpx.PermitCrossOrigin(r)))
			} else {
				next.ServeHTTP(w, r)
			}
		})
	}
	return wrong.or(func(next http.Handler) http.Handler { return newHandler(next, serve) })
}

// preflightWriter is the writer with which rs/cors responds to a preflight request.
type preflightWriter struct{ http.ResponseWriter }

func (w preflightWriter) WriteHeader(status int) {
	copyCORSValues(w.Header())
	w.ResponseWriter.WriteHeader(status)
}

// copyCORSValues replaces the slices that rs/cors has set by copies. It shares them
// between all responses, so a filter that edited one in place would change the policy.
func copyCORSValues(header http.Header) {
	for key, values := range header {
		if key == "Vary" || strings.HasPrefix(key, "Access-Control-") {
			header[key] = slices.Clone(values)
		}
	}
}

type corsPolicy struct {
	*cors.Cors
	methods   []string
	anonymous bool // any origin may be allowed, so a write must not carry the user's credentials
}

// permitsWrite reports whether r is exempt from the guard against cross-origin writes.
func (p *corsPolicy) permitsWrite(r *http.Request) bool {
	switch {
	case r.Method == http.MethodGet, r.Method == http.MethodHead, r.Method == http.MethodOptions:
		return false // the guard does not check safe methods
	case r.Header.Get("Origin") == "", p.anonymous && actsAsUser(r):
		return false
	default:
		// A form's POST has no preflight in which its method could be refused.
		return (len(p.methods) == 0 || slices.Contains(p.methods, r.Method)) && p.OriginAllowed(r)
	}
}

// actsAsUser reports whether r may carry credentials that the browser added,
// and the page that sent it never knew.
func actsAsUser(r *http.Request) bool {
	if len(r.Header["Cookie"]) > 0 {
		return true
	}
	// A request that a form cannot send has had a preflight, which allowed no credentials.
	t, typed := mediatype.Parse(r.Header.Get("Content-Type"))
	formLike := !typed || mediatype.Form.Includes(t) || mediatype.FormData.Includes(t) || mediatype.Text.Includes(t)
	if r.Method != http.MethodPost || !formLike {
		return false
	}
	scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	browserAuth := slices.Contains([]string{"basic", "digest", "negotiate", "ntlm"}, strings.ToLower(scheme))
	clientCertificate := r.TLS != nil && len(r.TLS.PeerCertificates) > 0
	return browserAuth || clientCertificate
}
