package upload

import (
	"cmp"
	"mime/multipart"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/charset"
)

// unnamed stands in for a file name of which nothing is left.
const unnamed = "unnamed"

// Form is a parsed body, both as net/http holds one and as the binder reads it.
type Form struct {
	*multipart.Form
	// Entries are in the order in which they were sent, for each name.
	Entries []*Entry
}

// FormOf returns the Form of one that other code has parsed.
func FormOf(parsed *multipart.Form) *Form {
	form := &Form{Form: parsed}
	for name, files := range parsed.File {
		for _, file := range files {
			form.Entries = append(form.Entries, &Entry{Name: name, ContentType: file.Header.Get("Content-Type"), file: file})
		}
	}
	for name, texts := range parsed.Value {
		for _, text := range texts {
			form.Entries = append(form.Entries, &Entry{Name: name, Text: text, IsText: true})
		}
	}
	return form
}

// assemble decodes the fields' text. label is the charset in the body's
// Content-Type. A _charset_ field overrides it, and a part's own charset
// overrides both.
func (p *parser) assemble(label string) (*Form, error) {
	cs, ok := charset.Lookup(cmp.Or(declaredCharset(p.fields), label))
	if !ok || cs.IsUTF16() {
		return nil, binding.BadRequest("The form's charset is not supported; send UTF-8.")
	}
	form := &Form{Form: &multipart.Form{Value: map[string][]string{}, File: map[string][]*multipart.FileHeader{}}}
	for _, f := range p.fields {
		e, err := p.entryOf(f, cs)
		if err != nil {
			return nil, err
		}
		form.Entries = append(form.Entries, e)
		if e.file != nil {
			form.File[e.Name] = append(form.File[e.Name], e.file)
		}
		if e.IsText && !f.IsFile() {
			form.Value[e.Name] = append(form.Value[e.Name], e.Text)
		}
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

// value returns the field's text in its own charset, or else in cs, which is the form's.
func (f field) value(cs charset.Charset) (string, error) {
	contentType := f.header.Get("Content-Type")
	if contentType == "" {
		return cs.String(f.text)
	}
	_, params, _ := parseParams(contentType)
	label := params["charset"]
	own, known := charset.Lookup(label)
	switch {
	case !known:
		return "", binding.BadRequest("A part's charset is not supported; send UTF-8.")
	case own.IsUTF16(): // the label may leave the order of the bytes to a mark
		text, err := charset.Body([]byte(f.text), label, false)
		if err != nil {
			return "", err
		}
		return charset.Charset{}.String(string(text))
	case label != "":
		return own.String(f.text)
	case !cs.IsUTF8() && isJSON(contentType) && utf8.ValidString(f.text): // JSON is UTF-8 in any form
		return f.text, nil
	default:
		return cs.String(f.text)
	}
}

func isJSON(contentType string) bool {
	media, ok := mediatype.Parse(contentType)
	return ok && media.IsJSON()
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
