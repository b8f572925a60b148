// Package filter has filters for an application's components. Each is plain
// net/http middleware, and works around any http.Handler.
//
// The first filter is the outermost. This order suits most applications:
//
//	Forwarded, RequestID, AccessLog, SecureHeaders, CORS, Shed, RedirectTrailingSlash, DefaultCharset, HiddenMethod, ETag
//
// A filter that changes the request hands on a copy; the caller's request gets
// only the Pattern that matched. One that wraps the writer keeps Flush, Hijack
// and the rest of http.ResponseController.
//
// A filter with wrong options makes mvc.New fail. Around any other handler it
// responds to every request with 500, and logs the reason to slog.Default.
package filter
