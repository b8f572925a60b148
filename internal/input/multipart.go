package input

import (
	"cmp"
	"errors"
	"maps"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

var errParsePanicked = errors.New("mvc: the multipart form is lost, since parsing it panicked")

// IsMultipart reports whether the body is declared as multipart/form-data.
func IsMultipart(f *frame.Frame) bool {
	t, ok := ContentType(f)
	return ok && mediatype.FormData.Includes(t)
}

// Multipart parses the body on the first call, under the limits of h. It
// returns the form as if it were urlencoded, with a ticket for each file, so
// that one binder serves both kinds of form.
func Multipart(f *frame.Frame, h *plan.Endpoint) (urlencoded.Text, error) {
	m := f.Lazy()
	if m.Uploads == nil {
		m.Uploads = &frame.Uploads{Err: errParsePanicked} // for an exception handler that binds the form
		var form *multipart.Form
		if form, m.Uploads.Err = parseMultipart(f, h); m.Uploads.Err == nil && form != nil {
			index(m.Uploads, form)
			exposeForm(f, form)
			m.Uploads.Err = cmp.Or(checkKeys(f, m.Uploads.Text, "form"), checkMethod(f, form))
		}
	}
	if limit := UploadLimit(f, h); m.Uploads.Err == nil && f.R.ContentLength > limit {
		return urlencoded.Text{}, uploadTooLarge(limit)
	}
	return m.Uploads.Text, m.Uploads.Err
}

// checkMethod refuses a form whose _method came too late for filter.HiddenMethod,
// which holds no files in memory. It has reached a POST route that it was not meant for.
func checkMethod(f *frame.Frame, form *multipart.Form) error {
	if !f.App.HiddenMethod || f.R.Method != http.MethodPost || len(form.Value[httpx.HiddenMethodField]) == 0 {
		return nil
	}
	_, settled := urlencoded.Text{Raw: f.R.URL.RawQuery}.First(httpx.HiddenMethodField)
	if settled || httpx.HiddenMethod(form.Value[httpx.HiddenMethodField][0]) == http.MethodPost {
		return nil
	}
	return binding.BadRequest("The field _method comes too late; put it first in the form, before any file.")
}

func uploadTooLarge(limit int64) *web.Problem {
	return binding.TooLarge("The upload is larger than the limit of %d bytes (Config.MaxUploadBytes, or the route's maxBody).", limit)
}

func parseMultipart(f *frame.Frame, h *plan.Endpoint) (form *multipart.Form, err error) {
	limits := f.App.Limits.Upload
	limits.TextBytes = BodyLimit(f, h)
	switch limit := UploadLimit(f, h); {
	case f.R.ContentLength > limit:
		return nil, uploadTooLarge(limit)
	case f.R.MultipartForm != nil: // a filter or an interceptor has used the body up
		return f.R.MultipartForm, upload.Adopt(f.R.MultipartForm, limits)
	case !HasBody(f):
		return nil, nil
	case overrun(f) != nil: // its later parts would pass for the whole form
		return nil, uploadTooLarge(limit)
	case f.R.ContentLength < 0 && IsEmpty(f):
		return nil, nil
	}
	limitBody(f, h)
	if resolver := f.App.Multipart; resolver != nil {
		form, err = resolver.ResolveMultipart(f.Exchange())
		if err = reflectx.ErrorOrNil(err); form != nil {
			f.PeekLazy().Uploads.Remove = form.RemoveAll
			if err == nil {
				err = upload.Adopt(form, limits)
			}
		}
		return form, err
	}
	form, f.PeekLazy().Uploads.Remove, err = upload.Parse(f.R.Body, httpx.FirstValue(f.R.Header, "Content-Type"), limits)
	return form, err
}

// exposeForm lets r.FormFile and r.FormValue find what the body held.
func exposeForm(f *frame.Frame, form *multipart.Form) {
	if f.R.MultipartForm == form {
		return
	}
	f.R.MultipartForm, f.R.PostForm, f.R.Form = form, form.Value, f.R.URL.Query()
	for key, values := range form.Value {
		f.R.Form[key] = append(f.R.Form[key], values...)
	}
}

// escaper escapes no more than Text needs, so that long texts keep their size.
var escaper = strings.NewReplacer("%", "%25", "&", "%26", "=", "%3D", "+", "%2B", urlencoded.UploadPlaceholder, "%FF")

func index(u *frame.Uploads, form *multipart.Form) {
	var raw strings.Builder
	add := func(key, value string) {
		_, _ = escaper.WriteString(&raw, key)
		raw.WriteByte('=')
		raw.WriteString(value)
		raw.WriteByte('&')
	}
	for _, key := range slices.Sorted(maps.Keys(form.File)) {
		for _, file := range form.File[key] {
			add(key, urlencoded.UploadPlaceholder+strconv.Itoa(len(u.Files)))
			u.Files = append(u.Files, file)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(form.Value)) {
		for _, value := range form.Value[key] {
			if value != "" || form.File[key] == nil { // an untouched file input beside a used one
				add(key, escaper.Replace(value))
			}
		}
	}
	u.Text = urlencoded.Text{Raw: raw.String(), HasUploads: true}
}

// Upload returns the file that a value of the form stands for, or nil if it is text.
func Upload(f *frame.Frame, value string) *multipart.FileHeader {
	number, isTicket := strings.CutPrefix(value, urlencoded.UploadPlaceholder)
	if !isTicket || f == nil || f.PeekLazy() == nil || f.PeekLazy().Uploads == nil {
		return nil
	}
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(f.PeekLazy().Uploads.Files) {
		return f.PeekLazy().Uploads.Files[i]
	}
	return nil
}
