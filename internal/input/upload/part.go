package upload

import (
	"bufio"
	"encoding/base64"
	"errors"
	"io"
	"mime/quotedprintable"
	"net/textproto"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/web"
)

// The limits of one part's header. Clients send two or three short lines.
const (
	maxHeaderBytes = 16 << 10
	maxHeaderLines = 32
)

// Part is one field of a form. It can be read until the next is asked for.
type Part struct {
	header         textproto.MIMEHeader
	name, filename encodedName
	content        io.Reader
}

// Name returns the field's name, read as UTF-8.
func (p *Part) Name() string { return p.name.lenient(charset.Charset{}) }

// IsFile reports whether the part has a file name, even an empty one.
func (p *Part) IsFile() bool { return p.filename.present }

// isPlain reports whether the part's type is that of a form's text: text/plain, or none.
func (p *Part) isPlain() bool {
	kind, _, _ := strings.Cut(p.header.Get("Content-Type"), ";")
	return kind == "" || strings.EqualFold(trimBlank(kind), "text/plain")
}

// headerSize is the text of the part's header, with the names that were copied from it.
func (p *Part) headerSize() int64 {
	size := len(p.name.raw) + len(p.filename.raw)
	for key, values := range p.header {
		for _, value := range values {
			size += len(key) + len(value)
		}
	}
	return int64(size)
}

// Read reads the content, without its transfer encoding.
func (p *Part) Read(b []byte) (int, error) {
	n, err := p.content.Read(b)
	if err == nil || err == io.EOF {
		return n, err
	}
	if _, ok := errors.AsType[*web.Problem](err); !ok {
		err = binding.BadRequest("A part is not valid in its Content-Transfer-Encoding.")
	}
	return n, err
}

func newPart(header textproto.MIMEHeader, content io.Reader) (*Part, error) {
	if len(header["Content-Disposition"]) != 1 {
		return nil, binding.BadRequest("Each part must have one Content-Disposition header.")
	}
	kind, params, ok := parseParams(header.Get("Content-Disposition"))
	name, nameOK := encodedNameOf(params, "name")
	filename, filenameOK := encodedNameOf(params, "filename")
	switch {
	case !ok || !nameOK || !filenameOK:
		return nil, binding.BadRequest("A part's Content-Disposition is malformed.")
	case !strings.EqualFold(kind, "form-data") || !name.present:
		return nil, binding.BadRequest(`Each part's Content-Disposition must be form-data and have a name.`)
	}
	const encoding = "Content-Transfer-Encoding"
	switch strings.ToLower(header.Get(encoding)) {
	case "quoted-printable":
		content = quotedprintable.NewReader(content)
		header.Del(encoding)
	case "base64":
		content = base64.NewDecoder(base64.StdEncoding, content)
		header.Del(encoding)
	}
	return &Part{header: header, name: name, filename: filename, content: content}, nil
}

// readHeader reads up to the blank line. Unlike net/textproto it lets control
// characters pass, since a browser sends those of a file's name as they are.
func readHeader(in *bufio.Reader) (textproto.MIMEHeader, error) {
	header := textproto.MIMEHeader{}
	var last []string // the values of the previous line's key
	for size, lines := 0, 0; ; lines++ {
		raw, err := in.ReadSlice('\n')
		size += len(raw)
		if size > maxHeaderBytes || lines > maxHeaderLines {
			return nil, binding.BadRequest("A part's header is past the limit of %d lines or %d bytes.", maxHeaderLines, maxHeaderBytes)
		}
		if err != nil {
			return nil, readFailure(err)
		}
		line := strings.TrimSuffix(string(raw[:len(raw)-1]), "\r")
		key, value, found := strings.Cut(line, ":")
		switch {
		case line == "":
			return header, nil
		case last != nil && (line[0] == ' ' || line[0] == '\t'):
			last[len(last)-1] += " " + trimBlank(line)
		case !found || key == "" || strings.ContainsAny(key, " \t"):
			return nil, binding.BadRequest("A part's header is malformed.")
		default:
			header.Add(key, trimBlank(value))
			last = header.Values(key)
		}
	}
}
