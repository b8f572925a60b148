package i18n

import (
	"errors"
	"fmt"
	"maps"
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
	var b strings.Builder
	for {
		before, after, found := strings.Cut(text, "{")
		b.WriteString(before)
		if !found {
			return b.String()
		}
		index, rest, closed := strings.Cut(after, "}")
		if n, err := strconv.ParseUint(index, 10, 16); closed && err == nil && int(n) < len(args) {
			b.WriteString(formatArg(args[n]))
			text = rest
		} else {
			b.WriteByte('{')
			text = after
		}
	}
}

// formatArg formats an argument for a reader: the value and not the address
// behind a pointer, nothing for nil, and no exponent.
func formatArg(arg any) string {
	if text, ok := arg.(string); ok {
		return text
	}
	v := reflect.ValueOf(arg)
	if arg == nil || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return ""
	}
	switch arg.(type) {
	case fmt.Stringer, fmt.Formatter, error:
		return fmt.Sprint(arg)
	}
	v = reflect.Indirect(v)
	if v.CanFloat() {
		return strconv.FormatFloat(v.Float(), 'f', -1, v.Type().Bits())
	}
	return fmt.Sprint(v.Interface())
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
