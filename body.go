package mvc

import (
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
)

// PeekBody returns the request's body and leaves it for the handler, as an interceptor
// that checks a signature needs. The bytes are the ones that will be bound, so they must
// not be changed. They count toward Config.MaxInFlightBytes.
//
// For a body of more than size bytes, fits is false and all of it can still be read from
// the request. The error is for a body that is past the route's limit, cannot be read,
// or was read by a filter or an interceptor that did not put it back. It should be returned.
func PeekBody(x *Exchange, size int64) (body []byte, fits bool, err error) {
	f := frame.Of(x)
	if f.Guard.Over() {
		return nil, false, frame.ErrOver
	}
	return input.Peek(f, size)
}
