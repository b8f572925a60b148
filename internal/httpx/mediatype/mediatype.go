// Package mediatype reads media types and Accept headers. Reading a type allocates
// nothing, unless it has upper-case letters or backslashes; nor does reading an
// Accept header that a recent request has sent.
package mediatype

import (
	"iter"
	"strings"
)

// Type is a media type or a range of them, such as text/* or application/*+json.
type Type struct {
	Main, Sub string // in lower case
	params    string // the text after the first ";"
}

// The types that the framework names.
var (
	Any       = Type{Main: "*", Sub: "*"}
	JSON      = Type{Main: "application", Sub: "json"}
	Problem   = Type{Main: "application", Sub: "problem+json"}
	AnyJSON   = Type{Main: "application", Sub: "*+json"}
	Text      = Type{Main: "text", Sub: "plain"}
	HTML      = Type{Main: "text", Sub: "html"}
	Bytes     = Type{Main: "application", Sub: "octet-stream"}
	Form      = Type{Main: "application", Sub: "x-www-form-urlencoded"}
	FormData  = Type{Main: "multipart", Sub: "form-data"}
	Multipart = Type{Main: "multipart", Sub: "*"}
)

// Parse reads a media type. Its parameters are not looked at until asked for.
func Parse(text string) (Type, bool) {
	switch text { // a fast path for the commonest types, as most clients write them
	case "application/json":
		return JSON, true
	case "application/json; charset=utf-8", "application/json; charset=UTF-8":
		return Type{JSON.Main, JSON.Sub, text[len("application/json; "):]}, true
	case "application/x-www-form-urlencoded":
		return Form, true
	}
	text, params, _ := strings.Cut(text, ";")
	text = strings.ToLower(strings.TrimSpace(text))
	if text == "*" {
		text = "*/*" // as Java's HTTP client sends it
	}
	main, sub, _ := strings.Cut(text, "/")
	if !IsToken(main) || !IsToken(sub) || (main == "*" && sub != "*") {
		return Type{}, false
	}
	return Type{main, sub, strings.TrimSpace(params)}, true
}

var tokenBytes = func() (table [256]bool) {
	for c := byte('!'); c <= '~'; c++ {
		table[c] = strings.IndexByte(`"(),/:;<=>?@[\]{}`, c) < 0
	}
	return table
}()

// IsToken reports whether text is a token of RFC 9110, as the names of
// methods, headers and media types are.
func IsToken(text string) bool {
	for i := range len(text) {
		if !tokenBytes[text[i]] {
			return false
		}
	}
	return text != ""
}

// Essence returns the type without its parameters.
func (t Type) Essence() string { return t.Main + "/" + t.Sub }

// String returns the type as a header has it.
func (t Type) String() string {
	if t.params == "" {
		return t.Essence()
	}
	return t.Essence() + "; " + t.params
}

// Param returns the value of a parameter, or "".
func (t Type) Param(name string) string {
	if t.params == "" {
		return ""
	}
	return t.param(name)
}

func (t Type) param(name string) string {
	for key, value := range t.parameters {
		if strings.EqualFold(key, name) {
			return value
		}
	}
	return ""
}

func (t Type) parameters(yield func(key, value string) bool) {
	for param := range split(t.params, ';') {
		key, value, _ := strings.Cut(param, "=")
		if !yield(strings.TrimSpace(key), unquote(strings.TrimSpace(value))) {
			return
		}
	}
}

// unquote returns the text of a parameter's value. A quote may lack its partner.
func unquote(value string) string {
	if !strings.HasPrefix(value, `"`) || !strings.Contains(value, `\`) {
		return strings.Trim(value, `"`)
	}
	var text strings.Builder
	for i := 1; i < len(value) && value[i] != '"'; i++ {
		if value[i] == '\\' && i+1 < len(value) {
			i++
		}
		text.WriteByte(value[i])
	}
	return text.String()
}

// Concrete reports whether t is one type and not a range.
func (t Type) Concrete() bool { return !strings.HasPrefix(t.Sub, "*") }

// IsJSON reports whether t is application/json or has the suffix +json.
func (t Type) IsJSON() bool { return t.Sub == "json" || strings.HasSuffix(t.Sub, "+json") }

// IsXML reports whether t is a type of XML.
func (t Type) IsXML() bool { return t.Sub == "xml" || strings.HasSuffix(t.Sub, "+xml") }

// Includes reports whether u is among the types that t stands for. Parameters
// count only where both have them.
func (t Type) Includes(u Type) bool {
	switch {
	case t.Main != "*" && t.Main != u.Main:
		return false
	case t.Sub != u.Sub && (t.Concrete() || !strings.HasSuffix(u.Sub, t.Sub[1:])):
		return false
	}
	agree, _ := t.sharedParams(u)
	return agree
}

// Fit ranks the types that include u, higher for the closer: by specificity,
// then by the parameters in common, then by having no others. It is positive.
func (t Type) Fit(u Type) int {
	_, shared := t.sharedParams(u)
	fit := 1 + t.Specificity()<<8 + min(shared, 100)<<1
	if t.params == "" {
		fit++
	}
	return fit
}

// sharedParams reports whether the parameters that both types have are equal,
// and how many they are.
func (t Type) sharedParams(u Type) (agree bool, n int) {
	if t.params == "" || u.params == "" {
		return true, 0
	}
	for key, value := range t.parameters {
		if other := u.Param(key); other != "" {
			if !strings.EqualFold(other, value) {
				return false, 0
			}
			n++
		}
	}
	return true, n
}

// Specificity is 0 for */*, 1 for text/*, 2 for application/*+json and 3 for a
// concrete type.
func (t Type) Specificity() int {
	switch {
	case t.Main == "*":
		return 0
	case t.Sub == "*":
		return 1
	case !t.Concrete():
		return 2
	default:
		return 3
	}
}

// Join lists types as a header does.
func Join(types []Type) string {
	texts := make([]string, len(types))
	for i, t := range types {
		texts[i] = t.String()
	}
	return strings.Join(texts, ", ")
}

// split cuts text at each separator outside quotes.
func split(text string, separator byte) iter.Seq[string] {
	return func(yield func(string) bool) {
		start, quoted := 0, false
		for i := 0; i < len(text); i++ {
			switch c := text[i]; {
			case c == '"':
				quoted = !quoted
			case c == '\\' && quoted:
				i++
			case c == separator && !quoted:
				if !yield(text[start:i]) {
					return
				}
				start = i + 1
			}
		}
		if start < len(text) {
			yield(text[start:])
		}
	}
}
