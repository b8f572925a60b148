package upload

import (
	"mime"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/input/charset"
)

// parseParams splits a header such as `form-data; name="a"`, and lowers the
// keys. Unlike mime.ParseMediaType it takes any text as an unquoted value, and
// a backslash before a closing quote. It refuses a key with two different
// values, which two readers could take in two ways.
func parseParams(header string) (kind string, params map[string]string, ok bool) {
	kind, rest, _ := strings.Cut(header, ";")
	params = map[string]string{}
	for {
		rest = strings.TrimLeft(rest, "; \t")
		if rest == "" {
			return trimBlank(kind), params, true
		}
		var key, value string
		key, rest, ok = strings.Cut(rest, "=")
		if !ok || strings.Contains(key, ";") {
			return "", nil, false
		}
		key = strings.ToLower(trimBlank(key))
		value, rest, ok = cutValue(trimBlank(rest))
		if earlier, repeated := params[key]; !ok || (repeated && earlier != value) {
			return "", nil, false
		}
		params[key] = value
	}
}

// cutValue reads a quoted value as a MIME library writes it, with \" and \\
// escaped, and failing that as a browser does, which escapes no backslash.
func cutValue(s string) (value, rest string, ok bool) {
	s, quoted := strings.CutPrefix(s, `"`)
	if !quoted {
		value, rest, _ = strings.Cut(s, ";")
		return trimBlank(value), rest, true
	}
	var unescaped strings.Builder
	for i := 0; i < len(s); i++ {
		if s[i] == '"' {
			if endsValue(s[i+1:]) {
				return unescaped.String(), s[i+1:], true
			}
			break
		}
		if strings.HasPrefix(s[i:], `\"`) || strings.HasPrefix(s[i:], `\\`) {
			i++
		}
		unescaped.WriteByte(s[i])
	}
	for i := range len(s) {
		if s[i] == '"' && endsValue(s[i+1:]) {
			return s[:i], s[i+1:], true
		}
	}
	return "", "", false
}

func endsValue(rest string) bool {
	rest = strings.TrimLeft(rest, " \t")
	return rest == "" || rest[0] == ';'
}

func trimBlank(s string) string { return strings.Trim(s, " \t") }

// encodedName is a field's name or a file's.
type encodedName struct {
	raw     string
	present bool
	decoded bool // raw named its own charset, and is UTF-8 now
}

// encodedNameOf prefers the extended parameter key* of RFC 8187 to the plain one. It
// reports false if the extended one is broken and there is no other.
func encodedNameOf(params map[string]string, key string) (encodedName, bool) {
	extended, isExtended := params[key+"*"]
	if !isExtended {
		extended, isExtended = joinSections(params, key)
	}
	if text, ok := decodeExtended(extended); ok {
		return encodedName{raw: text, present: true, decoded: true}, true
	}
	raw, present := params[key]
	// .NET and mail libraries write a name outside ASCII as in RFC 2047.
	if strings.HasPrefix(raw, "=?") {
		if text, err := new(mime.WordDecoder).DecodeHeader(raw); err == nil && text != raw && utf8.ValidString(text) {
			return encodedName{raw: text, present: true, decoded: true}, true
		}
	}
	return encodedName{raw: raw, present: present}, present || !isExtended
}

// joinSections returns as one extended value the key*0, key*1 and so on into
// which mail libraries cut a long one (RFC 2231).
func joinSections(params map[string]string, key string) (string, bool) {
	var joined strings.Builder
	for i := 0; ; i++ {
		section := key + "*" + strconv.Itoa(i)
		if value, ok := params[section+"*"]; ok {
			joined.WriteString(value)
			continue
		}
		value, ok := params[section]
		if !ok {
			return joined.String(), i > 0
		}
		if i == 0 {
			joined.WriteString("utf-8''")
		}
		joined.WriteString(url.PathEscape(value))
	}
}

// decodeExtended reads charset'language'percent-encoded-text.
func decodeExtended(value string) (string, bool) {
	label, rest, _ := strings.Cut(value, "'")
	_, escaped, found := strings.Cut(rest, "'")
	cs, known := charset.Lookup(label)
	raw, err := url.PathUnescape(escaped)
	if !found || !known || err != nil {
		return "", false
	}
	text, err := cs.String(raw)
	return text, err == nil
}

// browserEscapes are the only three that the HTML standard has for names. Any
// other percent sign stands for itself.
var browserEscapes = strings.NewReplacer("%22", `"`, "%0D", "\r", "%0A", "\n")

// text returns the encodedName as UTF-8, given the form's charset.
func (w encodedName) text(cs charset.Charset) (string, error) {
	if w.decoded {
		return w.raw, nil
	}
	text, err := cs.String(w.raw)
	return browserEscapes.Replace(text), err
}

// lenient is text with U+FFFD for what does not decode.
func (w encodedName) lenient(cs charset.Charset) string {
	if text, err := w.text(cs); err == nil {
		return text
	}
	return browserEscapes.Replace(strings.ToValidUTF8(w.raw, "\uFFFD"))
}
