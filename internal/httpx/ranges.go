package httpx

import (
	"net/http"
	"strings"
)

// WithByteRanges returns h, or a copy whose Range http.ServeContent reads as RFC 9110
// says: a unit has no case (14.1), and one other than bytes is ignored (14.2).
func WithByteRanges(h http.Header) http.Header {
	ranges := FirstValue(h, "Range")
	unit, set, _ := strings.Cut(ranges, "=")
	if ranges == "" || unit == "bytes" {
		return h
	}
	h = h.Clone()
	h.Del("Range")
	if strings.EqualFold(unit, "bytes") {
		h.Set("Range", "bytes="+set)
	}
	return h
}
