package idempotency

import (
	"encoding/json"
	"net/http"
	"slices"

	"github.com/mvc/mvc"
)

// After a double click, a browser drops the first response with its cookies, and follows the
// second. So a repeat of a form leaves the first one's flash again. Both leave it under one
// id, so the session holds it once.

// flashField is where a stored response has its flash, as keys and JSON values in turn. No real
// header field can have this name.
const flashField = ":flash"

// withFlash returns a copy of header that has what the request has put in its flash.
func withFlash(header http.Header, flash *mvc.Flash) http.Header {
	header = header.Clone()
	for _, key := range flash.Keys() {
		var value json.RawMessage
		if found, err := flash.Get(key, &value); found && err == nil {
			header[flashField] = append(header[flashField], key, string(value))
		}
	}
	return header
}

// restoreFlash moves the flash of a stored response from its header to the request.
func restoreFlash(x *mvc.Exchange, header http.Header) error {
	for entry := range slices.Chunk(header[flashField], 2) {
		if len(entry) < 2 || x.Flash().Set(entry[0], json.RawMessage(entry[1])) != nil {
			return errUnreadable
		}
	}
	delete(header, flashField)
	return nil
}
