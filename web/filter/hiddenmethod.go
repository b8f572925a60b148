package filter

import (
	"bufio"
	"errors"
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
	return func(next http.Handler) http.Handler { return &hiddenMethod{link: link{next}, limit: defaultLookAhead} }
}

type hiddenMethod struct {
	link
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

// defaultLookAhead bounds what is held for a request that nobody has yet routed
// or authenticated. It is the default of Config.MaxBodyBytes.
const defaultLookAhead = 10 << 20

var errTooFar = errors.New("filter: too far into the body")

// lookAhead returns a reader of the first limit bytes of r's body. It replaces
// r.Body with one that replays what that reader has read, including its error.
func lookAhead(r *http.Request, limit int64) io.Reader {
	body := &replayed{ReadCloser: r.Body}
	r.Body = body
	return recordingReader{body, limit}
}

// replayed is a request body that first returns the bytes and the error that a
// recordingReader has read from it.
type replayed struct {
	io.ReadCloser
	seen []byte
	err  error
}

func (b *replayed) Read(p []byte) (int, error) {
	if len(b.seen) > 0 {
		n := copy(p, b.seen)
		b.seen = b.seen[n:]
		if len(b.seen) == 0 {
			b.seen = nil
		}
		return n, nil
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.ReadCloser.Read(p)
}

// recordingReader reads up to limit bytes of a body and keeps them for replay.
type recordingReader struct {
	body  *replayed
	limit int64
}

func (r recordingReader) Read(p []byte) (n int, err error) {
	b := r.body
	if b.err != nil {
		return 0, b.err
	}
	left := r.limit - int64(len(b.seen))
	if left < 0 {
		return 0, errTooFar
	}
	if left < int64(len(p)) {
		p = p[:left+1] // one byte more shows whether the body ends just at the bound
	}
	n, b.err = b.ReadCloser.Read(p)
	b.seen = append(b.seen, p[:n]...)
	return n, b.err
}
