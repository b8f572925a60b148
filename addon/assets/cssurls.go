package assets

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file reads as much of CSS Syntax Level 3 as it takes to tell a URL from a comment or another string.

const cssSpace = " \t\n\r\f"

// cssURL is one URL in a stylesheet.
type cssURL struct {
	start, end int    // its place, within any quotes
	value      string // without CSS's escapes
}

// findURLs returns, in order, the URLs of url(), of @import and of image-set().
func findURLs(text string) []cssURL {
	s := cssScanner{text: text}
	var urls []cssURL
	var functions []string // those whose parenthesis is open, the innermost last
	atRule := ""           // the name of the one whose prelude this is
	for s.at < len(text) {
		switch c := text[s.at]; {
		case s.skip("/*"):
			s.skipPast("*/")
		case c == '"' || c == '\'':
			if u, ok := s.quoted(); ok && takesURL(atRule, functions) {
				urls = append(urls, u)
			}
		case c == '@' || c == '\\' || isNameByte(c):
			isAtRule := s.skip("@")
			name := strings.ToLower(s.name())
			switch {
			case isAtRule:
				atRule = name
			case !s.skip("("):
			case name != "url" || s.startsString():
				functions = append(functions, name)
			default:
				if u, ok := s.unquoted(); ok && atRule != "namespace" {
					urls = append(urls, u)
				}
			}
		case s.skip("("):
			functions = append(functions, "")
		case s.skip(")"):
			functions = functions[:max(0, len(functions)-1)]
		case s.skip(";"), s.skip("{"), s.skip("}"):
			atRule = ""
		default:
			s.at++
		}
	}
	return urls
}

// takesURL reports whether a string in that place is a file's URL. A namespace's is only a name.
func takesURL(atRule string, functions []string) bool {
	if len(functions) == 0 {
		return atRule == "import"
	}
	innermost := functions[len(functions)-1]
	return atRule != "namespace" && (innermost == "url" || innermost == "image-set" || innermost == "-webkit-image-set")
}

func isNameByte(c byte) bool {
	return ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9') || c == '-' || c == '_' || c >= utf8.RuneSelf
}

type cssScanner struct {
	text string
	at   int
}

// skip passes over prefix, and reports whether it came next.
func (s *cssScanner) skip(prefix string) bool {
	found := strings.HasPrefix(s.text[s.at:], prefix)
	if found {
		s.at += len(prefix)
	}
	return found
}

func (s *cssScanner) skipPast(end string) {
	_, rest, _ := strings.Cut(s.text[s.at:], end)
	s.at = len(s.text) - len(rest)
}

// startsString passes over white space, and reports whether a quote comes next.
func (s *cssScanner) startsString() bool {
	s.skipSpace()
	return s.at < len(s.text) && (s.text[s.at] == '"' || s.text[s.at] == '\'')
}

func (s *cssScanner) skipSpace() { s.at = len(s.text) - len(strings.TrimLeft(s.text[s.at:], cssSpace)) }

func (s *cssScanner) name() string {
	return s.until(func(c byte) bool { return !isNameByte(c) }).value
}

// quoted reads a string. It reports false for one that the line's end cuts off.
func (s *cssScanner) quoted() (cssURL, bool) {
	quote := s.text[s.at : s.at+1]
	s.at++
	u := s.until(func(c byte) bool { return c == quote[0] || c == '\n' || c == '\r' || c == '\f' })
	return u, s.skip(quote)
}

// unquoted reads the rest of a url( that has no string. It reports false for one that a browser would drop.
func (s *cssScanner) unquoted() (cssURL, bool) {
	u := s.until(func(c byte) bool { return c <= ' ' || strings.IndexByte(`"'()`, c) >= 0 })
	s.skipSpace()
	if s.skip(")") {
		return u, true
	}
	s.until(func(c byte) bool { return c == ')' })
	s.skip(")")
	return u, false
}

// until reads up to the first byte that ends the token and is not escaped.
func (s *cssScanner) until(ends func(byte) bool) cssURL {
	start := s.at
	var value strings.Builder
	for s.at < len(s.text) {
		if s.skip(`\`) {
			value.WriteString(s.escape())
		} else if ends(s.text[s.at]) {
			break
		} else {
			value.WriteByte(s.text[s.at])
			s.at++
		}
	}
	return cssURL{start: start, end: s.at, value: value.String()}
}

// escape reads what follows a backslash: a line break, which stands for nothing, up to six hex digits, or any other byte.
func (s *cssScanner) escape() string {
	if s.skipLineBreak() || s.at == len(s.text) {
		return ""
	}
	next := s.text[s.at:min(s.at+6, len(s.text))]
	digits := strings.TrimSuffix(next, strings.TrimLeft(next, "0123456789abcdefABCDEF"))
	code, err := strconv.ParseInt(digits, 16, 32)
	if err != nil {
		s.at++
		return next[:1]
	}
	s.at += len(digits)
	_ = s.skip(" ") || s.skip("\t") || s.skipLineBreak() // one white space ends the digits
	return string(rune(code))
}

func (s *cssScanner) skipLineBreak() bool {
	return s.skip("\r\n") || s.skip("\n") || s.skip("\r") || s.skip("\f")
}
