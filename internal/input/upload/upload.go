// Package upload parses multipart/form-data bodies into a [multipart.Form].
//
// It does not use [multipart.Reader.ReadForm], which has no limit for one file
// and no setting for the folder, drops a part whose header it cannot parse, and
// takes a body that is cut inside a header for a whole one.
package upload

import (
	"errors"
	"io"
	"math"
	"mime/multipart"
	"strings"
	"unicode/utf8"
)

// Parse reads body to its end. The form's names and values are valid UTF-8, and
// its file names are never empty and have been through [BaseName]. A file input
// that was left untouched is not in it.
//
// remove deletes the form's temporary files, and may be called more than once.
// With an error or a panic there are none left, and form and remove are nil.
// An error that the client has caused is a *web.Problem.
func Parse(body io.Reader, contentType string, limits Limits) (form *Form, remove func() error, err error) {
	parts, err := NewReader(body, contentType)
	if err != nil {
		return nil, nil, err
	}
	p := parser{limits: limits, textLeft: limits.TextBytes, store: &store{dir: limits.Dir, room: limits.MemoryBytes}}
	p.spool.meter.Share = limits.InFlight
	defer p.spool.release()
	defer func() {
		if form != nil {
			return
		}
		if leftover := p.store.remove(); leftover != nil {
			err = errors.Join(err, leftover)
		}
	}()
	if err := p.readAll(parts); err != nil {
		return nil, nil, err
	}
	form, err = p.assemble(parts.charset)
	if err != nil {
		return nil, nil, err
	}
	return form, p.store.remove, nil
}

// parser collects the fields of one body.
type parser struct {
	limits   Limits
	textLeft int64
	spool    spool
	store    *store
	fields   []field
}

// field is a part that has been read. Its text is still as it was sent, since
// the field that names the charset may come after it.
type field struct {
	*Part
	text string
	file *multipart.FileHeader
	// dropped says that file has no content, since it is larger than its field takes.
	dropped bool
}

func (p *parser) readAll(parts *Reader) error {
	for count := 1; ; count++ {
		part, err := parts.Next()
		if err == nil {
			p.spool.kept += part.headerSize()
		}
		switch {
		case err == io.EOF:
			return parts.drain()
		case err != nil:
		case count > p.limits.Parts:
			err = p.limits.tooManyParts()
		case part.IsFile():
			err = p.readFile(part, part)
		default:
			err = p.readText(part)
		}
		if err != nil {
			return err
		}
	}
}

func (p *parser) readText(part *Part) error {
	fits, err := p.spool.fill(part, p.textLeft)
	if err != nil {
		return err
	}
	text := p.spool.text()
	// A file that was sent without a name must not use up the room for text.
	isFile := !part.isPlain() && !utf8.ValidString(text)
	if !fits {
		isFile = !part.isPlain() || looksBinary(text)
	}
	switch {
	case isFile:
		return p.readFile(part, io.MultiReader(strings.NewReader(text), part))
	case !fits:
		return p.limits.textTooLarge()
	}
	p.textLeft -= p.spool.size
	p.spool.kept += p.spool.size
	p.fields = append(p.fields, field{Part: part, text: text})
	return nil
}

// looksBinary reports whether the start of a part, which may end inside a character, is not UTF-8 text.
func looksBinary(start string) bool {
	return strings.Contains(start, "\x00") || len(start)-len(strings.ToValidUTF8(start, "")) >= utf8.UTFMax
}

func (p *parser) readFile(part *Part, content io.Reader) error {
	limit, maxSize := p.limits.fileLimit(), p.limits.maxSize(part.Name())
	if !p.limits.KeepsUnchecked {
		limit = min(limit, maxSize)
	}
	before := p.store.mark()
	file, err := p.store.keep(io.LimitReader(content, limit+1), &p.spool)
	switch {
	case err != nil:
		return err
	case file.Size > limit && maxSize == math.MaxInt64:
		return p.limits.fileTooLarge(part.Name())
	case file.Size > limit:
		if err := p.store.undo(before, &p.spool); err != nil {
			return err
		}
		return p.dropFile(part, content, file.Size)
	case file.Size > 0 || part.filename.raw != "" || part.isPlain():
		p.fields = append(p.fields, field{Part: part, file: file})
	}
	return nil
}

// dropFile reads past the rest of a file that is too large, to reach the fields after it.
func (p *parser) dropFile(part *Part, rest io.Reader, read int64) error {
	skipped, err := io.Copy(io.Discard, rest)
	if err != nil {
		return err
	}
	file := &multipart.FileHeader{Size: read + skipped}
	p.fields = append(p.fields, field{Part: part, file: file, dropped: true})
	return p.limits.CheckFile(part.Name(), file.Size)
}
