package jsonguard

import (
	"bytes"
	"encoding/binary"

	"github.com/mvc/mvc/internal/swar"
)

// End returns the offset after the value or key that starts at text[start].
// The text must have passed [Check].
func End(text []byte, start int) int {
	switch text[start] {
	case '"':
		end, _ := StringEnd(text, start)
		return end
	case '[', '{':
		if length := flatLength(text[start:]); length > 0 {
			return start + length
		}
		return nestEnd(text, start)
	case 't', 'n':
		return start + len("true")
	case 'f':
		return start + len("false")
	default:
		end, _ := scanNumber(text, start)
		return end
	}
}

// StringEnd is End for a string, and also reports whether it has an escape.
func StringEnd(text []byte, start int) (end int, escaped bool) {
	for i := start + 1; ; {
		for ; i+swar.Size <= len(text); i += swar.Size {
			x := binary.LittleEndian.Uint64(text[i : i+swar.Size])
			if found := swar.Find(x, '"') | swar.Find(x, '\\'); found != 0 {
				i += swar.First(found)
				break
			}
		}
		switch text[i] {
		case '"':
			return i + 1, escaped
		case '\\':
			i = i + 1
			escaped = true
		}
		i++
	}
}

// flatLength is the fast path of nestEnd for the list or object that text starts with. It
// returns 0 unless that ends at the first closer of its sort, and has no escape.
func flatLength(text []byte) int {
	opener := text[0]
	inside := text[1:bytes.IndexByte(text, opener+(']'-'['))]
	inString := bytes.Count(inside, []byte{'"'})%2 != 0
	if inString || bytes.IndexByte(inside, opener) >= 0 || bytes.IndexByte(inside, '\\') >= 0 {
		return 0
	}
	return len(inside) + len("{}")
}

func nestEnd(text []byte, i int) int {
	for depth := 0; ; {
		switch text[i] {
		case '"':
			i, _ = StringEnd(text, i)
			continue
		case '[', '{':
			depth++
		case ']', '}':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
		i++
	}
}
