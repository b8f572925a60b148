package mvctest

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// jsonPath leads to a value in a JSON document. Each selector is a key (a string)
// or an index (an int).
type jsonPath []any

// firstSelector matches .key, [index] or ["key"], and captures what is inside.
var firstSelector = regexp.MustCompile(`^(?:\.([^.\[\]]+)|\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\])`)

func parsePath(text string) (jsonPath, error) {
	rest := text
	if rest != "" && rest[0] != '[' {
		rest = "." + rest
	}
	var path jsonPath
	for rest != "" {
		selector, length := parseSelector(rest)
		if length == 0 {
			return nil, fmt.Errorf(`%q is not a path such as items[0].name or labels["a.b"]`, text)
		}
		path = append(path, selector)
		rest = rest[length:]
	}
	return path, nil
}

// parseSelector returns the first selector of text and its length, which is zero if
// text does not begin with a selector.
func parseSelector(text string) (selector any, length int) {
	match := firstSelector.FindStringSubmatch(text)
	if match == nil {
		return nil, 0
	}
	var err error
	switch key, index, quoted := match[1], match[2], match[3]; {
	case key != "":
		selector = key
	case index != "":
		selector, err = strconv.Atoi(index)
	default:
		selector, err = strconv.Unquote(quoted)
	}
	if err != nil {
		return nil, 0
	}
	return selector, len(match[0])
}

// String returns the path as parsePath reads it, or "the body" for the empty one.
func (p jsonPath) String() string {
	if len(p) == 0 {
		return "the body"
	}
	var b strings.Builder
	for _, selector := range p {
		switch key, isKey := selector.(string); {
		case !isKey:
			fmt.Fprintf(&b, "[%d]", selector)
		case key == "" || strings.ContainsAny(key, ".[]"):
			fmt.Fprintf(&b, "[%q]", key)
		default:
			b.WriteString("." + key)
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}
