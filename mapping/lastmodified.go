package mapping

import (
	"errors"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/sessions"
)

// UnlessUnmodified returns handle, preceded by a question to source: a client
// whose copy is still current gets 304, and the handler is not called.
func UnlessUnmodified(source plan.LastModifier, handle frame.Step) frame.Step {
	return func(f *frame.Frame) error {
		if !f.Reads() || isOneOff(f) {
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

// isOneOff reports whether the answer is other than the resource that the client
// has a copy of: the page of a failure, or one that a flash is waiting for.
func isOneOff(f *frame.Frame) bool {
	return sessions.HasMarker(f) || f.Err != nil || f.Dispatch().Status >= http.StatusMultipleChoices
}
