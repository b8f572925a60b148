package input

import (
	"cmp"
	"net/http"
	"strings"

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
func IsForm(f *frame.Frame) bool { return hasFormType(f.R) }

func hasFormType(r *http.Request) bool {
	t, ok := contentTypeOf(r)
	return ok && mediatype.Form.Includes(t)
}

// Form returns the body as a urlencoded form, whatever its declared type.
func Form(f *frame.Frame, limit int64) (urlencoded.Text, error) {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	// A filter or an interceptor that called ParseForm has used the body up.
	if text, parsed := parsedForm(f); parsed {
		if max(f.R.ContentLength, recordedLength(f)) > limit {
			return urlencoded.Text{}, bodyTooLarge(limit)
		}
		return parseForm(f, text)
	}
	data, err := wholeBody(f, limit)
	if err != nil {
		return urlencoded.Text{}, err
	}
	b := f.Body()
	if !b.HasForm {
		if err := CheckEncoding(f, data); err != nil {
			return urlencoded.Text{}, err
		}
		if err := f.Body().ShareIfLarge().Take(int64(len(data))); err != nil { // for the copy
			return urlencoded.Text{}, err
		}
		b.Form, err = parseForm(f, trimForm(string(data)))
		if err != nil {
			return urlencoded.Text{}, err
		}
		b.HasForm = true
	}
	return b.Form, nil
}

// trimForm drops a BOM and surrounding white space. No browser sends them, but a
// form that was saved in a file has them.
func trimForm(raw string) string {
	raw = strings.TrimPrefix(raw, "\ufeff")
	if raw != "" && raw[0] > ' ' && raw[len(raw)-1] > ' ' { // the usual case, at less cost than Trim
		return raw
	}
	return strings.Trim(raw, " \t\r\n")
}

// charsetField is the hidden input in which a browser names a form's charset.
const charsetField = "_charset_"

// parseForm finds the charset of a urlencoded form, and refuses a body that is no such form.
func parseForm(f *frame.Frame, raw string) (urlencoded.Text, error) {
	t, _ := ContentType(f)
	label := t.Param("charset")
	if strings.Contains(raw, charsetField) {
		named, _ := urlencoded.Text{Raw: raw}.First(charsetField)
		label = cmp.Or(named, label)
	}
	cs, ok := charset.Lookup(label)
	switch {
	case !ok || cs.IsUTF16():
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

// Param returns the first value of a key in the query, or else in a urlencoded
// body, which is read under the limit of e.
func Param(f *frame.Frame, key string, e *plan.Endpoint) (value string, present bool, err error) {
	query, err := Query(f)
	value, present = query.First(key)
	if present || err != nil || httpx.IsGetOrHead(f.R.Method) || !IsForm(f) {
		return value, present, err
	}
	form, err := Form(f, BodyLimit(f, e))
	value, present = form.First(key)
	return value, present, err
}
