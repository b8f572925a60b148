package input

import (
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// ErrNotText is the error of a JSON part that is not text in its charset.
var ErrNotText = errors.New("the part is not text in its charset")

// JSONPart is a part of a multipart form whose type is JSON.
type JSONPart struct {
	entry   *upload.Entry
	charset string
}

// JSONPartOf returns the part that raw, a value of a multipart form as [Multipart]
// holds it, stands for. It reports whether the part's type is JSON.
func JSONPartOf(f *frame.Frame, raw string) (JSONPart, bool) {
	placeholder, _, _ := strings.Cut(raw, urlencoded.OrText)
	entry := Upload(f, placeholder)
	if entry == nil {
		return JSONPart{}, false
	}
	media, ok := mediatype.Parse(entry.ContentType)
	return JSONPart{entry, media.Param("charset")}, ok && media.IsJSON()
}

// Text returns the part's content as UTF-8. It is held in memory as a body is, so it
// shares the limit of one with the earlier parts, whose size is used.
func (p JSONPart) Text(f *frame.Frame, used int64) (string, error) {
	limit := BodyLimit(f, f.Endpoint())
	if p.entry.IsText {
		if int64(len(p.entry.Text)) > limit-used {
			return "", p.tooLarge(limit)
		}
		return strings.TrimPrefix(p.entry.Text, "\ufeff"), nil
	}
	if !p.entry.IsFile() {
		return "", ErrNotText
	}
	header, err := p.entry.File()
	if err != nil {
		return "", err
	}
	if header.Size > limit-used {
		return "", p.tooLarge(limit)
	}
	if err := f.Body().ShareIfLarge().Take(header.Size); err != nil {
		return "", err
	}
	file, err := header.Open()
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(file)
	if err := errors.Join(err, file.Close()); err != nil {
		return "", err
	}
	data, err = charset.Body(data, p.charset, false)
	if err != nil || !utf8.Valid(data) {
		return "", ErrNotText
	}
	return string(data), nil
}

func (p JSONPart) tooLarge(limit int64) error {
	const format = "The form's JSON parts are larger than the limit of %d bytes (Config.MaxBodyBytes, or the route's maxBody)."
	return upload.PartTooLarge(format, p.entry.Name, limit)
}
