package openapi

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/describe"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx"
)

// Endpoint returns a component that serves the [Document] of its application to
// GET requests for path. The document is made once, by mvc.New, which reports
// its mistakes. It is a route like that of mvc.Handle: interceptors apply to it,
// and mvc.Tagged gives it tags.
func Endpoint(path string, info Info) mvc.Component {
	u := &component.URL{Pattern: "GET " + path, Handler: &endpoint{Handler: http.NotFoundHandler(), info: info}}
	u.Site = diag.Caller(fmt.Sprintf("openapi.Endpoint(%q)", path))
	if !strings.HasPrefix(path, "/") {
		u.Refuse("the path does not begin with a slash; write one such as /openapi.json, without a method")
	}
	return u
}

// endpoint is the route's placeholder handler until start-up has finished and ReadOutline replaces it.
type endpoint struct {
	http.Handler
	info Info
}

func (e *endpoint) ReadOutline(app *describe.App, warnings *diag.List) (http.Handler, error) {
	document, err := buildDocument(app, e.info, warnings)
	sum := sha256.Sum256(document)
	etag := fmt.Sprintf(`"%x"`, sum[:16])
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Type", "application/json")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-cache")
		h.Set("ETag", etag)
		asked := &http.Request{Method: r.Method, Header: httpx.WithByteRanges(r.Header)}
		http.ServeContent(w, asked, "", time.Time{}, bytes.NewReader(document))
	}), err
}
