package filter

import (
	"bufio"
	"io"
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/web"
)

// HiddenMethod returns a filter that lets an HTML form, which can only GET or
// POST, reach a PUT, PATCH or DELETE route:
//
//	<form method="post" action="/pets/7">
//		<input type="hidden" name="_method" value="delete">
//
// It acts on a POST only, and takes the first _method of the query, else of a
// urlencoded body, or of a multipart body before its first file. Any other value
// than those three, in whatever case, leaves the request a POST. It holds the body
// in memory up to the field, so put that first in the form. It searches as far as
// Config.MaxBodyBytes, and outside an application 10 MiB. A multipart form whose
// _method comes later than that, or after a file, is 400 when it is bound.
//
// The handler gets the whole body, on a copy of the request. The caller's
// request keeps its method, and gets the Pattern that matched.
func HiddenMethod() web.Filter {
	return func(next http.Handler) http.Handler { return &hiddenMethod{next: next, limit: defaultLookAhead} }
}

type hiddenMethod struct {
	next  http.Handler
	limit int64
}

// SearchUpTo is how mvc.New tells the filter the application's limit of a body.
func (h *hiddenMethod) SearchUpTo(bytes int64) { h.limit = bytes }

func (h *hiddenMethod) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPost {
		h.next.ServeHTTP(w, r)
		return
	}
	inner := *r
	inner.Method = httpx.HiddenMethod(askedMethod(&inner, h.limit))
	serveCopy(h.next, w, r, &inner)
}

// askedMethod returns the field's value, and leaves r with a whole body. A body
// that is malformed is for the handler to refuse.
func askedMethod(r *http.Request, limit int64) string {
	if value, ok := (urlencoded.Text{Raw: r.URL.RawQuery}).First(httpx.HiddenMethodField); ok {
		return value
	}
	// An earlier filter that parsed the form has used the body up.
	if len(r.PostForm) > 0 || r.Body == nil || r.Body == http.NoBody {
		return r.PostForm.Get(httpx.HiddenMethodField)
	}
	contentType := r.Header.Get("Content-Type")
	mediaType, _, _ := strings.Cut(contentType, ";")
	switch strings.ToLower(strings.TrimSpace(mediaType)) {
	case "application/x-www-form-urlencoded":
		return inPairs(lookAhead(r, limit))
	case "multipart/form-data":
		return inParts(lookAhead(r, limit), contentType)
	default:
		return ""
	}
}

func inPairs(body io.Reader) string {
	for in := bufio.NewReader(body); ; {
		pair, err := in.ReadString('&')
		if err != nil && err != io.EOF {
			return "" // the pair may be only the start of one
		}
		if value, ok := (urlencoded.Text{Raw: pair}).First(httpx.HiddenMethodField); ok || err != nil {
			return value
		}
	}
}

func inParts(body io.Reader, contentType string) string {
	parts, err := upload.NewReader(body, contentType)
	if err != nil {
		return ""
	}
	for {
		part, err := parts.Next()
		if err != nil || part.IsFile() {
			return ""
		}
		if part.Name() == httpx.HiddenMethodField {
			value, err := io.ReadAll(part)
			if err != nil {
				return ""
			}
			return string(value)
		}
	}
}
