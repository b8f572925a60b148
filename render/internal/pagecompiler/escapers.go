package pagecompiler

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"reflect"
	"strings"
	"sync"
	"time"
)

// escaper does in one pass what a chain of html/template's escapers does to plain text.
type escaper struct {
	changes     [256]uint8 // 1 for a byte that has a replacement
	replacement [256]string
	// keepsEscapes leaves a % that begins an escape.
	keepsEscapes bool
	// filters refuses URLs with a scheme that could run code.
	filters bool
	// keepsHTML says that a template.HTML is written as it is.
	keepsHTML bool
	// forURL is the escaper of a template.URL, if that is not left to the original.
	forURL *escaper
}

func (e *escaper) append(out []byte, text string) []byte {
	if e.filters && hasUnsafeScheme(text) {
		return append(out, "#ZgotmplZ"...)
	}
	for {
		n := e.unchanged(text)
		out = append(out, text[:n]...)
		if n == len(text) {
			return out
		}
		if e.keepsEscapes && isEscape(text[n:]) {
			out = append(out, '%')
		} else {
			out = append(out, e.replacement[text[n]]...)
		}
		text = text[n+1:]
	}
}

// escapeFrom escapes the end of out, from index start on.
func (e *escaper) escapeFrom(out []byte, start int) []byte {
	for _, c := range out[start:] {
		if e.changes[c] != 0 || (e.filters && c == ':') {
			return e.append(out[:start], string(out[start:]))
		}
	}
	return out
}

// unchanged counts the bytes before the first that has a replacement.
func (e *escaper) unchanged(text string) int {
	c, t := &e.changes, text
	for len(t) >= 8 && c[t[0]]|c[t[1]]|c[t[2]]|c[t[3]]|c[t[4]]|c[t[5]]|c[t[6]]|c[t[7]] == 0 {
		t = t[8:]
	}
	n := len(text) - len(t)
	for n < len(text) && c[text[n]] == 0 {
		n++
	}
	return n
}

func isEscape(text string) bool {
	const hex = "0123456789abcdefABCDEF"
	return len(text) > 2 && text[0] == '%' && strings.IndexByte(hex, text[1]) >= 0 && strings.IndexByte(hex, text[2]) >= 0
}

func hasUnsafeScheme(url string) bool {
	for i := range len(url) {
		switch url[i] {
		case '/':
			return false
		case ':':
			return !strings.EqualFold(url[:i], "https") && !strings.EqualFold(url[:i], "http") && !strings.EqualFold(url[:i], "mailto")
		}
	}
	return false
}

// newEscapers returns the compiled escapers by their chains. None is for a
// script, a style, or an attribute without quotes.
func newEscapers() map[string]*escaper {
	var quoted escaper
	for b, entity := range map[byte]string{0: "\uFFFD", '"': "&#34;", '&': "&amp;", '\'': "&#39;", '+': "&#43;", '<': "&lt;", '>': "&gt;"} {
		quoted.changes[b] = 1
		quoted.replacement[b] = entity
	}
	// percent encodes all but the bytes of kept, within a quoted attribute.
	percent := func(kept string) escaper {
		e := quoted
		for b := range len(e.changes) {
			if b >= 0x80 || !strings.ContainsRune(kept, rune(b)) {
				e.changes[b] = 1
				e.replacement[b] = fmt.Sprintf("%%%02x", b)
			}
		}
		return e
	}
	const unreserved = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._~"
	text := quoted
	query := percent(unreserved)
	path := percent(unreserved + "!#$&*+,/:;=?@[]")
	text.keepsHTML = true
	path.keepsEscapes = true
	path.forURL = &path
	query.forURL = &path
	whole := path
	whole.filters = true
	return map[string]*escaper{
		"htmlescaper":                         &text,
		"rcdataescaper":                       &quoted,
		"attrescaper":                         &quoted,
		"urlfilter urlnormalizer attrescaper": &whole,
		"urlnormalizer attrescaper":           &path,
		"urlescaper attrescaper":              &query,
	}
}

// verifiedEscapers are those that agree with the html/template in this binary.
// A sync.OnceValue would be made by the package's init, which every program links.
var verifiedEscapers = func() map[string]*escaper {
	verification.Do(func() { verification.passed = verified(newEscapers()) })
	return verification.passed
}

var verification struct {
	sync.Once
	passed map[string]*escaper
}

func verified(escapers map[string]*escaper) map[string]*escaper {
	values := samples()
	maps.DeleteFunc(escapers, func(chain string, e *escaper) bool {
		p := &printer{escaper: e, original: hostedEscapers(chain)}
		for _, value := range values {
			var m Machine
			var want bytes.Buffer
			v := reflect.ValueOf(value)
			if p.printKnown(&m, v) && (p.original(&want, v) != nil || !bytes.Equal(m.out, want.Bytes())) {
				return true
			}
		}
		return false
	})
	return escapers
}

// samples has every byte, the runes and URLs that escapers treat specially, and a value of each printKind.
func samples() []any {
	var every []byte
	for b := range byte(255) {
		every = append(every, b, 'a')
	}
	values := []any{nil, -1234567890, uint8(7), true, false, 1e21, float32(-0.1), time.Second, errors.New("<e>"), new("<p>"), []string{"<"}}
	for _, text := range []string{
		"", string(every) + "\xff", "/" + string(every), "é\u0085\u00a0\u2028\u2029\ufdd0\ufeff\ufffd\uffff\U0001F600\xe2\x80",
		"%", "%4", "%41", "%4g%g4%aF%%41", "&amp;&#60;<b title='>'>+</b><!--",
		"http://a/b?c=d&e#f", "HTTPS://a", "http\u017f:a", "MailTo:a@b", "//a/b:c", "/a:b", "a/b:c", "?a:b", "#a:b", ":", "a:",
		"javascript:a", "JavaScript:a//", " javascript:a", "java\tscript:a", "\x01http:a", "vbscript:a",
		"data:text/html,a", "file:///a", "ftp://a", "tel:1", "blob:a",
	} {
		values = append(values, text, template.HTML(text), template.URL(text)) //nolint:gosec // samples
	}
	return values
}
