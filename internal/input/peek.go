package input

import (
	"bytes"
	"cmp"
	"errors"
	"net/http"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/web"
)

// Peek returns the whole body if it has at most size bytes, and leaves it for the handler
// either way. It fails for a body that is known to be past the limit of the request's route,
// and for one that user code has consumed, since what is left of it would pass for the whole.
func Peek(f *frame.Frame, size int64) (data []byte, fits bool, err error) {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	limit, tooLarge := BodyLimit(f, f.Endpoint()), bodyTooLarge
	if hasMultipartType(f.R) {
		limit, tooLarge = uploadLimit(f, f.Endpoint()), upload.BodyTooLarge
	}
	if max(f.R.ContentLength, recordedLength(f)) > limit {
		return nil, false, tooLarge(limit)
	}
	size = min(max(size, 0), limit)
	if IsForm(f) {
		if text, parsed := parsedForm(f); parsed {
			return []byte(text), true, nil
		}
	}
	wasRead := userHasRead(f)
	data, err = wholeBody(f, size)
	if err == nil && isConsumed(f, data, wasRead) {
		return nil, false, consumedError(f)
	}
	switch {
	case !isTooLarge(err):
		return data, err == nil, err
	case size == limit:
		return nil, false, tooLarge(limit)
	case f.Body().Consumed:
		return nil, false, cmp.Or(checkOverrun(f), consumedError(f))
	default:
		return nil, false, checkOverrun(f)
	}
}

func isTooLarge(err error) bool {
	p, ok := errors.AsType[*web.Problem](err)
	return ok && p.Status == http.StatusRequestEntityTooLarge
}

// noteConsumed records that user code has read from the body, if the request still has the
// reader that it was given. One that it has replaced is taken to hold what was read.
func noteConsumed(f *frame.Frame) {
	b := f.Body()
	if b.Read || b.Consumed {
		return
	}
	switch source := unlimitedBody(f).(type) {
	case *recordingBody:
		b.Consumed = len(bytes.Trim(source.seen, "&")) > 0 // a form without pairs has lost nothing
	case *cappedBody:
		b.Consumed = source.read > 0
	default:
		b.Consumed = b.Limited != nil && f.R.Body == b.Limited && userHasRead(f)
	}
}

func userHasRead(f *frame.Frame) bool {
	watched, ok := f.Body().Watched.(*watchedBody)
	return ok && watched.begun.Load()
}

// isConsumed reports whether data is only what user code has left of the body. Where it
// read through a reader of its own, that shows only if nothing is left.
func isConsumed(f *frame.Frame, data []byte, wasRead bool) bool {
	b := f.Body()
	if b.Consumed || len(data) > 0 {
		return b.Consumed
	}
	mayBeEmpty := f.R.Header["Content-Encoding"] != nil || (IsForm(f) && f.R.PostForm != nil)
	return !mayBeEmpty && (f.R.ContentLength > 0 || wasRead)
}

var errConsumed = errors.New("mvc: a filter or an interceptor has read the request's body and not put it back, " +
	"so it cannot be bound, checked or compared; read it there with mvc.PeekBody")

// consumedError is the error of a body that is no longer whole.
func consumedError(f *frame.Frame) error {
	if uploads := f.Lazy().Uploads; uploads != nil && uploads.Err != nil {
		return uploads.Err
	}
	return blameForConsuming(f)
}

// blameForConsuming is the client's error if ParseMultipartForm gave up on the body, and else the application's.
func blameForConsuming(f *frame.Frame) error {
	if IsMultipart(f) && f.R.PostForm != nil && f.R.MultipartForm == nil {
		return binding.BadRequest("The multipart form cannot be read.")
	}
	return errConsumed
}
