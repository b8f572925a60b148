package pattern

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// Expand returns the escaped path in which the variables have the given
// values, one for each. It fails unless that path would match with the same values.
func (p *Pattern) Expand(values []string) (string, error) {
	var b strings.Builder
	size := len(p.text)
	for _, value := range values {
		size += len(value)
	}
	b.Grow(size)
	next := 0
	take := func() string {
		next++
		return values[next-1]
	}
	if p.catchAll == leading && p.rest != "" {
		b.WriteString(escapeRest(take()))
	}
	for i := range p.segments {
		b.WriteByte('/')
		for _, part := range p.segments[i].parts {
			switch {
			case part.wildcard:
				return "", fmt.Errorf("%s has a wildcard without a name", p)
			case part.name != "":
				b.WriteString(url.PathEscape(take()))
			default:
				b.WriteString(url.PathEscape(part.text))
			}
		}
	}
	if p.catchAll == trailing && p.rest != "" {
		b.WriteString(escapeRest(take()))
	}
	if b.Len() == 0 {
		b.WriteByte('/')
	}
	if p.needsNoCheck(values) {
		return b.String(), nil
	}
	return b.String(), p.checkExpansion(b.String(), values)
}

// Around returns the escaped text before each variable, and after the last. Joined
// with values for which [IsPlainValue] holds, they are what Expand returns. It returns
// nil unless each variable is a whole segment without a regular expression.
func (p *Pattern) Around() []string {
	if !p.needsNoCheck(nil) {
		return nil
	}
	const hole = "%00"
	path, err := p.Expand(slices.Repeat([]string{"\x00"}, len(p.variables)))
	if err != nil || strings.Count(path, hole) != len(p.variables) {
		return nil
	}
	return strings.Split(path, hole)
}

// IsPlainValue reports whether a value is a segment as it stands, with nothing to escape.
func IsPlainValue(value []byte) bool {
	for _, c := range value {
		if !isUnreserved[c] {
			return false
		}
	}
	return len(value) > 0 && value[0] != '.'
}

var isUnreserved = func() (table [256]bool) {
	for _, c := range []byte("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~") {
		table[c] = true
	}
	return table
}()

// needsNoCheck reports whether checkExpansion can be skipped: each variable is a
// whole segment without a regular expression, and no value is "", "." or "..".
func (p *Pattern) needsNoCheck(values []string) bool {
	for i := range p.segments {
		if kind := p.segments[i].kind; kind != literal && kind != variable {
			return false
		}
	}
	return p.catchAll == none && !slices.ContainsFunc(values, func(v string) bool { return v == "" || v == "." || v == ".." })
}

func escapeRest(rest string) string {
	if rest == "" {
		return ""
	}
	var b strings.Builder
	for segment := range strings.SplitSeq(strings.TrimPrefix(rest, "/"), "/") {
		b.WriteString("/" + url.PathEscape(segment))
	}
	return b.String()
}

func (p *Pattern) checkExpansion(escaped string, values []string) error {
	var path Path
	path.ends = path.short[:0]
	if err := path.parseRaw(escaped); err != nil {
		return err
	}
	if !p.Matches(&path) {
		return errors.New("the values do not fit " + p.text)
	}
	for i, v := range p.variables {
		if v.group > 0 && p.Value(&path, v) != values[i] {
			return fmt.Errorf("the value of %q cannot be told from its neighbours in %s", v.Name, p)
		}
	}
	return nil
}
