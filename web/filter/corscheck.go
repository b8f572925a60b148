package filter

import (
	"net/url"
	"slices"
	"strings"
	"unicode"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
)

func hasOriginFunc(o CORSOptions) bool {
	return o.AllowOriginFunc != nil || o.AllowOriginVaryRequestFunc != nil ||
		o.AllowOriginRequestFunc != nil //nolint:staticcheck // deprecated, but rs/cors still obeys it
}

// checkCORS finds the options that rs/cors accepts, and then ignores or reads
// more widely than their author meant.
func checkCORS(o CORSOptions, wrong *mistakes) {
	switch listed := len(o.AllowedOrigins) > 0; {
	case !listed && !hasOriginFunc(o):
		wrong.addf(`AllowedOrigins is empty, which would allow every origin; list yours, such as "https://app.example.com", or write "*"`)
	case listed && hasOriginFunc(o):
		wrong.addf("AllowedOrigins is ignored beside an origin function; keep one of them")
	case o.AllowCredentials && slices.Contains(o.AllowedOrigins, "*"):
		wrong.addf(`browsers refuse AllowCredentials with the origin "*"; list the origins, or drop AllowCredentials`)
	}
	for _, origin := range o.AllowedOrigins {
		if mistake := originMistake(strings.ToLower(origin)); mistake != "" {
			wrong.addf("AllowedOrigins: %q %s", origin, mistake)
		}
	}
	for _, method := range o.AllowedMethods {
		if method == "*" || !mediatype.IsToken(method) || method != strings.ToUpper(method) {
			wrong.addf(`AllowedMethods: %q matches nothing; list each method by itself and in capitals, such as "PUT"`, method)
		}
	}
	for _, name := range o.AllowedHeaders {
		if !mediatype.IsToken(name) {
			wrong.addf(`AllowedHeaders: %q matches nothing; list each header by itself, such as "Authorization"`, name)
		}
	}
	if status := o.OptionsSuccessStatus; status != 0 && status/100 != 2 {
		wrong.addf("OptionsSuccessStatus is %d, which fails every preflight; leave it out, or write 200", status)
	}
}

// originMistake returns what is wrong with an entry and its fix, or "".
func originMistake(origin string) string {
	switch origin {
	case "*":
		return ""
	case "null":
		return `is an origin that any site can take, with a sandboxed frame; remove it, or write "*"`
	}
	if bare, ok := httpx.WithoutDefaultPort(origin); ok {
		return "matches nothing, as browsers leave out that port; write " + bare
	}
	sample := strings.Replace(origin, "*", "1", 1)
	u, err := url.Parse(sample)
	if err != nil || u.Hostname() == "" || sample != u.Scheme+"://"+u.Host || strings.Contains(sample, "*") {
		return "is not an origin; write a scheme and a host, with no path and at most one wildcard, such as https://app.example.com"
	}
	if strings.ContainsFunc(origin, func(c rune) bool { return c > unicode.MaxASCII }) {
		return "matches nothing, as browsers send a host in ASCII; write its xn-- form"
	}
	if _, after, wild := strings.Cut(origin, "*"); wild && !strings.HasSuffix(origin, ":*") {
		_, parent, _ := strings.Cut(after, ".")
		parent, _, _ = strings.Cut(parent, ":")
		if !strings.Contains(parent, ".") && parent != "localhost" {
			return `matches other people's sites; write a wildcard as in https://*.example.com or http://localhost:*, or "*" alone`
		}
	}
	return ""
}
