package mapping

import (
	"errors"
	"net/http"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/sessions"
)

// ErrUnmodified ends a dispatch that has been answered with 304. It is no
// failure, so no user code sees it.
var ErrUnmodified = errors.New("mvc: answered with 304")

// UnlessUnmodified returns handle, after a question to handler if that has
// LastModified: a client whose copy is current gets 304 without the call.
func UnlessUnmodified(handler any, handle frame.Step) frame.Step {
	source, ok := handler.(plan.LastModifier)
	if !ok || handle == nil {
		return handle
	}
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
			return ErrUnmodified
		default:
			return err
		}
	}
}

// isOneOff reports whether the answer is other than the resource that the client
// has a copy of: the page of a failure, or one that a flash is waiting for.
func isOneOff(f *frame.Frame) bool {
	return sessions.HasMarker(f) || f.Err != nil || f.Diversion().Status >= http.StatusMultipleChoices
}
