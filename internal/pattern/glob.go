package pattern

import "strings"

// glob matches a mixed segment that has only text, * and plain variables. It lists
// the literal texts before, between and after the gaps (the * and the variables).
// Gaps are greedy from the left, which means that each text matches as far to the
// right as it can. So one pass from the right decides, where a regular expression
// would keep a thread alive for each gap.
type glob []string

// globOf returns nil if the parts need a regular expression. gaps has the
// number, from 1, of each part that is a gap.
func globOf(parts []part) (g glob, gaps []int) {
	g = glob{""}
	gaps = make([]int, len(parts))
	for i, p := range parts {
		switch {
		case p.expr != "" || p.text == "?":
			return nil, nil
		case p.name != "" || p.text == "*":
			gaps[i] = len(g)
			g = append(g, "")
		default:
			g[len(g)-1] += p.text
		}
	}
	if len(g) == 1 {
		return nil, nil
	}
	return g, gaps
}

// match reports whether text matches, and returns what one gap took.
func (g glob) match(text string, gap int) (value string, ok bool) {
	text, ok = strings.CutPrefix(text, g[0])
	if !ok {
		return "", false
	}
	text, ok = strings.CutSuffix(text, g[len(g)-1])
	if !ok {
		return "", false
	}
	for i := len(g) - 2; i > 0; i-- {
		at := strings.LastIndex(text, g[i])
		if at < 0 {
			return "", false
		}
		if gap == i+1 {
			value = text[at+len(g[i]):]
		}
		text = text[:at]
	}
	if gap == 1 {
		value = text
	}
	return value, true
}
