// Package jsonguard checks that a text is one JSON value in UTF-8, as RFC 8259
// defines it, before a decoder sees it. The check is one pass without
// recursion, so no input can exhaust the stack.
package jsonguard

import "math"

// Limits bound a text. A limit that is zero or less is no limit.
type Limits struct {
	// Depth is how many lists and objects may be open at once.
	Depth int
	// Values is how many values there may be. Lists and objects count, and
	// keys do not.
	Values int
}

// Check returns the number of values in text, or an [*Error] for the first
// thing that is wrong with it.
func Check(text []byte, limits Limits) (values int, err error) {
	maxDepth, maxValues := orUnlimited(limits.Depth), orUnlimited(limits.Values)
	outer := make([]byte, 0, 64) // the closers of what is around each open list or object
	var (
		closer byte // what ends the innermost list or object, or 0 if none is open
		i      int
		wrong  string
	)
	for {
		i = skipSpace(text, i)
		if closer == '}' {
			if at(text, i) != '"' {
				return 0, syntaxError(text, i, "expected a key in double quotes")
			}
			i = skipOrdinary(text, i+1)
			if at(text, i) == '"' {
				i++
			} else if i, wrong = scanString(text, i); wrong != "" {
				return 0, syntaxError(text, i, wrong)
			}
			i = skipSpace(text, i)
			if at(text, i) != ':' {
				return 0, syntaxError(text, i, "expected ':' after the key")
			}
			i = skipSpace(text, i+1)
		}
		if i >= len(text) {
			return 0, syntaxError(text, i, wantValue)
		}
		values++
		if values > maxValues {
			return 0, newError(TooManyValues, text, i, "too many values")
		}
		switch c := text[i]; c {
		case '"':
			i = skipOrdinary(text, i+1)
			if at(text, i) == '"' {
				i++
			} else {
				i, wrong = scanString(text, i)
			}
		case '[', '{':
			if len(outer) == maxDepth {
				return 0, newError(TooDeep, text, i, "nested too deep")
			}
			c += ']' - '[' // the braces are as far apart as the brackets
			i = skipSpace(text, i+1)
			if at(text, i) != c {
				outer = append(outer, closer)
				closer = c
				continue
			}
			i++
		case 't':
			i, wrong = scanWord(text, i, "true")
		case 'f':
			i, wrong = scanWord(text, i, "false")
		case 'n':
			i, wrong = scanWord(text, i, "null")
		default:
			i, wrong = scanNumber(text, i)
		}
		if wrong != "" {
			return 0, syntaxError(text, i, wrong)
		}

		i = skipSpace(text, i)
		for closer != 0 && at(text, i) == closer {
			closer = outer[len(outer)-1]
			outer = outer[:len(outer)-1]
			i = skipSpace(text, i+1)
		}
		switch {
		case closer == 0 && i == len(text):
			return values, nil
		case closer == 0:
			return 0, syntaxError(text, i, "more text follows the value")
		case at(text, i) != ',':
			return 0, syntaxError(text, i, "expected ',' or '"+string(rune(closer))+"'")
		}
		i++
	}
}

// IsNumber reports whether text is one JSON number, with no space around it.
func IsNumber(text []byte) bool {
	end, wrong := scanNumber(text, 0)
	return wrong == "" && end == len(text)
}

func orUnlimited(limit int) int {
	if limit <= 0 {
		return math.MaxInt
	}
	return limit
}
