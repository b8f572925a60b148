package mvctest

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// jsonPath leads to a value in a JSON document. Each step is a key (a string)
// or an index (an int).
type jsonPath []any

// firstStep matches .key, [index] or ["key"], and captures what is inside.
var firstStep = regexp.MustCompile(`^(?:\.([^.\[\]]+)|\[(\d+)\]|\[("(?:[^"\\]|\\.)*")\])`)

func parsePath(text string) (jsonPath, error) {
	rest := text
	if rest != "" && rest[0] != '[' {
		rest = "." + rest
	}
	var path jsonPath
	for rest != "" {
		step, length := parseStep(rest)
		if length == 0 {
			return nil, fmt.Errorf(`%q is not a path such as items[0].name or labels["a.b"]`, text)
		}
		path, rest = append(path, step), rest[length:]
	}
	return path, nil
}

// parseStep returns the first step of text and its length, which is zero if
// text does not begin with a step.
func parseStep(text string) (step any, length int) {
	match := firstStep.FindStringSubmatch(text)
	if match == nil {
		return nil, 0
	}
	var err error
	switch key, index, quoted := match[1], match[2], match[3]; {
	case key != "":
		step = key
	case index != "":
		step, err = strconv.Atoi(index)
	default:
		step, err = strconv.Unquote(quoted)
	}
	if err != nil {
		return nil, 0
	}
	return step, len(match[0])
}

// String returns the path as parsePath reads it, or "the body" for the empty one.
func (p jsonPath) String() string {
	if len(p) == 0 {
		return "the body"
	}
	var b strings.Builder
	for _, step := range p {
		switch key, isKey := step.(string); {
		case !isKey:
			fmt.Fprintf(&b, "[%d]", step)
		case key == "" || strings.ContainsAny(key, ".[]"):
			fmt.Fprintf(&b, "[%q]", key)
		default:
			b.WriteString("." + key)
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}
