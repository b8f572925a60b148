package mapping

import (
	"errors"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/sessions"
)

// UnlessUnmodified wraps handle in a check of source's LastModified: a client
// whose copy is still current gets 304, and the handler is not called.
func UnlessUnmodified(source plan.LastModifier, handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		if !httpx.IsGetOrHead(f.R.Method) || isOneOff(f) {
			return handle(f)
		}
		modified := source.LastModified(f.Exchange())
		if modified.IsZero() {
			return handle(f)
		}
		// Entity tags outrank dates, and only the handler's result has one.
		tagged := f.R.Header["If-Match"] != nil || f.R.Header["If-None-Match"] != nil
		switch err := f.App.Renderer.CheckPreconditions(f, "", modified); {
		case err == nil || tagged:
			return handle(f)
		case errors.Is(err, frame.ErrNotModified):
			f.App.Renderer.NotModified(f)
			return frame.ErrResponded
		default:
			return err
		}
	}
}

// isOneOff reports whether the response differs from the resource that the client
// has cached: it is the page of a failure, or a flash is waiting to be shown on it.
func isOneOff(f *frame.Frame) bool {
	return sessions.HasMarker(f) || f.Err != nil || f.Dispatch().Status >= http.StatusMultipleChoices
}
