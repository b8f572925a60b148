package jsonguard

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/swar"
)

// Each scan function returns the offset after its token, or else the offset of
// the syntax error and its reason.

const (
	wantValue = "expected a value"
	wantDigit = "expected a digit"
)

// ordinary marks the ASCII bytes that stand for themselves in a string.
var ordinary = func() (table [256]bool) {
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = c != '"' && c != '\\'
	}
	return table
}()

// at returns text[i], or past the end a byte that no token takes.
func at(text []byte, i int) byte {
	if uint(i) < uint(len(text)) { //nolint:gosec // unsigned, it is also the check of the bounds
		return text[i]
	}
	return 0
}

func skipSpace(text []byte, i int) int {
	for ; uint(i) < uint(len(text)); i++ { //nolint:gosec // as in at
		if c := text[i]; c > ' ' || (c != ' ' && c != '\n' && c != '\t' && c != '\r') {
			break
		}
	}
	return i
}

// skipOrdinary moves past the ordinary bytes of a string, eight at a time, so it stops
// early near the end of the text. It is small enough to be inlined.
//
// Subtracting n from each byte of a word sets a high bit if one is below n. Flipping
// one bit puts the quote next to the control characters, and the space above them.
func skipOrdinary(text []byte, i int) int {
	for ; i+swar.Size <= len(text); i += swar.Size {
		x := binary.LittleEndian.Uint64(text[i:])
		if found := (x | (x ^ swar.Ones*2 - swar.Ones*'!') | (x ^ swar.Ones*'\\' - swar.Ones)) & swar.Highs; found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	return i
}

// scanString starts anywhere between two characters of a string.
func scanString(text []byte, i int) (end int, wrong string) {
	for {
		i = skipOrdinary(text, i)
		for i < len(text) && ordinary[text[i]] {
			i++
		}
		switch c := at(text, i); {
		case c == '"':
			return i + 1, ""
		case c == '\\':
			i, wrong = scanEscape(text, i+1)
			if wrong != "" {
				return i, wrong
			}
		case i == len(text):
			return i, "expected a closing quote"
		case c < ' ':
			return i, "a control character in a string must be escaped"
		default:
			for i < len(text) && text[i] >= utf8.RuneSelf {
				_, size := utf8.DecodeRune(text[i:])
				if size == 1 {
					return i, "a string is not valid UTF-8"
				}
				i += size
			}
		}
	}
}

// scanEscape starts after the backslash.
func scanEscape(text []byte, i int) (end int, wrong string) {
	switch at(text, i) {
	case '"', '\\', '/', 'b', 'f', 'n', 'r', 't':
		return i + 1, ""
	case 'u':
		for j := i + 1; j <= i+4; j++ {
			if c := at(text, j); !isDigit(c) && (c|0x20 < 'a' || c|0x20 > 'f') {
				return j, "expected a hexadecimal digit"
			}
		}
		return i + 5, ""
	default:
		return i, "expected an escape after the backslash"
	}
}

func scanWord(text []byte, i int, literal string) (end int, wrong string) {
	end = i + len(literal)
	if end <= len(text) && string(text[i:end]) == literal {
		return end, ""
	}
	return i, wantValue
}

func scanNumber(text []byte, i int) (end int, wrong string) {
	if at(text, i) == '-' {
		i++
	} else if !isDigit(at(text, i)) {
		return i, wantValue
	}
	if at(text, i) == '0' && isDigit(at(text, i+1)) {
		return i, "a number has a leading zero"
	}
	i, wrong = scanDigits(text, i)
	if wrong == "" && at(text, i) == '.' {
		i, wrong = scanDigits(text, i+1)
	}
	if wrong == "" && at(text, i)|0x20 == 'e' {
		if c := at(text, i+1); c == '+' || c == '-' {
			i++
		}
		return scanDigits(text, i+1)
	}
	return i, wrong
}

func scanDigits(text []byte, start int) (end int, wrong string) {
	end = start
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	if end == start {
		return end, wantDigit
	}
	return end, ""
}

func isDigit(c byte) bool { return c-'0' <= 9 }
