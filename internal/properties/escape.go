package properties

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// unitLen is the length of the escape of one UTF-16 code unit.
const unitLen = len(`\uXXXX`)

// unescape decodes text, which begins at offset start of its entry. As in
// Java, a backslash before a character that needs none is dropped.
func unescape(text string, start int) (string, *syntaxError) {
	if !strings.Contains(text, `\`) {
		return text, nil
	}
	var b strings.Builder
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] != '\\' || i+1 == len(text):
			b.WriteByte(text[i])
		case text[i+1] == 'u':
			r, bad := codePoint(text[i:], start+i)
			if bad != nil {
				return "", bad
			}
			b.WriteRune(r)
			i += utf16.RuneLen(r)*unitLen - 1
		default:
			i++
			if at := strings.IndexByte("tnrf", text[i]); at >= 0 {
				b.WriteByte("\t\n\r\f"[at])
			} else {
				b.WriteByte(text[i])
			}
		}
	}
	return b.String(), nil
}

// codePoint decodes the \u escape, or the pair of them, that text begins with.
func codePoint(text string, offset int) (rune, *syntaxError) {
	r, ok := codeUnit(text)
	if !ok {
		return 0, syntaxErrorf(offset, `\u is not followed by four hex digits; complete it, or write \\u for a backslash and a u`)
	}
	if !utf16.IsSurrogate(r) {
		return r, nil
	}
	low, _ := codeUnit(text[unitLen:])
	r = utf16.DecodeRune(r, low)
	if r == utf8.RuneError {
		return 0, syntaxErrorf(offset, "%s is half of a surrogate pair; add the other half, or write the character itself", text[:unitLen])
	}
	return r, nil
}

func codeUnit(text string) (rune, bool) {
	if len(text) < unitLen || !strings.HasPrefix(text, `\u`) {
		return 0, false
	}
	n, err := strconv.ParseUint(text[2:unitLen], 16, 16)
	return rune(uint16(n)), err == nil
}
