package jsonguard

import (
	"encoding/binary"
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
	if i < len(text) {
		return text[i]
	}
	return 0
}

func skipSpace(text []byte, i int) int {
	for ; i < len(text); i++ {
		if c := text[i]; c > ' ' || (c != ' ' && c != '\n' && c != '\t' && c != '\r') {
			break
		}
	}
	return i
}

// scanKey scans a key and its colon.
func scanKey(text []byte, i int) (end int, wrong string) {
	i = skipSpace(text, i)
	if at(text, i) != '"' {
		return i, "expected a key in double quotes"
	}
	i, wrong = scanString(text, i+1)
	if wrong != "" {
		return i, wrong
	}
	i = skipSpace(text, i)
	if at(text, i) != ':' {
		return i, "expected ':' after the key"
	}
	return i + 1, ""
}

// scanString starts after the opening quote.
func scanString(text []byte, i int) (end int, wrong string) {
	for {
		for ; i+swar.Size <= len(text); i += swar.Size {
			x := binary.LittleEndian.Uint64(text[i : i+swar.Size])
			if found := swar.Find(x, '"') | swar.Find(x, '\\') | (x|(x-swar.Ones*' '))&swar.Highs; found != 0 {
				i += swar.First(found)
				break
			}
		}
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
