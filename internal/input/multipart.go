package input

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"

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

// Multipart parses the body on the first call, under the limits of e. It returns
// the form as if it were urlencoded, with a placeholder for each file, so that
// one binder serves both kinds of form. Upload turns a placeholder into its file.
func Multipart(f *frame.Frame, e *plan.Endpoint) (urlencoded.Text, error) {
	return MultipartFor(f, e, nil)
}

// MultipartFor is Multipart for a struct whose rules the route may not know, as one that is
// passed to Exchange.Bind. maxSize gives its rules maxsize by the field's name, and may be nil.
func MultipartFor(f *frame.Frame, e *plan.Endpoint, maxSize func(name string) int64) (urlencoded.Text, error) {
	limits := uploadLimits(f, e)
	if ofRoute := limits.MaxSize; maxSize != nil {
		limits.MaxSize = func(name string) int64 {
			if ofRoute == nil {
				return maxSize(name)
			}
			return cmp.Or(ofRoute(name), maxSize(name))
		}
	}
	form, err := multipartWithin(f, e, limits)
	if err != nil {
		return form, err
	}
	// A file past the limit may have been dropped for a rule that this reader does not have.
	for _, entry := range f.Lazy().Uploads.Files {
		if err := limits.CheckFile(entry.Name, entry.Size()); err != nil {
			return urlencoded.Text{}, err
		}
	}
	return form, nil
}

func uploadLimits(f *frame.Frame, e *plan.Endpoint) upload.Limits {
	limits := f.App.Limits.Upload
	limits.TextBytes = BodyLimit(f, e)
	if e != nil {
		limits.MaxSize = e.MaxFileSize
	}
	return limits
}

func multipartWithin(f *frame.Frame, e *plan.Endpoint, limits upload.Limits) (urlencoded.Text, error) {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	lazy := f.Lazy()
	if lazy.Uploads == nil {
		// If parsing panics, this error is left for an exception handler that binds the form.
		lazy.Uploads = &frame.Uploads{Err: errParsePanicked}
		lazy.Uploads.Err = loadUploads(f, e, limits, lazy.Uploads)
	}
	u := lazy.Uploads
	if u.Err != nil {
		return u.Text, u.Err
	}
	if err := checkParsedSize(f, limits, uploadLimit(f, e)); err != nil {
		return urlencoded.Text{}, err
	}
	return u.Text, nil
}

// checkParsedSize applies a route's limits to a form that may have been parsed under
// higher ones: by a filter, or for the conditions of another route.
func checkParsedSize(f *frame.Frame, limits upload.Limits, total int64) error {
	switch length := f.R.ContentLength; {
	case length > total:
		return upload.BodyTooLarge(total)
	case f.R.MultipartForm == nil, 0 < length && length <= limits.TextBytes:
		return nil
	default:
		return limits.CheckSize(f.R.MultipartForm, total)
	}
}

func loadUploads(f *frame.Frame, e *plan.Endpoint, limits upload.Limits, u *frame.Uploads) error {
	form, err := parseMultipart(f, e, limits, u)
	if err != nil || form == nil {
		return err
	}
	flatten(form, u)
	if err := f.Body().ShareIfLarge().Take(int64(len(u.Text.Raw))); err != nil {
		return err
	}
	exposeForm(f, form.Form)
	return cmp.Or(checkKeys(f, u.Text, "form"), checkMethod(f, form.Form))
}

// checkMethod refuses a form whose _method field follows a file. filter.HiddenMethod
// does not read past a file, so the request has reached a POST route by mistake.
func checkMethod(f *frame.Frame, form *multipart.Form) error {
	if !f.App.HiddenMethod || f.R.Method != http.MethodPost || len(form.Value[httpx.HiddenMethodField]) == 0 {
		return nil
	}
	_, inQuery := urlencoded.Text{Raw: f.R.URL.RawQuery}.First(httpx.HiddenMethodField)
	if inQuery || httpx.HiddenMethod(form.Value[httpx.HiddenMethodField][0]) == http.MethodPost {
		return nil
	}
	return binding.BadRequest("The field _method comes too late; put it first in the form, before any file.")
}

// parseMultipart returns the request's form, or nil for an empty body. It sets
// u.Remove if it has made temporary files, even beside an error.
func parseMultipart(f *frame.Frame, e *plan.Endpoint, limits upload.Limits, u *frame.Uploads) (*upload.Form, error) {
	noteConsumed(f)
	if f.R.MultipartForm == streamedMark() && !f.Body().Consumed { // the body has been put back
		f.R.MultipartForm = nil
	}
	switch limit := uploadLimit(f, e); {
	case f.R.ContentLength > limit:
		return nil, upload.BodyTooLarge(limit)
	case f.R.MultipartForm != nil: // a filter or an interceptor has used the body up
		return upload.FormOf(f.R.MultipartForm), upload.Adopt(f.R.MultipartForm, limits)
	case !httpx.HasBody(f.R):
		return nil, nil
	case checkOverrun(f) != nil: // its later parts would pass for the whole form
		return nil, upload.BodyTooLarge(limit)
	case f.Body().Consumed: // so would the parts that user code has left
		return nil, blameForConsuming(f)
	case f.R.ContentLength < 0 && isEmpty(f):
		return nil, nil
	}
	limitBody(f, f.R, e)

	resolver := f.App.Multipart
	if resolver == nil {
		body, err := uncompressedBody(f)
		if err != nil {
			return nil, err
		}
		limits.InFlight = shareOf(f, nil)
		form, remove, err := upload.Parse(body, httpx.FirstValue(f.R.Header, "Content-Type"), limits)
		u.Remove = remove
		return form, err
	}
	form, err := askResolver(f, resolver)
	err = reflectx.ErrorOrNil(err)
	if form == nil {
		return nil, err
	}
	u.Remove = form.RemoveAll
	if err != nil {
		return nil, err
	}
	return upload.FormOf(form), upload.Adopt(form, limits)
}

// streamedMark is the empty form that Request.MultipartReader leaves in every request.
var streamedMark = sync.OnceValue(func() *multipart.Form {
	r := http.Request{Body: http.NoBody}
	_, _ = r.MultipartReader() // it sets the mark before it looks at the header
	return r.MultipartForm
})

// uncompressedBody returns the body, unless its start shows that it is still compressed.
// The parser would take that start for a preamble, and might find later parts in it.
func uncompressedBody(f *frame.Frame) (io.Reader, error) {
	if f.R.Header["Content-Encoding"] == nil {
		return f.R.Body, nil
	}
	const sniffed = 16 // a form's first boundary and header name are longer, and are ASCII
	body := bufio.NewReaderSize(f.R.Body, sniffed)
	start, _ := body.Peek(sniffed) // the limited body repeats its error to the parser
	return body, CheckEncoding(f, start)
}

// askResolver calls a user's resolver without the BodyLock, which its call of
// Exchange.Request needs.
func askResolver(f *frame.Frame, resolver web.MultipartResolver) (*multipart.Form, error) {
	f.BodyLock.Unlock()
	defer f.BodyLock.Lock()
	return resolver.ResolveMultipart(f.Exchange())
}

// exposeForm lets r.FormFile and r.FormValue find what the body held.
func exposeForm(f *frame.Frame, form *multipart.Form) {
	if f.R.MultipartForm == form {
		return
	}
	f.R.MultipartForm = form
	f.R.PostForm = form.Value
	f.R.Form = f.R.URL.Query()
	for key, values := range form.Value {
		f.R.Form[key] = append(f.R.Form[key], values...)
	}
}

// escaper escapes no more than Text needs, so that long texts keep their size.
var escaper = strings.NewReplacer("%", "%25", "&", "%26", "=", "%3D", "+", "%2B", urlencoded.UploadPlaceholder, "%FF")

// flatten writes form into u.Text as a urlencoded one, and lists in u.Files the entries
// that may be files. Where a name has a file, its plain texts come last.
func flatten(form *upload.Form, u *frame.Uploads) {
	rank := func(e *upload.Entry) int {
		if e.IsFile() || form.File[e.Name] == nil {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(form.Entries, func(a, b *upload.Entry) int { return cmp.Or(strings.Compare(a.Name, b.Name), rank(a)-rank(b)) })
	var raw strings.Builder
	for _, e := range form.Entries {
		// A browser sends a file input that was left alone as an empty text.
		if e.Text == "" && rank(e) > 0 {
			continue
		}
		_, _ = escaper.WriteString(&raw, e.Name)
		raw.WriteByte('=')
		if e.IsFile() || !e.IsText {
			raw.WriteString(urlencoded.UploadPlaceholder + strconv.Itoa(len(u.Files)))
			u.Files = append(u.Files, e)
		}
		if e.IsFile() && e.IsText {
			raw.WriteString(urlencoded.OrText)
		}
		_, _ = escaper.WriteString(&raw, e.Text)
		raw.WriteByte('&')
	}
	u.Text = urlencoded.Text{Raw: raw.String(), HasUploads: true}
}

// Upload returns the entry for which a value of the form is the placeholder, or
// nil if the value is text. f may be nil.
func Upload(f *frame.Frame, value string) *upload.Entry {
	number, isPlaceholder := strings.CutPrefix(value, urlencoded.UploadPlaceholder)
	if !isPlaceholder || f == nil {
		return nil
	}
	lazy := f.PeekLazy()
	if lazy == nil || lazy.Uploads == nil {
		return nil
	}
	files := lazy.Uploads.Files
	if i, err := strconv.Atoi(number); err == nil && i >= 0 && i < len(files) {
		return files[i]
	}
	return nil
}
