package idempotency

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"html/template"
	"io"
	"log/slog"
	"mime"
	"mime/multipart"
	"net/http"
	"reflect"
	"slices"
	"sync"

	"github.com/mvc/mvc"
)

// onceField is the hidden input by which a form gets what an Idempotency-Key gives.
const onceField = "_once"

const (
	urlencodedForm = "application/x-www-form-urlencoded"
	multipartForm  = "multipart/form-data"
)

// onceInput is the template function once.
func onceInput() template.HTML {
	return template.HTML(`<input type="hidden" name="` + onceField + `" value="` + rand.Text() + `">`) //nolint:gosec // letters and digits
}

// formKey returns the key of a form. It covers the content, so a user who goes back, changes
// something and sends the form again makes a new request.
func formKey(token, fingerprint string) Key {
	return Key(storedKey(token, Key(fingerprint)))
}

// streamTypes are the parameters by which a method can read its body as it arrives.
var streamTypes = []reflect.Type{
	reflect.TypeFor[*http.Request](), reflect.TypeFor[*mvc.Exchange](),
}

func mayStream(r *mvc.RouteSetup) bool {
	method := r.HandlerMethod()
	return method == nil || slices.ContainsFunc(r.Parameters(), func(p mvc.Parameter) bool {
		return p.Method == method && slices.Contains(streamTypes, p.Type)
	})
}

// onceToken returns the request's _once, or "", and leaves the body for the method. If
// that takes a temporary file, it is put in spooled, even beside an error.
func (rt *route) onceToken(x *mvc.Exchange, spooled *spool) (string, error) {
	r := x.Request()
	if r.URL.RawQuery != "" { // where htmx puts the form of a DELETE
		if token := r.URL.Query().Get(onceField); token != "" {
			return token, nil
		}
	}
	mediaType, params, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if !isForm(mediaType) {
		return "", nil
	}
	if hasParsedForm(r) {
		if values := r.MultipartForm.Value[onceField]; len(values) > 0 {
			return values[0], nil
		}
		return "", nil
	}
	body, err := rt.formBody(x, spooled)
	if body == nil {
		return "", err
	}
	return tokenIn(body, mediaType, params, rt.fingerprinter.maxParts), nil
}

func isForm(mediaType string) bool { return mediaType == urlencodedForm || mediaType == multipartForm }

func tokenIn(body io.Reader, mediaType string, params map[string]string, maxParts int) string {
	if mediaType == multipartForm {
		return tokenInParts(multipart.NewReader(body, params["boundary"]), maxParts)
	}
	return tokenInPairs(body)
}

// formBody returns the body in which to look for _once, or nil. The request may have no key at
// all, so a body that cannot be read is left for the method to refuse, if it needs one.
func (rt *route) formBody(x *mvc.Exchange, spooled *spool) (io.Reader, error) {
	r := x.Request()
	data, fits, err := mvc.PeekBody(x, rt.fingerprinter.memoryBytes(r))
	problem, isProblem := errors.AsType[*mvc.Problem](err)
	switch {
	case isProblem && problem.Status == http.StatusServiceUnavailable: // the method might find room a moment later
		return nil, err
	case err != nil:
		return nil, nil
	case fits:
		return bytes.NewReader(data), nil
	case rt.mayStream && !isFromBrowser(x): // an API's upload, which must not wait on disk
		return nil, nil
	}
	body, err := spooled.fill(r, rt.fingerprinter.dir)
	switch {
	case errors.Is(err, errConsumed):
		return nil, nil
	case err != nil:
		return nil, err
	default:
		return fromStart(body), nil
	}
}

func isFromBrowser(x *mvc.Exchange) bool {
	return mvc.PrefersHTML(x) || x.Request().Header.Get("Origin") != ""
}

// tokenInPairs searches a urlencoded form, and holds no more of it than one buffer.
func tokenInPairs(body io.Reader) string {
	in := bufio.NewReader(body)
	for startsPair := true; ; {
		piece, err := in.ReadSlice('&')
		if token, ok := bytes.CutPrefix(piece, []byte(onceField+"=")); ok && startsPair {
			return string(bytes.TrimSuffix(token, []byte("&")))
		}
		startsPair = err == nil
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return ""
		}
	}
}

// tokenInParts searches a multipart form. The start of a token is enough, since the fingerprint has all of it.
func tokenInParts(body *multipart.Reader, maxParts int) string {
	for range maxParts {
		part, err := body.NextRawPart()
		if err != nil {
			break
		}
		if part.FormName() == onceField {
			token, _ := io.ReadAll(io.LimitReader(part, maxKeyLength)) // the method will meet the same error
			return string(token)
		}
	}
	return ""
}

// untagged is the interceptor, under Config.Development, of a route without the tag, where {{once}} does nothing.
type untagged struct {
	log    *slog.Logger
	warned sync.Once
}

// String is what Explain shows.
func (*untagged) String() string { return "idempotency's search for a stray {{once}}" }

// PreHandle looks only at a browser's small forms, so that it delays no upload.
func (u *untagged) PreHandle(x *mvc.Exchange) (bool, error) {
	const smallBytes = 64 << 10
	r := x.Request()
	mediaType, params, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	isSmall := 0 < r.ContentLength && r.ContentLength <= smallBytes
	if !isForm(mediaType) || !isSmall || !isFromBrowser(x) || hasParsedForm(r) {
		return true, nil
	}
	body, _, _ := mvc.PeekBody(x, smallBytes) // an error is for the method to meet
	if tokenIn(bytes.NewReader(body), mediaType, params, defaultMaxParts) != "" {
		u.warned.Do(func() {
			u.log.WarnContext(x.Context(), `idempotency: a form has {{once}}, but its route lacks the tag, so a double click runs it twice; add idempotent:"1h"`,
				"pattern", x.Pattern())
		})
	}
	return true, nil
}
