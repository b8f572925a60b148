// Package tags reads struct tags strictly. Package reflect takes a tag that it
// cannot parse for an absent one, which would turn a typing error into a route
// without its guard.
package tags

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Pair is one key of a tag and its value.
type Pair struct{ Key, Value string }

// Set is a parsed tag, in the order written.
type Set []Pair

// Parse parses a tag. With an error it also returns the pairs before the malformed one.
func Parse(tag string) (Set, error) {
	var set Set
	tag = strings.TrimRightFunc(strings.TrimLeft(tag, " "), unicode.IsSpace)
	for tag != "" {
		key, rest, _ := strings.Cut(tag, ":")
		if key == "" || strings.ContainsAny(key, ` ",;`) || strings.ContainsFunc(key, isInvisible) || !strings.HasPrefix(rest, `"`) {
			return set, fmt.Errorf(`malformed tag at %#q; write key:"value" pairs, separated by spaces`, tag)
		}
		quoted, err := strconv.QuotedPrefix(rest)
		if err != nil {
			if strings.Contains(rest, `\`) {
				return set, fmt.Errorf("malformed tag at %#q; write each backslash in a tag twice", tag)
			}
			return set, fmt.Errorf("malformed tag at %#q; close the quotes", tag)
		}
		if set.Has(key) {
			return set, fmt.Errorf("the tag %s is repeated; write it once, with a space between the items of a list", key)
		}
		value, _ := strconv.Unquote(quoted)
		set = append(set, Pair{key, value})
		tag = strings.TrimLeft(rest[len(quoted):], " ")
	}
	return set, nil
}

// isInvisible reports whether r would hide a key from package reflect, or make
// it another than its author sees, as a no-break space does.
func isInvisible(r rune) bool { return !unicode.IsPrint(r) }

// ParseFilled is Parse for the tags of markers and routes, where no value may
// be empty.
func ParseFilled(tag string) (Set, error) {
	set, err := Parse(tag)
	for _, p := range set {
		if err == nil && strings.TrimSpace(p.Value) == "" {
			err = fmt.Errorf("the tag %s is empty; give it a value or remove it", p.Key)
		}
	}
	return set, err
}

// Lookup returns the value of key, and whether there is one.
func (s Set) Lookup(key string) (string, bool) {
	for _, p := range s {
		if p.Key == key {
			return p.Value, true
		}
	}
	return "", false
}

// Get returns the value of key, or "".
func (s Set) Get(key string) string {
	value, _ := s.Lookup(key)
	return value
}

// Has reports whether the set has key.
func (s Set) Has(key string) bool {
	_, ok := s.Lookup(key)
	return ok
}

// List returns the space-separated items of key's value.
func (s Set) List(key string) []string { return strings.Fields(s.Get(key)) }

// Over returns s with those pairs of outer whose keys it lacks.
func (s Set) Over(outer Set) Set {
	merged := slices.Clone(s)
	for _, p := range outer {
		if !s.Has(p.Key) {
			merged = append(merged, p)
		}
	}
	return merged
}

// Size reads a number of bytes: 4096, 512KiB, 2MiB or 1GiB.
func Size(text string) (int64, error) {
	unit := int64(1)
	for i, suffix := range []string{"KiB", "MiB", "GiB"} {
		if number, ok := strings.CutSuffix(text, suffix); ok {
			text, unit = number, 1<<(10*(i+1))
			break
		}
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n <= 0 || n > math.MaxInt64/unit {
		return 0, errors.New("is not a size; write a positive number of bytes, such as 4096, 512KiB or 2MiB")
	}
	return n * unit, nil
}

// Duration reads a positive duration.
func Duration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return 0, errors.New("is not a duration; write a positive one with its unit, such as 500ms or 30s")
	}
	return d, nil
}

// Status reads the status of a final response.
func Status(text string) (int, error) {
	status, err := strconv.Atoi(text)
	if err != nil || status < 200 || status > 599 {
		return 0, errors.New("is not an HTTP status; write a number from 200 to 599")
	}
	return status, nil
}

// Bool reads true or false.
func Bool(text string) (bool, error) {
	if text != "true" && text != "false" {
		return false, errors.New(`is not a boolean; write "true" or "false"`)
	}
	return text == "true", nil
}

// Value reads the value of key with parse. It returns the zero T if the set
// lacks the key, and an error that begins with the pair.
func Value[T any](s Set, key string, parse func(string) (T, error)) (T, error) {
	text, ok := s.Lookup(key)
	if !ok {
		var zero T
		return zero, nil
	}
	v, err := parse(text)
	if err != nil {
		err = fmt.Errorf("%s:%q %w", key, text, err)
	}
	return v, err
}
