package upload_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// before returns the two kinds of component that call read ahead of the handler.
func before(read func(*http.Request)) map[string]any {
	return map[string]any{
		"interceptor": preHandle(func(x *mvc.Exchange) (bool, error) {
			read(x.Request())
			return true, nil
		}),
		"filter": func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				read(r)
				next.ServeHTTP(w, r)
			})
		},
	}
}

func callFormValue(r *http.Request) { _ = r.FormValue("token") }

var lengths = map[string]mvctest.Option{"with a length": func(*http.Request) {}, "chunked": apptest.Chunked}

func TestTheRestOfAFormDoesNotPassForTheWhole(t *testing.T) {
	// mime/multipart gives up at the control character, and FormValue hides that.
	sent := body(apptest.Part("name=title", "abc"),
		apptest.Part("name=cover; filename=\"a\x01\"", strings.Repeat("line\n", 2000)),
		apptest.Part("name=photos; filename=b", "BB"))
	readStart := func(r *http.Request) { _, _ = io.CopyN(io.Discard, r.Body, 1000) }
	for want, read := range map[int]func(*http.Request){400: callFormValue, 500: readStart} {
		for kind, component := range before(read) {
			for name, length := range lengths {
				res := apptest.Client(t, spilling(t), &albums{}, component).Post("/", mvctest.Body(formType, sent), length)
				if res.Status != want {
					t.Errorf("%s, %s: got %d %s, want %d", kind, name, res.Status, res.Body, want)
				}
			}
		}
	}
}

func TestABodyThatIsPutBackAfterMultipartReaderIsBound(t *testing.T) {
	scan := func(r *http.Request) {
		sent, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(sent))
		if _, err := r.MultipartReader(); err != nil {
			t.Error(err)
		}
	}
	for _, component := range before(scan) {
		apptest.Client(t, spilling(t), &albums{}, component).
			Post("/", mvctest.Multipart(url.Values{"title": {"abc"}}, cover)).WantBody("POST abc cover<c.png>pixels")
	}
}

func TestAStreamedFormBindsAsEmpty(t *testing.T) {
	stream := func(r *http.Request) {
		if parts, err := r.MultipartReader(); err == nil {
			_, _ = parts.NextPart()
		}
	}
	for _, component := range before(stream) {
		apptest.Client(t, spilling(t), &albums{}, component).Post("/", mvctest.Multipart(nil, cover)).WantBody("POST ")
	}
}

func TestMaxBodyHoldsForAFormThatAFilterParsed(t *testing.T) {
	c := apptest.Client(t, spilling(t), &albums{}, before(callFormValue)["filter"])
	long := strings.Repeat("x", 301)
	for _, length := range lengths {
		c.Post("/small", mvctest.Multipart(nil, cover), length).WantBody("POST  cover<c.png>pixels")
		c.Post("/small", mvctest.Multipart(nil, mvctest.File{Field: "cover", Name: "c", Content: long}), length).WantStatus(413)
		c.Post("/small", mvctest.Form(url.Values{"other": {long[:294]}}), length).WantStatus(200)
		c.Post("/small", mvctest.Form(url.Values{"other": {long[:295]}}), length).WantStatus(413)
	}
}

type sizedAlbums struct {
	mvc.RestController

	_ mvc.Post `path:"/{size}" handler:"Save" maxBody:"1000"`
	_ mvc.Post `path:"/plain" handler:"Save"`
	_ mvc.Post `path:"/plain" handler:"Save" params:"large" maxBody:"1MiB"`
	_ mvc.Post `path:"/small" handler:"Save" params:"large" maxBody:"1MiB"`
}

func (*sizedAlbums) Save(album) {}

func TestLimitsHoldForAFormThatWasParsedForAnotherRoute(t *testing.T) {
	cfg := spilling(t)
	cfg.MaxBodyBytes = 1000
	c := apptest.Client(t, cfg, &sizedAlbums{})
	long := strings.Repeat("x", 1001)
	file := mvctest.File{Field: "cover", Name: "c", Content: long}
	for _, length := range lengths {
		c.Post("/small", mvctest.Multipart(url.Values{"large": {"1"}}, file), length).WantStatus(204)
		c.Post("/small", mvctest.Multipart(nil, cover), length).WantStatus(204)
		c.Post("/small", mvctest.Multipart(nil, file), length).WantStatus(413)
		c.Post("/plain", mvctest.Multipart(url.Values{"other": {long[1:]}}, file), length).WantStatus(204)
		c.Post("/plain", mvctest.Multipart(url.Values{"other": {long}}), length).WantStatus(413)
	}
	wantEmpty(t, cfg.UploadDir)
}

func TestACompressedFormIsRefused(t *testing.T) {
	sent := body(apptest.Part("name=title", "abc"), apptest.Part("name=cover; filename=c", "pixels"))
	c := apptest.Client(t, spilling(t), &albums{})
	coding := mvctest.Header("Content-Encoding", "gzip")
	for _, level := range []int{gzip.NoCompression, gzip.DefaultCompression} {
		var packed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&packed, level)
		_, _ = io.WriteString(w, sent)
		_ = w.Close()
		c.Post("/", mvctest.Body(formType, packed.String()), coding).WantStatus(415)
	}
	// A filter may inflate the body and leave the header.
	c.Post("/", mvctest.Body(formType, sent), coding).WantBody("POST abc cover<c>pixels")
}
