// Package jsonoracle is for the tests that compare our JSON with encoding/json. We
// keep to that package as Go 1.26 has it, so that a newer Go changes no response.
// Since Go 1.27 it is built on json/v2, and differs in a few corners.
package jsonoracle

import "regexp"

// replacement matches U+FFFD, escaped or not, with all the backslashes before
// it, as the string option doubles them.
var replacement = regexp.MustCompile(`\\+ufffd|\\*\x{fffd}`)

// Same reports whether ours is the text that encoding/json wrote. For a byte
// that is not UTF-8, json/v2 writes U+FFFD itself and not its escape.
func Same(ours, std string) bool {
	if ours == std {
		return true
	}
	return OnV2 && replacement.ReplaceAllString(ours, "\ufffd") == replacement.ReplaceAllString(std, "\ufffd")
}
