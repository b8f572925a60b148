package idempotency

import (
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"

	"github.com/mvc/mvc"
)

const maxKeyLength = 255

// Key is the request's Idempotency-Key without its quotes, or "" if it has none. A method
// takes it as a parameter, to store it with the owner under a unique constraint. For a form
// with {{once}}, it is a hash of that field and of the form's content.
type Key string

// keyOf reads the header. The IETF's draft writes it as a quoted string
// (RFC 8941), and most clients send it bare; both forms are the same key.
func keyOf(r *http.Request) (Key, error) {
	lines := r.Header[keyHeader]
	if len(lines) == 0 {
		return "", nil
	}
	if len(lines) > 1 {
		return "", badKey("type", "", "must be sent once")
	}
	key, ok := unquote(strings.Trim(lines[0], " \t"))
	switch {
	case !ok:
		return "", badKey("type", "", "must be one quoted string, or have no quotes")
	case key == "":
		return "", badKey("required", "", "must not be empty")
	case strings.ContainsFunc(key, func(r rune) bool { return r < ' ' || r > '~' }):
		return "", badKey("type", "", "must be printable ASCII")
	case len(key) > maxKeyLength:
		limit := strconv.Itoa(maxKeyLength)
		return "", badKey("max", limit, "must have at most "+limit+" characters")
	}
	return Key(key), nil
}

// unquote returns text as it is unless it begins with a quote.
func unquote(text string) (string, bool) {
	if !strings.HasPrefix(text, `"`) {
		return text, true
	}
	var key strings.Builder
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '"':
			return key.String(), i == len(text)-1
		case '\\':
			i++
			if i == len(text) || (text[i] != '"' && text[i] != '\\') {
				return "", false
			}
		}
		key.WriteByte(text[i])
	}
	return "", false
}

func badKey(code, param, message string) error {
	return &mvc.Problem{
		Status: http.StatusBadRequest,
		Detail: "The " + keyHeader + " " + message + ".",
		Errors: []mvc.FieldError{{In: "header", Field: keyHeader, Code: code, Param: param, Message: message}},
	}
}

// storedKey returns the name under which an owner's key is stored. It has a fixed
// length, and shows neither of the two to somebody who reads the store.
func storedKey(owner string, key Key) string {
	sum := sha256.Sum256(appendTexts(nil, owner, string(key)))
	return hex.EncodeToString(sum[:])
}
