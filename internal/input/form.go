package input

import (
	"cmp"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// Query returns the request's query.
func Query(f *frame.Frame) (urlencoded.Text, error) {
	query := urlencoded.Text{Raw: f.R.URL.RawQuery}
	return query, checkKeys(f, query, "query")
}

// IsForm reports whether the body is declared as a urlencoded form.
func IsForm(f *frame.Frame) bool {
	t, ok := ContentType(f)
	return ok && mediatype.Form.Includes(t)
}

// Form returns the body as a urlencoded form, whatever its declared type.
func Form(f *frame.Frame, limit int64) (urlencoded.Text, error) {
	// A filter or an interceptor that called ParseForm has used the body up.
	if text, parsed := parsedForm(f); parsed {
		if f.R.ContentLength > limit {
			return urlencoded.Text{}, bodyTooLarge(limit)
		}
		return parseForm(f, text)
	}
	data, err := Body(f, limit)
	if err != nil {
		return urlencoded.Text{}, err
	}
	b := &f.Lazy().Body
	if !b.HasForm {
		if err := CheckEncoding(f, data); err != nil {
			return urlencoded.Text{}, err
		}
		if b.Form, err = parseForm(f, trimForm(string(data))); err != nil {
			return urlencoded.Text{}, err
		}
		b.HasForm = true
	}
	return b.Form, nil
}

// trimForm drops a BOM and bare white space. No browser sends them, but a form
// saved in a file has them.
func trimForm(raw string) string {
	if raw = strings.TrimPrefix(raw, "\ufeff"); raw != "" && raw[0] > ' ' && raw[len(raw)-1] > ' ' {
		return raw
	}
	return strings.Trim(raw, " \t\r\n")
}

// charsetField is the hidden input in which a browser names a form's charset.
const charsetField = "_charset_"

func parseForm(f *frame.Frame, raw string) (urlencoded.Text, error) {
	t, _ := ContentType(f)
	label := t.Param("charset")
	if strings.Contains(raw, charsetField) {
		named, _ := urlencoded.Text{Raw: raw}.First(charsetField)
		label = cmp.Or(named, label)
	}
	cs, ok := charset.Lookup(label)
	switch {
	case !ok || cs.Wide():
		return urlencoded.Text{}, &web.Problem{Status: http.StatusUnsupportedMediaType, Detail: "The form's charset is not supported; send UTF-8."}
	case strings.IndexByte(raw, 0) >= 0:
		return urlencoded.Text{}, binding.BadRequest("The form has NUL bytes, as UTF-16 does; send it percent-encoded.")
	case strings.HasPrefix(raw, "{"): // curl -d labels anything as a form
		return urlencoded.Text{}, binding.BadRequest("The body looks like JSON; send a form, as name=value pairs joined by &.")
	}
	form := urlencoded.Text{Raw: raw, Charset: cs}
	return form, checkKeys(f, form, "form")
}

func checkKeys(f *frame.Frame, text urlencoded.Text, what string) error {
	if limit := f.App.Limits.FormKeys; text.Exceeds(limit) {
		return binding.BadRequest("The %s has more than the limit of %d keys (Config.MaxFormKeys).", what, limit)
	}
	return nil
}

// CheckEncoding refuses a textual body that is still compressed. The header
// alone does not show that: a filter may have inflated the body and left it.
func CheckEncoding(f *frame.Frame, data []byte) error {
	coding := httpx.FirstValue(f.R.Header, "Content-Encoding")
	if coding == "" || strings.EqualFold(coding, "identity") || utf8.Valid(data) {
		return nil
	}
	return &web.Problem{
		Status: http.StatusUnsupportedMediaType,
		Detail: "The body's Content-Encoding is not supported; send it uncompressed.",
		Header: http.Header{"Accept-Encoding": {"identity"}},
	}
}

// Param returns the first value of a key in the query, else in a urlencoded
// body, which is read under the limit of h.
func Param(f *frame.Frame, key string, h *plan.Endpoint) (value string, present bool, err error) {
	query, err := Query(f)
	if value, present = query.First(key); present || err != nil || f.Reads() || !IsForm(f) {
		return value, present, err
	}
	form, err := Form(f, BodyLimit(f, h))
	value, present = form.First(key)
	return value, present, err
}

// ConditionParam is Param for a route's params condition, which also sees the
// text fields of a multipart form.
func ConditionParam(f *frame.Frame, key string, h *plan.Endpoint) (value string, present bool, err error) {
	if value, present, err = Param(f, key, h); present || err != nil || f.Reads() || !IsMultipart(f) {
		return value, present, err
	}
	form, err := Multipart(f, h)
	value, present = form.First(key)
	return value, present, err
}
