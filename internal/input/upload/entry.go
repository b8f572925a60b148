package upload

import (
	"cmp"
	"errors"
	"io"
	"mime/multipart"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/web"
)

// Entry is one part of a form. Clients send files without a file name, and text with an
// empty one. Such a part may be both text and a file, and the field that takes it decides.
type Entry struct {
	Name   string
	Text   string
	IsText bool
	// NotText says why a part without a file name is not text. It is an error only
	// if a field takes the part as text.
	NotText error
	// ContentType is the part's own, or "".
	ContentType string

	file *multipart.FileHeader
	// makeFile, unless nil, makes a file of a part that was read as text.
	makeFile func() (*multipart.FileHeader, error)
}

// IsFile reports whether [Entry.File] has a file to return.
func (e *Entry) IsFile() bool { return e.file != nil || e.makeFile != nil }

// Size returns the size of a part that was read as a file, and else 0.
func (e *Entry) Size() int64 {
	if e.file == nil {
		return 0
	}
	return e.file.Size
}

// File returns the part as a file.
func (e *Entry) File() (*multipart.FileHeader, error) {
	if e.file != nil {
		return e.file, nil
	}
	return e.makeFile()
}

func (p *parser) entryOf(f field, cs charset.Charset) (*Entry, error) {
	name, err := f.name.text(cs)
	if err != nil {
		return nil, err
	}
	e := &Entry{Name: name, ContentType: f.header.Get("Content-Type")}
	if f.file == nil {
		e.decode(f, cs)
		// A browser gives its text no type, so a script's "undefined" does not become a file.
		if f.text != "" && (!e.IsText || f.header.Get("Content-Type") != "") {
			e.makeFile = p.limits.fileMaker(f)
		}
		return e, nil
	}
	// A name in the wrong charset is no reason to lose the file.
	f.file.Filename = cmp.Or(BaseName(f.filename.lenient(cs)), unnamed)
	f.file.Header = f.header
	if f.filename.raw != "" {
		e.file = f.file
		return e, nil
	}
	if f.file.Size > 0 {
		e.file = f.file
	}
	return e, p.offerAsText(e, f, cs)
}

// offerAsText reads back a file that has no name, if it fits in what is left for text.
func (p *parser) offerAsText(e *Entry, f field, cs charset.Charset) error {
	if f.dropped || f.file.Size > p.textLeft {
		e.NotText = p.limits.textTooLarge()
		return nil
	}
	file, err := f.file.Open()
	if err != nil {
		return err
	}
	content, err := io.ReadAll(file)
	f.text = string(content)
	e.decode(f, cs)
	if e.IsText {
		p.textLeft -= f.file.Size
	}
	return errors.Join(err, file.Close())
}

func (e *Entry) decode(f field, cs charset.Charset) {
	e.Text, e.NotText = f.value(cs)
	e.IsText = e.NotText == nil
	if problem, ok := errors.AsType[*web.Problem](e.NotText); ok {
		problem.Errors = []web.FieldError{{
			In: "form", Field: binding.ClipName(e.Name), Code: "type", Message: "must be text in UTF-8, or in the declared charset",
		}}
	}
}

// fileMaker returns the function that copies a part's bytes, as they were sent, into a file.
func (l Limits) fileMaker(f field) func() (*multipart.FileHeader, error) {
	return func() (*multipart.FileHeader, error) {
		if err := l.CheckFile(f.Name(), int64(len(f.text))); err != nil {
			return nil, err
		}
		file, err := inMemory([]byte(f.text))
		if err != nil {
			return nil, err
		}
		file.Filename = unnamed
		file.Header = f.header
		return file, nil
	}
}
