package mvc

import (
	"time"

	"github.com/mvc/mvc/internal/plan"
)

// lastModifier is a controller or other handler that knows when its content last changed.
type lastModifier interface {
	LastModified(x *Exchange) time.Time
}

// unlessUnmodified returns handle, after a question to handler if that has
// LastModified: a client whose copy is current gets 304 without the call.
func unlessUnmodified(handler any, handle plan.Step) plan.Step {
	source, ok := handler.(lastModifier)
	if !ok || handle == nil {
		return handle
	}
	return func(f *plan.Frame) error {
		if !f.Reads() || f.Err != nil {
			return handle(f)
		}
		modified := source.LastModified(f.Exchange())
		if modified.IsZero() {
			return handle(f)
		}
		// Entity tags outrank dates, and only the handler's result has one.
		if err := f.CheckPreconditions("", modified); err != nil && f.R.Header["If-Match"] == nil && f.R.Header["If-None-Match"] == nil {
			return err
		}
		return handle(f)
	}
}
