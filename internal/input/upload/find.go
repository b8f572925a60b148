package upload

import (
	"cmp"
	"io"

	"github.com/mvc/mvc/internal/input/charset"
)

// Find reads body up to the first field that is called name, and stores nothing.
// It returns the field's text, or says that it is a file, whose content it leaves
// unread. ok is false if only [Parse] can tell: the field is missing, or the body
// ends or is malformed before it, or its text needs a charset that is named later.
func Find(body io.Reader, contentType, name string) (value string, isFile, ok bool) {
	parts, err := NewReader(body, contentType)
	if err != nil {
		return "", false, false
	}
	var fields []field
	for {
		part, err := parts.Next()
		switch {
		case err != nil:
			return "", false, false
		case part.Name() == name && part.IsFile():
			return "", true, part.filename.raw != "" // without one, its content decides
		case part.Name() != name && part.Name() != "_charset_":
			continue
		}
		text, err := io.ReadAll(part)
		if err != nil {
			return "", false, false
		}
		fields = append(fields, field{Part: part, text: string(text)})
		if part.Name() == name {
			value, ok = decodeLast(fields, parts.charset)
			return value, false, ok
		}
	}
}

// decodeLast returns the text of the last field, in the charset that the others name.
func decodeLast(fields []field, label string) (string, bool) {
	cs, ok := charset.Lookup(cmp.Or(declaredCharset(fields), label))
	if !ok || cs.IsUTF16() {
		return "", false
	}
	text, err := fields[len(fields)-1].value(cs)
	return text, err == nil
}
