// Package properties reads Java's .properties files, in UTF-8.
//
// It is stricter than java.util.Properties where that loses text silently: a
// wrong encoding, half a surrogate pair, a key that is set twice and a key with
// an invisible character are errors. Nothing is expanded: ${name} is text.
package properties

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"unicode"
)

// blank is the white space of the format.
const blank = " \t\f"

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Load reads and parses a file. The error for a missing one wraps fs.ErrNotExist.
func Load(fsys fs.FS, name string) (map[string]string, error) {
	data, err := fs.ReadFile(fsys, name)
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

// Parse returns the entries of a file. Each of its joined errors begins with
// name and a line number, and ends with the fix.
func Parse(name string, data []byte) (map[string]string, error) {
	text := lineEnds.Replace(string(data))
	if bad := checkEncoding(text); bad != nil {
		return nil, fmt.Errorf("%s:%d: %s", name, 1+strings.Count(text[:bad.offset], "\n"), bad.text)
	}
	values, setOn := map[string]string{}, map[string]int{}
	var errs []error
	for e := range entries(text) {
		key, value, bad := split(e.text)
		if earlier, repeated := setOn[key]; bad == nil && repeated {
			bad = syntaxErrorf(0, "the key %q is set on line %d already; keep one", key, earlier)
		}
		if bad != nil {
			errs = append(errs, fmt.Errorf("%s:%d: %s", name, e.lineOf(bad.offset), bad.text))
			continue
		}
		values[key] = value
		setOn[key] = e.line
	}
	if len(errs) > 0 {
		return nil, errors.Join(errs...)
	}
	return values, nil
}

// syntaxError is what is wrong at an offset of some text.
type syntaxError struct {
	offset int
	text   string
}

func syntaxErrorf(offset int, format string, args ...any) *syntaxError {
	return &syntaxError{offset, fmt.Sprintf(format, args...)}
}

// split returns the key and the value of an entry. The key ends at the first
// =, : or blank that is not escaped.
func split(entry string) (key, value string, bad *syntaxError) {
	end, escaped := len(entry), false
	for i, r := range entry {
		if !escaped && strings.ContainsRune("=:"+blank, r) {
			end = i
			break
		}
		if !escaped && isInvisible(r) {
			return "", "", syntaxErrorf(i, "the key has the invisible character %U; remove it", r)
		}
		escaped = !escaped && r == '\\'
	}
	rest := strings.TrimLeft(entry[end:], blank)
	if rest != "" && (rest[0] == '=' || rest[0] == ':') {
		rest = strings.TrimLeft(rest[1:], blank)
	}
	key, bad = unescape(entry[:end], 0)
	if bad == nil {
		value, bad = unescape(rest, len(entry)-len(rest))
	}
	return key, value, bad
}

// isInvisible reports whether r would make a key differ from what its author
// sees. The two joiners are part of spelling in Persian and Indic scripts.
func isInvisible(r rune) bool { return !unicode.IsPrint(r) && !unicode.Is(unicode.Join_Control, r) }
