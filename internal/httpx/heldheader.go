package httpx

import (
	"maps"
	"net/http"
	"strings"
)

// HeldHeader is a response's header as it was when the status was written. A
// writer that holds a response back keeps one, since net/http sends no field
// that is changed after that.
type HeldHeader struct{ fields http.Header }

// HoldHeader returns a copy of h.
func HoldHeader(h http.Header) HeldHeader { return HeldHeader{h.Clone()} }

// Restore undoes the changes to h since it was held, but keeps its trailers.
func (held HeldHeader) Restore(h http.Header) {
	maps.DeleteFunc(h, func(name string, _ []string) bool { return !isTrailer(name) })
	for name, values := range held.fields {
		if !isTrailer(name) {
			h[name] = values
		}
	}
}

// HasTrailers reports whether h declares or sets a trailer.
func HasTrailers(h http.Header) bool {
	for name := range h {
		if name == "Trailer" || isTrailer(name) {
			return true
		}
	}
	return false
}

func isTrailer(name string) bool { return strings.HasPrefix(name, http.TrailerPrefix) }
