package plan

import (
	"bytes"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// body is what is known of the request's body.
type body struct {
	read bool
	data []byte // never pooled, as converters and advice get it
	err  error

	form    urlencoded.Text
	hasForm bool
	budget  budget

	// limited is the reader that user code was given, and source what it reads.
	limited, source io.ReadCloser
	watched         *watchedBody
	// inherited is a form that was parsed before the dispatcher, whose files are not ours to remove.
	inherited *multipart.Form
}

// firstRead bounds what is allocated before any of a body has arrived.
const firstRead = 4 << 10

// BodyLimit returns the limit of h's bodies. h may be nil.
func (f *Frame) BodyLimit(h *Endpoint) int64 {
	if h != nil && h.MaxBody > 0 {
		return h.MaxBody
	}
	return f.App.Limits.BodyBytes
}

// HasBody reports whether the request may have a body.
func (f *Frame) HasBody() bool { return f.R.Body != nil && f.R.Body != http.NoBody }

// ContentType returns the request's media type, and whether it is well-formed.
// Without one it is application/octet-stream.
func (f *Frame) ContentType() (mediatype.Type, bool) {
	text := First(f.R.Header, "Content-Type")
	if text == "" {
		return mediatype.Bytes, true
	}
	t, ok := mediatype.Parse(text)
	return t, ok && t.Concrete()
}

// Body returns the whole body, which it reads on the first call. One that is
// past the limit is left unread, so that no later reader finds only its end.
func (f *Frame) Body(limit int64) ([]byte, error) {
	b := &f.extra().body
	if !b.read && f.HasBody() {
		if f.R.ContentLength > limit {
			return nil, bodyTooLarge(limit)
		}
		if err := f.overrun(); err != nil {
			return nil, err
		}
		source := f.unlimitedBody()
		if r, ok := source.(*recorded); ok {
			source = r.ReadCloser // no second copy is needed
		}
		data, err := readAll(source, f.R.ContentLength, limit)
		if b.read = int64(len(data)) <= limit; b.read {
			b.data, b.err = data, err
		} else {
			f.R.Body = resumed{io.MultiReader(bytes.NewReader(data), source), source}
		}
		if f.prepared {
			f.prepareBody()
		}
	}
	if !b.read && f.HasBody() || int64(len(b.data)) > limit {
		return nil, bodyTooLarge(limit)
	}
	return b.data, b.err
}

// resumed is a body whose first bytes have been put back.
type resumed struct {
	io.Reader
	io.Closer
}

// overrun returns the error that user code met if it read past the limit. What
// it left is the end of a body, and must not be taken for a whole one.
func (f *Frame) overrun() error {
	if limited := f.extra().body.limited; limited != nil {
		_, err := limited.Read(nil) // which repeats the last error
		if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
			return bodyTooLarge(tooLarge.Limit)
		}
	}
	return nil
}

// IsEmpty reports whether the request has no body, and leaves it to be read.
func (f *Frame) IsEmpty() bool {
	data, err := f.Body(0)
	return len(data) == 0 && err == nil
}

// KnownEmpty is IsEmpty as far as it can be told without reading.
func (f *Frame) KnownEmpty() bool {
	if f.R.ContentLength >= 0 || !f.HasBody() {
		return f.R.ContentLength <= 0
	}
	return f.more != nil && f.more.body.read && len(f.more.body.data) == 0 && f.more.body.err == nil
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

// unlimitedBody returns the request's body without the limit that prepareBody put on it.
func (f *Frame) unlimitedBody() io.ReadCloser {
	if b := &f.extra().body; b.limited != nil && f.R.Body == b.limited {
		return b.source
	}
	return f.R.Body
}

// prepareBody gives user code a body that is limited, and whole even if the
// framework has read it. The limit changes when the request is mapped.
func (f *Frame) prepareBody() {
	if f.HasBody() {
		f.limitBody(f.Endpoint())
	}
}

func (f *Frame) limitBody(h *Endpoint) {
	b := &f.extra().body
	if b.limited == nil {
		b.inherited = f.R.MultipartForm
	}
	b.source = f.unlimitedBody()
	if b.read && b.err == nil {
		b.source = io.NopCloser(bytes.NewReader(b.data))
	} else {
		b.source = f.Recorded(b.source)
	}
	limit := f.BodyLimit(h)
	if t, _ := f.ContentType(); mediatype.Multipart.Includes(t) {
		limit = f.UploadLimit(h)
	}
	b.watched = &watchedBody{ReadCloser: b.source}
	b.limited = http.MaxBytesReader(f.W, b.watched, limit)
	f.R.Body = b.limited
}

// UploadLimit returns the limit of h's multipart bodies. h may be nil.
func (f *Frame) UploadLimit(h *Endpoint) int64 {
	if h != nil && h.MaxBody > 0 {
		return h.MaxBody
	}
	return f.App.Limits.UploadBytes
}
