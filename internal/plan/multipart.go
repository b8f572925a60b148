package plan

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
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/web"
)

// uploads is a parsed multipart form, as the binder reads it.
type uploads struct {
	text   urlencoded.Text
	files  []*multipart.FileHeader
	err    error
	remove func() error
}

var errParsePanicked = errors.New("mvc: the multipart form is lost, since parsing it panicked")

// IsMultipart reports whether the body is declared as multipart/form-data.
func (f *Frame) IsMultipart() bool {
	t, ok := f.ContentType()
	return ok && mediatype.FormData.Includes(t)
}

// Multipart parses the body on the first call, under the limits of h. It
// returns the form as if it were urlencoded, with a ticket for each file, so
// that one binder serves both kinds of form.
func (f *Frame) Multipart(h *Endpoint) (urlencoded.Text, error) {
	m := f.extra()
	if m.uploads == nil {
		m.uploads = &uploads{err: errParsePanicked} // for an exception handler that binds the form
		var form *multipart.Form
		if form, m.uploads.err = f.parseMultipart(h); m.uploads.err == nil && form != nil {
			m.uploads.index(form)
			f.exposeForm(form)
			m.uploads.err = cmp.Or(f.checkKeys(m.uploads.text, "form"), f.checkMethod(form))
		}
	}
	if limit := f.UploadLimit(h); m.uploads.err == nil && f.R.ContentLength > limit {
		return urlencoded.Text{}, uploadTooLarge(limit)
	}
	return m.uploads.text, m.uploads.err
}

// checkMethod refuses a form whose _method came too late for filter.HiddenMethod,
// which holds no files in memory. It has reached a POST route that it was not meant for.
func (f *Frame) checkMethod(form *multipart.Form) error {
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

func (f *Frame) parseMultipart(h *Endpoint) (form *multipart.Form, err error) {
	limits := f.App.Limits.Upload
	limits.TextBytes = f.BodyLimit(h)
	switch limit := f.UploadLimit(h); {
	case f.R.ContentLength > limit:
		return nil, uploadTooLarge(limit)
	case f.R.MultipartForm != nil: // a filter or an interceptor has used the body up
		return f.R.MultipartForm, upload.Adopt(f.R.MultipartForm, limits)
	case !f.HasBody():
		return nil, nil
	case f.overrun() != nil: // its later parts would pass for the whole form
		return nil, uploadTooLarge(limit)
	case f.R.ContentLength < 0 && f.IsEmpty():
		return nil, nil
	}
	f.limitBody(h)
	if resolver := f.App.Multipart; resolver != nil {
		form, err = resolver.ResolveMultipart(f.Exchange())
		if err = Failure(err); form != nil {
			f.more.uploads.remove = form.RemoveAll
			if err == nil {
				err = upload.Adopt(form, limits)
			}
		}
		return form, err
	}
	form, f.more.uploads.remove, err = upload.Parse(f.R.Body, First(f.R.Header, "Content-Type"), limits)
	return form, err
}

// exposeForm lets r.FormFile and r.FormValue find what the body held.
func (f *Frame) exposeForm(form *multipart.Form) {
	if f.R.MultipartForm == form {
		return
	}
	f.R.MultipartForm, f.R.PostForm, f.R.Form = form, form.Value, f.R.URL.Query()
	for key, values := range form.Value {
		f.R.Form[key] = append(f.R.Form[key], values...)
	}
}

// escaper escapes no more than Text needs, so that long texts keep their size.
var escaper = strings.NewReplacer("%", "%25", "&", "%26", "=", "%3D", "+", "%2B", urlencoded.Ticket, "%FF")

func (u *uploads) index(form *multipart.Form) {
	var raw strings.Builder
	add := func(key, value string) {
		_, _ = escaper.WriteString(&raw, key)
		raw.WriteByte('=')
		raw.WriteString(value)
		raw.WriteByte('&')
	}
	for _, key := range slices.Sorted(maps.Keys(form.File)) {
		for _, file := range form.File[key] {
			add(key, urlencoded.Ticket+strconv.Itoa(len(u.files)))
			u.files = append(u.files, file)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(form.Value)) {
		for _, value := range form.Value[key] {
			if value != "" || form.File[key] == nil { // an untouched file input beside a used one
				add(key, escaper.Replace(value))
			}
		}
	}
	u.text = urlencoded.Text{Raw: raw.String(), Tickets: true}
}

// Upload returns the file that a value of the form stands for, or nil if it is text.
func (f *Frame) Upload(value string) *multipart.FileHeader {
	number, isTicket := strings.CutPrefix(value, urlencoded.Ticket)
	if !isTicket || f == nil || f.more == nil || f.more.uploads == nil {
		return nil
	}
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(f.more.uploads.files) {
		return f.more.uploads.files[i]
	}
	return nil
}

// removeUploads removes the temporary files of the request, also those of a
// form that user code parsed: the server sees only its own copy of the request.
func (f *Frame) removeUploads() {
	m := f.more
	check := func(err error) {
		if err != nil {
			f.LogFailure("removing temporary files failed", err)
		}
	}
	if m.uploads != nil && m.uploads.remove != nil {
		check(m.uploads.remove())
	}
	if m.body.limited == nil {
		return
	}
	for _, form := range append(m.forms, f.R.MultipartForm, f.Original().MultipartForm) {
		if form != nil && form != m.body.inherited {
			check(form.RemoveAll())
		}
	}
}
