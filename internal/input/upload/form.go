package upload

import (
	"cmp"
	"mime/multipart"
	"strings"
	"unicode"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/charset"
)

// unnamed stands in for a file name of which nothing is left.
const unnamed = "unnamed"

// assemble decodes the fields' text. label is the charset in the body's
// Content-Type. A _charset_ field overrides it, and a part's own charset
// overrides both.
func assemble(fields []field, label string) (*multipart.Form, error) {
	cs, ok := charset.Lookup(cmp.Or(declaredCharset(fields), label))
	if !ok || cs.IsUTF16() {
		return nil, binding.BadRequest("The form's charset is not supported; send UTF-8.")
	}
	form := &multipart.Form{Value: map[string][]string{}, File: map[string][]*multipart.FileHeader{}}
	for _, f := range fields {
		name, err := f.name.text(cs)
		if err != nil {
			return nil, err
		}
		if f.file != nil {
			// A name in the wrong charset is no reason to lose the file.
			f.file.Filename = cmp.Or(BaseName(f.filename.lenient(cs)), unnamed)
			f.file.Header = f.header
			form.File[name] = append(form.File[name], f.file)
			continue
		}
		value, err := f.value(cs)
		if err != nil {
			return nil, err
		}
		form.Value[name] = append(form.Value[name], value)
	}
	return form, nil
}

// declaredCharset returns what a browser puts in a hidden input called _charset_.
func declaredCharset(fields []field) string {
	for _, f := range fields {
		if f.file == nil && f.name.raw == "_charset_" {
			return f.text
		}
	}
	return ""
}

func (f field) value(cs charset.Charset) (string, error) {
	if contentType := f.header.Get("Content-Type"); contentType != "" {
		if _, params, _ := parseParams(contentType); params["charset"] != "" {
			var ok bool
			cs, ok = charset.Lookup(params["charset"])
			if !ok {
				return "", binding.BadRequest("A part's charset is not supported; send UTF-8.")
			}
		}
	}
	return cs.String(f.text)
}

// BaseName returns a file's name as valid UTF-8, without Unix or Windows
// folders, control characters, or the marks that reorder text and so can
// disguise an extension. It is empty if the rest would name a folder.
func BaseName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return -1
		}
		return r
	}, name[strings.LastIndexAny(name, `/\`)+1:])
	if strings.Trim(name, ". ") == "" {
		return ""
	}
	return name
}
