package sessions

import (
	"bytes"
	"encoding/json"
	"strconv"
	"strings"
	"time"
)

// The stored formats. A record maps each key to its value as JSON, and has its header
// under the key "mvc.record".
//
//	            cookie                  header
//	version 1   v1.<id>                 {"version":1,"created":<RFC 3339>}
//	version 2   v2.<id>.<Unix seconds>  {"version":2,"created":<RFC 3339>,"until":<RFC 3339>}
//
// Only a remembered session has version 2. Its cookie repeats its end, because a store
// must be told how long to keep a record in the call that loads it. The record decides.
const (
	cookiePrefix, rememberedPrefix   = "v1.", "v2."
	recordVersion, rememberedVersion = 1, 2
	headerKey                        = "mvc.record"
)

// header is a record's metadata, which is stored under headerKey.
type header struct {
	Version int       `json:"version"`
	Created time.Time `json:"created"`
	// Until is the end of a remembered session, and zero for any other.
	Until time.Time `json:"until,omitzero"`
}

// newHeader returns the header of a session that begins now.
func newHeader(until time.Time) header {
	h := header{Version: recordVersion, Created: time.Now().UTC(), Until: until.UTC()}
	if !until.IsZero() {
		h.Version = rememberedVersion
	}
	return h
}

func parseHeader(data []byte) (h header, ok bool) {
	// The usual header has one variable part, which is read as encoding/json would have it read.
	if created, isUsual := bytes.CutPrefix(data, []byte(`{"version":1,"created":`)); isUsual {
		created, closed := bytes.CutSuffix(created, []byte("}"))
		if closed && h.Created.UnmarshalJSON(created) == nil {
			h.Version = recordVersion
			return h, true
		}
	}
	return decodeHeader(data)
}

func decodeHeader(data []byte) (h header, ok bool) {
	if json.Unmarshal(data, &h) != nil {
		return h, false
	}
	if h.Until.IsZero() {
		return h, h.Version == recordVersion
	}
	return h, h.Version == rememberedVersion
}

func formatCookie(id string, until time.Time) string {
	if until.IsZero() {
		return cookiePrefix + id
	}
	roundedUp := until.Add(time.Second - 1).Unix()
	return rememberedPrefix + id + "." + strconv.FormatInt(roundedUp, 10)
}

// parseCookie returns the id in a cookie's value, and the end that it claims, if any.
func parseCookie(value string) (id string, until time.Time, ok bool) {
	if id, ok := strings.CutPrefix(value, cookiePrefix); ok {
		return id, time.Time{}, wellFormed(id)
	}
	rest, ok := strings.CutPrefix(value, rememberedPrefix)
	id, end, _ := strings.Cut(rest, ".")
	seconds, err := strconv.ParseInt(end, 10, 40)
	return id, time.Unix(seconds, 0), ok && err == nil && wellFormed(id)
}

// wellFormed reports whether id could have come from rand.Text.
func wellFormed(id string) bool {
	return len(id) >= 26 && len(id) <= 64 && strings.Trim(id, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}
