package httpx

import (
	"net/http"
	"strconv"
)

// IsFinal reports whether status begins the response. After any other, that is still to come.
func IsFinal(status int) bool {
	return status >= http.StatusOK || status == http.StatusSwitchingProtocols
}

// EndsAtHeader reports whether net/http refuses a body after a final status.
func EndsAtHeader(status int) bool {
	return status == http.StatusNoContent || status == http.StatusNotModified
}

// AllowsBody reports whether a response with a final status may have content. A 205
// must have none (RFC 9110, 15.3.6), although net/http would send it.
func AllowsBody(status int) bool { return !EndsAtHeader(status) && status != http.StatusResetContent }

// DeclaredLength returns the Content-Length of a response's header, if it has one.
func DeclaredLength(header http.Header) (length int64, known bool) {
	text := FirstValue(header, "Content-Length")
	if text == "" {
		return 0, false
	}
	length, err := strconv.ParseInt(text, 10, 64)
	return length, err == nil && length >= 0
}
