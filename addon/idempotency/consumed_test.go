package idempotency_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func inInterceptor(read func(*http.Request)) any {
	return preHandle(func(x *mvc.Exchange) error { read(x.Request()); return nil })
}

func inFilter(read func(*http.Request)) any {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			read(r)
			next.ServeHTTP(w, r)
		})
	}
}

func readAll(r *http.Request)   { _, _ = io.Copy(io.Discard, r.Body) }
func readStart(r *http.Request) { _, _ = io.CopyN(io.Discard, r.Body, 6) }

func readParts(r *http.Request) {
	if reader, err := r.MultipartReader(); err == nil {
		_, _ = reader.NextPart()
		return
	}
	readAll(r)
}

func readWrapped(r *http.Request) {
	r.Body = http.MaxBytesReader(nil, r.Body, 10<<20)
	readAll(r)
}

func putAllBack(r *http.Request) {
	data, _ := io.ReadAll(r.Body)
	r.Body = io.NopCloser(bytes.NewReader(data))
}

func putStartBack(r *http.Request) {
	var start bytes.Buffer
	_, _ = io.CopyN(&start, r.Body, 6)
	r.Body = io.NopCloser(io.MultiReader(&start, r.Body))
}

// eachBody calls try with each kind of body, which send posts with the given first word.
func eachBody(t *testing.T, reader any, try func(t *testing.T, s shop, send func(word string) *mvctest.Response)) {
	t.Helper()
	for name, body := range map[string]func(string) mvctest.Option{
		"text":      func(word string) mvctest.Option { return mvctest.Body("text/plain", word+" and the rest") },
		"large":     func(word string) mvctest.Option { return mvctest.Body("text/plain", word+strings.Repeat(".", 2<<20)) },
		"form":      func(word string) mvctest.Option { return mvctest.Body(apptest.FormType, "a="+word+"&b=1") },
		"multipart": func(word string) mvctest.Option { return parts("B", apptest.Part(`name="a"`, word)) },
	} {
		for _, framing := range [][]mvctest.Option{nil, {apptest.Chunked}} {
			t.Run(fmt.Sprint(name, ", chunked: ", framing != nil), func(t *testing.T) {
				s := newShop(t, nil, reader)
				try(t, s, func(word string) *mvctest.Response {
					return s.With(key("k")).Post("/raw", append([]mvctest.Option{body(word)}, framing...)...)
				})
			})
		}
	}
}

func TestConsumedBodyIsAnError(t *testing.T) {
	for name, reader := range map[string]any{
		"all":             inInterceptor(readAll),
		"its start":       inInterceptor(readStart),
		"its parts":       inInterceptor(readParts),
		"through another": inInterceptor(readWrapped),
		"by a filter":     inFilter(readAll),
	} {
		t.Run(name, func(t *testing.T) {
			eachBody(t, reader, func(t *testing.T, s shop, send func(string) *mvctest.Response) {
				send("one").WantStatus(500)
				s.log.Want(t, "has read the request's body and not put it back")
				s.Post("/sized/0").WantBody("1")
			})
		})
	}
}

func TestBodyThatIsPutBackIsCompared(t *testing.T) {
	for name, reader := range map[string]any{
		"all":                   inInterceptor(putAllBack),
		"its start":             inInterceptor(putStartBack),
		"all, by a filter":      inFilter(putAllBack),
		"its start by a filter": inFilter(putStartBack),
		"PeekBody":              preHandle(func(x *mvc.Exchange) error { _, _, err := mvc.PeekBody(x, 100); return err }),
	} {
		t.Run(name, func(t *testing.T) {
			eachBody(t, reader, func(_ *testing.T, _ shop, send func(string) *mvctest.Response) {
				send("one").WantStatus(200)
				send("one").WantHeader("Idempotent-Replayed", "true")
				send("two").WantStatus(422)
			})
		})
	}
}

func TestOddFormThatAnInterceptorHasParsed(t *testing.T) {
	s := newShop(t, nil, readers["FormValue"])
	s.Post("/form", key("no pairs"), mvctest.Body(apptest.FormType, "&&")).WantStatus(200)
	s.Post("/form", key("no parts"), parts("B")).WantStatus(200)
	s.Post("/form", key("broken"), mvctest.Body(apptest.PartsType, "--B\r\nbroken")).WantStatus(400)
}
