package i18n

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"

	"github.com/mvc/mvc/internal/properties"
)

// fill puts args in place of {0}, {1} and so on. A placeholder without an
// argument stays, and an argument's text is not searched for placeholders.
func fill(text string, args []any) string {
	if len(args) == 0 || !strings.Contains(text, "{") {
		return text
	}
	filled := make([]byte, 0, 128)
	for {
		open := strings.IndexByte(text, '{')
		if open < 0 {
			return string(append(filled, text...))
		}
		filled = append(filled, text[:open]...)
		text = text[open+1:]
		if n, rest, ok := cutPlaceholder(text); ok && n < len(args) {
			filled = appendArg(filled, args[n])
			text = rest
		} else {
			filled = append(filled, '{')
		}
	}
}

// cutPlaceholder reads the number and the closing brace with which text begins.
func cutPlaceholder(text string) (n int, rest string, ok bool) {
	end := 0
	for end < len(text) && '0' <= text[end] && text[end] <= '9' && n <= math.MaxUint16 {
		n = 10*n + int(text[end]-'0')
		end++
	}
	rest, closed := strings.CutPrefix(text[end:], "}")
	return n, rest, closed && end > 0 && n <= math.MaxUint16
}

// appendArg formats an argument for a reader: the value and not the address
// behind a pointer, nothing for nil, and no exponent.
func appendArg(out []byte, arg any) []byte {
	switch own := arg.(type) {
	case string:
		return append(out, own...)
	case int:
		return strconv.AppendInt(out, int64(own), 10)
	case int64:
		return strconv.AppendInt(out, own, 10)
	}
	v := reflect.ValueOf(arg)
	if arg == nil || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return out
	}
	switch arg.(type) {
	case fmt.Stringer, fmt.Formatter, error:
		return fmt.Append(out, arg)
	}
	v = reflect.Indirect(v)
	if v.CanFloat() {
		return strconv.AppendFloat(out, v.Float(), 'f', -1, v.Type().Bits())
	}
	return fmt.Append(out, v.Interface())
}

// checkTexts refuses the typed placeholders of Java's MessageFormat, which a
// file brought from Spring may have and which would reach the page as they are.
func checkTexts(tag language.Tag, texts map[string]string) error {
	typed := regexp.MustCompile(`\{(\d+)\s*,\s*(number|date|time|choice|plural|select)\b`)
	name := base + properties.Ext
	if tag != language.Und {
		name = base + "_" + strings.ReplaceAll(tag.String(), "-", "_") + properties.Ext
	}
	var errs []error
	for _, key := range slices.Sorted(maps.Keys(texts)) {
		switch found := typed.FindStringSubmatch(texts[key]); {
		case found == nil:
		case found[2] == "choice" || found[2] == "plural":
			errs = append(errs, fmt.Errorf("%s: %s: %s…} is not supported; write the keys %[2]s.one and %[2]s.other", name, key, found[0]))
		default:
			errs = append(errs, fmt.Errorf("%s: %s: %s…} is not supported; write {%s}, and format the argument before passing it",
				name, key, found[0], found[1]))
		}
	}
	return errors.Join(errs...)
}
