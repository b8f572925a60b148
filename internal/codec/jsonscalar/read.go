package jsonscalar

import (
	"bytes"
	"unicode/utf16"
	"unicode/utf8"
)

var unescapes = [256]byte{'"': '"', '\\': '\\', '/': '/', 'b': '\b', 'f': '\f', 'n': '\n', 'r': '\r', 't': '\t'}

// AppendUnescaped appends what stands between the quotes of a well-formed
// string, with its escapes undone. It reports false if one is of a surrogate.
func AppendUnescaped(dst, text []byte) (_ []byte, ok bool) {
	for len(text) > 0 {
		if text[0] != '\\' {
			n := bytes.IndexByte(text, '\\')
			if n < 0 {
				return append(dst, text...), true
			}
			dst = append(dst, text[:n]...)
			text = text[n:]
		}
		if text[1] != 'u' {
			dst = append(dst, unescapes[text[1]])
			text = text[2:]
			continue
		}
		var r rune
		for _, c := range text[2:6] {
			r = r<<4 | rune(c&0xF+c>>6*9) // only a letter has its bit 6 set
		}
		if utf16.IsSurrogate(r) {
			return dst, false
		}
		dst = utf8.AppendRune(dst, r)
		text = text[6:]
	}
	return dst, true
}

// maxDigits is how many digits an int64 always holds.
const maxDigits = 18

// ShortInt reads the well-formed number that text starts with, and returns its
// length. That is 0 unless it is an integer of at most 18 digits.
func ShortInt(text []byte) (n int64, length int) {
	start := 0
	if text[0] == '-' {
		start = 1
	}
	for length = start; length < len(text) && text[length]-'0' <= 9; length++ {
		n = n*10 + int64(text[length]-'0')
	}
	switch {
	case length-start > maxDigits || (length < len(text) && (text[length] == '.' || text[length]|0x20 == 'e')):
		return 0, 0
	case start > 0:
		return -n, length
	default:
		return n, length
	}
}

// powersOfTen are exact in a float64, as is any integer of fewer digits than there are powers.
var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ShortFloat reads the well-formed number that text starts with, and returns its
// length. That is 0 if it has an exponent or more than 15 digits. Any other number
// is the quotient of two exact floats, and dividing rounds as parsing would.
func ShortFloat(text []byte) (f float64, length int) {
	start := 0
	if text[0] == '-' {
		start = 1
	}
	var n int64
	for length = start; length < len(text) && text[length]-'0' <= 9; length++ {
		n = n*10 + int64(text[length]-'0')
	}
	whole, places := length-start, 0
	if length < len(text) && text[length] == '.' {
		for length++; length < len(text) && text[length]-'0' <= 9; length++ {
			n = n*10 + int64(text[length]-'0')
			places++
		}
	}
	if whole+places >= len(powersOfTen) || (length < len(text) && text[length]|0x20 == 'e') {
		return 0, 0
	}
	f = float64(n) / powersOfTen[places]
	if start > 0 {
		f = -f
	}
	return f, length
}
