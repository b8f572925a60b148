package upload

import (
	"strings"
	"unicode"
)

// BaseName returns a file's name as valid UTF-8, without Unix or Windows
// folders, control characters, or the marks that reorder text and so can
// disguise an extension. It is empty if the rest would name a folder.
func BaseName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	if strings.Trim(name, ". ") == "" {
		return ""
	}
	return name
}
