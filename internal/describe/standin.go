package describe

import (
	"cmp"
	"io"
	"net/http"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
)

// standIn returns a request that the mappings judge as they would r, but whose
// body is a form without fields.
func standIn(r *http.Request) (*http.Request, *emptyForm) {
	body := new(emptyForm)
	if t, _ := mediatype.Parse(r.Header.Get("Content-Type")); t.Main == "multipart" {
		body.text.Reset("--" + t.Param("boundary") + "--\r\n")
	}
	request := &http.Request{
		Method: cmp.Or(r.Method, http.MethodGet), URL: new(*r.URL), Host: r.Host, Header: r.Header.Clone(),
		Body: io.NopCloser(body), ContentLength: r.ContentLength,
	}
	switch {
	case r.ContentLength == 0:
		request.Body = http.NoBody
	case r.Header.Get("Content-Type") != "":
		request.ContentLength = -1 // unknown, so that the stand-in still counts as a body, and not as a truncated one
	}
	return request, body
}

// emptyForm is a body that notes whether it was read.
type emptyForm struct {
	text strings.Reader
	read bool
}

func (b *emptyForm) Read(p []byte) (int, error) {
	b.read = true
	return b.text.Read(p)
}

// discard is the writer of a request that gets no response.
type discard struct{ header http.Header }

func (d discard) Header() http.Header       { return d.header }
func (discard) Write(p []byte) (int, error) { return len(p), nil }
func (discard) WriteHeader(int)             {}

// formatRequest formats the method and the path in printable ASCII, without the
// query and the segments' parameters, where a token or a session's id may be.
func formatRequest(r *http.Request) string {
	const maxLength = 200
	method := httpx.Clip(r.Method, maxLength)
	if !mediatype.IsToken(r.Method) {
		method = strconv.QuoteToASCII(method)
	}
	segments := strings.Split(r.URL.EscapedPath(), "/")
	for i, segment := range segments {
		segments[i], _, _ = strings.Cut(segment, ";")
	}
	return method + " " + cmp.Or(httpx.Clip(strings.Join(segments, "/"), maxLength), "/")
}
