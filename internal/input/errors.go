package input

import (
	"errors"
	"net/http"
	"os"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/web"
)

// bodyTooLarge is the error of a body that is past its limit.
func bodyTooLarge(limit int64) *web.Problem {
	return binding.TooLarge("The body is larger than the limit of %d bytes (Config.MaxBodyBytes, or the route's maxBody).", limit)
}

// readFailure is the error of a body that could not be read to its end.
func readFailure(err error) *web.Problem {
	if refusal := inflight.Refusal(err); refusal != nil {
		return refusal
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return bodyTooLarge(tooLarge.Limit)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return &web.Problem{Status: http.StatusRequestTimeout, Detail: "The body did not arrive in time."}
	}
	return binding.BadRequest("The body is cut short or could not be read.")
}

// ReadFailure returns the problem for an error that user code got from the body.
// The message names the limit that applied, which depends on the body's type.
func ReadFailure(f *frame.Frame, err error) *web.Problem {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok && hasMultipartType(f.R) {
		return upload.BodyTooLarge(tooLarge.Limit)
	}
	return readFailure(err)
}

// Unsupported is the error of a body whose media type is none of those accepted.
func Unsupported(f *frame.Frame, accepted []mediatype.Type) *web.Problem {
	p := &web.Problem{Status: http.StatusUnsupportedMediaType, Detail: "The body's Content-Type is not supported here."}
	if len(accepted) > 0 {
		list := mediatype.Join(accepted)
		p.Detail = "The body's Content-Type must be one of: " + list + "."
		p.Header = http.Header{"Accept": {list}}
		if f.R.Method == http.MethodPatch {
			p.Header.Set("Accept-Patch", list)
		}
	}
	return p
}
