package input

import (
	"bytes"
	"io"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
)

// firstRead bounds what is allocated before any of a body has arrived.
const firstRead = 4 << 10

// BodyLimit returns the limit of h's bodies. h may be nil.
func BodyLimit(f *frame.Frame, h *plan.Endpoint) int64 {
	if h != nil && h.MaxBody > 0 {
		return h.MaxBody
	}
	return f.App.Limits.BodyBytes
}

// HasBody reports whether the request may have a body.
func HasBody(f *frame.Frame) bool { return f.R.Body != nil && f.R.Body != http.NoBody }

// ContentType returns the request's media type, and whether it is well-formed.
// Without one it is application/octet-stream.
func ContentType(f *frame.Frame) (mediatype.Type, bool) {
	text := httpx.FirstValue(f.R.Header, "Content-Type")
	if text == "" {
		return mediatype.Bytes, true
	}
	t, ok := mediatype.Parse(text)
	return t, ok && t.Concrete()
}

// Body returns the whole body, which it reads on the first call. One that is
// past the limit is left unread, so that no later reader finds only its end.
func Body(f *frame.Frame, limit int64) ([]byte, error) {
	b := &f.Lazy().Body
	if !b.Read && HasBody(f) {
		if f.R.ContentLength > limit {
			return nil, bodyTooLarge(limit)
		}
		if err := overrun(f); err != nil {
			return nil, err
		}
		source := unlimitedBody(f)
		if r, ok := source.(*recorded); ok {
			source = r.ReadCloser // no second copy is needed
		}
		data, err := readAll(source, f.R.ContentLength, limit)
		if b.Read = int64(len(data)) <= limit; b.Read {
			b.Data, b.Err = data, err
		} else {
			f.R.Body = resumed{io.MultiReader(bytes.NewReader(data), source), source}
		}
		if f.Prepared {
			prepareBody(f)
		}
	}
	if !b.Read && HasBody(f) || int64(len(b.Data)) > limit {
		return nil, bodyTooLarge(limit)
	}
	return b.Data, b.Err
}

// resumed is a body whose first bytes have been put back.
type resumed struct {
	io.Reader
	io.Closer
}

// IsEmpty reports whether the request has no body, and leaves it to be read.
func IsEmpty(f *frame.Frame) bool {
	data, err := Body(f, 0)
	return len(data) == 0 && err == nil
}

// KnownEmpty is IsEmpty as far as it can be told without reading.
func KnownEmpty(f *frame.Frame) bool {
	if f.R.ContentLength >= 0 || !HasBody(f) {
		return f.R.ContentLength <= 0
	}
	return f.PeekLazy() != nil && f.PeekLazy().Body.Read && len(f.PeekLazy().Body.Data) == 0 && f.PeekLazy().Body.Err == nil
}

// readAll reads to the end, or to one byte past the limit.
func readAll(r io.Reader, declared, limit int64) ([]byte, error) {
	size := int64(512)
	if declared > 0 {
		size = min(declared+1, firstRead) // one more, to see the end without growing
	}
	data := make([]byte, 0, size)
	for {
		if len(data) == cap(data) {
			more := int64(len(data))
			if left := declared - more; left >= 0 {
				more = min(more, left+1)
			}
			data = slices.Grow(data, int(more))
		}
		room := data[len(data):cap(data)]
		if left := limit - int64(len(data)); left < int64(len(room)) {
			room = room[:left+1]
		}
		n, err := r.Read(room)
		switch data = data[:len(data)+n]; {
		case int64(len(data)) > limit, err == io.EOF:
			return data, nil
		case err != nil:
			return nil, readFailure(err)
		}
	}
}

// UploadLimit returns the limit of h's multipart bodies. h may be nil.
func UploadLimit(f *frame.Frame, h *plan.Endpoint) int64 {
	if h != nil && h.MaxBody > 0 {
		return h.MaxBody
	}
	return f.App.Limits.UploadBytes
}
