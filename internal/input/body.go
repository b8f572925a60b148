package input

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// HasBody reports whether the request may have a body.
func HasBody(f *frame.Frame) bool {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	return httpx.HasBody(f.R)
}

// ContentType returns the request's media type, and whether it is well-formed.
// Without one it is application/octet-stream.
func ContentType(f *frame.Frame) (mediatype.Type, bool) { return contentTypeOf(f.R) }

func contentTypeOf(r *http.Request) (mediatype.Type, bool) {
	text := httpx.FirstValue(r.Header, "Content-Type")
	if text == "" {
		return mediatype.Bytes, true
	}
	t, ok := mediatype.Parse(text)
	return t, ok && t.Concrete()
}

// BodyLimit returns the largest body that e takes. e may be nil.
func BodyLimit(f *frame.Frame, e *plan.Endpoint) int64 {
	if e != nil && e.MaxBody > 0 {
		return e.MaxBody
	}
	return f.App.Limits.BodyBytes
}

// uploadLimit is BodyLimit for a multipart body.
func uploadLimit(f *frame.Frame, e *plan.Endpoint) int64 {
	if e != nil && e.MaxBody > 0 {
		return e.MaxBody
	}
	return f.App.Limits.UploadBytes
}

// Body returns the whole body, which it reads on the first call. A body over the
// limit is left unread, so that a later reader with a higher limit gets all of it.
func Body(f *frame.Frame, limit int64) ([]byte, error) {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	return wholeBody(f, limit)
}

// wholeBody is Body for a caller that holds the BodyLock.
func wholeBody(f *frame.Frame, limit int64) ([]byte, error) {
	b := f.Body()
	if !b.Read && httpx.HasBody(f.R) {
		if err := readBody(f, limit); err != nil {
			return nil, err
		}
	}
	if int64(len(b.Data)) > limit { // it was read under a higher limit
		return nil, bodyTooLarge(limit)
	}
	return b.Data, b.Err
}

// readBody reads the body into the frame, or fails because it is too large.
func readBody(f *frame.Frame, limit int64) error {
	noteConsumed(f)
	if f.R.ContentLength > limit {
		return bodyTooLarge(limit)
	}
	if err := checkOverrun(f); err != nil {
		return err
	}
	if f.R.ContentLength > inflight.Small {
		if err := shareOf(f, nil).Expect(f.R.ContentLength); err != nil {
			return err
		}
	}
	source := unlimitedBody(f)
	if r, ok := source.(*recordingBody); ok {
		source = r.ReadCloser // the frame is about to have a copy anyway
	}
	data, err := readAll(f, source, limit)
	fits := int64(len(data)) <= limit
	if fits {
		b := f.Body()
		b.Read, b.Data, b.Err = true, data, err
	} else {
		f.R.Body = rewind(data, source)
	}
	renewUserBody(f)
	if !fits {
		return bodyTooLarge(limit)
	}
	return nil
}

// rewoundBody is a body whose first bytes have been read and put back.
type rewoundBody struct {
	io.Reader
	io.Closer
}

// rewind puts read back in front of the rest of its body.
func rewind(read []byte, rest io.ReadCloser) rewoundBody {
	return rewoundBody{io.MultiReader(bytes.NewReader(read), rest), rest}
}

// renewUserBody lets user code that has the request still read the body, after the framework has read from it.
func renewUserBody(f *frame.Frame) {
	if f.UserRequest != nil {
		limitBody(f, f.UserRequest, f.Endpoint())
	}
}

// firstRead bounds what is allocated before any of a body has arrived, whatever
// its Content-Length claims.
const firstRead = 4 << 10

// readAll reads to the end, or to one byte past the limit.
func readAll(f *frame.Frame, r io.Reader, limit int64) ([]byte, error) {
	declared := f.R.ContentLength
	size := int64(512)
	if declared > 0 {
		size = min(declared+1, firstRead) // one byte more, to see the end without growing
	}
	data := make([]byte, 0, size)
	for len(data) < cap(data) {
		n, err := r.Read(roomIn(data, limit-int64(len(data))))
		data = data[:len(data)+n]
		switch {
		case int64(len(data)) > limit, err == io.EOF:
			return data, nil
		case err != nil:
			return nil, readFailure(err)
		}
	}
	return readPieces(f, r, data, limit)
}

// IsEmpty reports whether the request has no body. It may read one byte to find
// out, which it puts back.
func IsEmpty(f *frame.Frame) bool {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	return isEmpty(f)
}

func isEmpty(f *frame.Frame) bool {
	data, err := wholeBody(f, 0)
	return len(data) == 0 && err == nil
}

// KnownEmpty reports whether the request is known to have no body, without reading.
func KnownEmpty(f *frame.Frame) bool {
	if f.R.ContentLength >= 0 || !HasBody(f) {
		return f.R.ContentLength <= 0
	}
	b := f.PeekBody()
	return b != nil && b.Read && len(b.Data) == 0 && b.Err == nil
}

// CheckEncoding refuses a textual body that is still compressed. The header
// alone does not show that: a filter may have inflated the body and left it.
func CheckEncoding(f *frame.Frame, data []byte) error {
	coding := httpx.FirstValue(f.R.Header, "Content-Encoding")
	if coding == "" || strings.EqualFold(coding, "identity") || utf8.Valid(data) {
		return nil
	}
	return &web.Problem{
		Status: http.StatusUnsupportedMediaType,
		Detail: "The body's Content-Encoding is not supported; send it uncompressed.",
		Header: http.Header{"Accept-Encoding": {"identity"}},
	}
}
