package mvctest_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"testing"

	"github.com/mvc/mvc/mvctest"
)

// listParts responds with a line for each part, as mime/multipart reads it.
func listParts(w http.ResponseWriter, r *http.Request) {
	parts, err := r.MultipartReader()
	for err == nil {
		part, next := parts.NextPart()
		if err = next; err == nil {
			content, _ := io.ReadAll(part)
			fmt.Fprintf(w, "%s|%s|%q\n", part.Header.Get("Content-Disposition"), part.Header.Get("Content-Type"), content) //nolint:gosec // read by the test alone
		}
	}
	if err != io.EOF {
		http.Error(w, err.Error(), http.StatusBadRequest)
	}
}

func TestMultipart(t *testing.T) {
	c := mvctest.New(t, http.HandlerFunc(listParts))
	form := mvctest.Multipart(url.Values{"tag": {"b", "a"}, "name": {"Rex"}},
		mvctest.File{Field: "photo", Name: "\"개\"\n.png", ContentType: "image/png", Content: "\x89PNG\r\n"},
		mvctest.File{Field: "chart"})
	for range 2 {
		c.Post("/", form).WantStatus(200).WantBody(`form-data; name="name"||"Rex"
form-data; name="tag"||"b"
form-data; name="tag"||"a"
form-data; name="photo"; filename="%22개%22%0A.png"|image/png|"\x89PNG\r\n"
form-data; name="chart"; filename=""|application/octet-stream|""
`)
	}
	c.Post("/", mvctest.Multipart(nil)).WantStatus(200).WantBody("")
}
