package input

import (
	"bytes"
	"io"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/plan"
)

// peekBytes is how much of a multipart form is held in memory in the search for one key.
const peekBytes = 1 << 20

// ConditionParam is Param for a route's params condition, which also sees a
// multipart form. No guard has run yet, so it parses the whole form only if
// the key is not at its start.
func ConditionParam(f *frame.Frame, key string, e *plan.Endpoint) (value string, present bool, err error) {
	value, present, err = Param(f, key, e)
	if present || err != nil || httpx.IsGetOrHead(f.R.Method) || !IsMultipart(f) {
		return value, present, err
	}
	if value, found := peek(f, key, e); found {
		return value, true, nil
	}
	limits := uploadLimits(f, e)
	limits.KeepsUnchecked = true
	form, err := multipartWithin(f, e, limits)
	value, present = form.First(key)
	return value, present, err
}

// peekedBody is a multipart body whose start has been searched and put back.
type peekedBody struct{ rewoundBody }

// peek searches the start of a multipart form for key, and puts back what it has
// read. It leaves every error for Multipart to find.
func peek(f *frame.Frame, key string, e *plan.Endpoint) (value string, found bool) {
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	lazy, limit := f.Lazy(), uploadLimit(f, e)
	noteConsumed(f)
	usedUp := lazy.Uploads != nil || f.Body().Read || f.Body().Consumed || f.R.MultipartForm != nil
	if usedUp || !httpx.HasBody(f.R) || f.R.ContentLength > limit || checkOverrun(f) != nil {
		return "", false
	}
	source := unlimitedBody(f)
	var seen bytes.Buffer
	start := io.TeeReader(io.LimitReader(source, min(limit, peekBytes)), &seen)
	value, isFile, found := upload.Find(start, httpx.FirstValue(f.R.Header, "Content-Type"), key)
	f.R.Body = &peekedBody{rewind(seen.Bytes(), source)}
	renewUserBody(f)
	if isFile {
		value = urlencoded.UploadPlaceholder
	}
	return value, found
}

// Peeked reports whether a params condition has read only the start of a multipart form.
func Peeked(f *frame.Frame) bool {
	lazy := f.PeekLazy()
	if lazy == nil {
		return false
	}
	f.BodyLock.Lock()
	defer f.BodyLock.Unlock()
	_, ok := unlimitedBody(f).(*peekedBody)
	return ok && lazy.Uploads == nil
}
