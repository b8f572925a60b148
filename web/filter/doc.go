// Package filter has filters for an application's components. Each is plain
// net/http middleware, and works around any http.Handler.
package filter
