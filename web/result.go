package web

import (
	"io"
	"net/http"
)

// Result is what a handler decided, before a byte of it is written.
type Result struct {
	// Status is the HTTP status. Zero is the route's status tag, else 200; in
	// the answer to an error it is the error's own status, else 500.
	Status int
	// Header is added to the answer's headers. It is not nil in PostHandle.
	Header http.Header
	// Body is written as a handler's result would be. Nil writes nothing.
	Body any
	// View, if set, writes the answer in place of Body.
	View View
	// Data is what the view shows.
	Data any
	// Written says that the request is already answered.
	Written bool
}

// Entity is a result with its own status and headers. With an ETag or
// Last-Modified header, it answers conditional GET and HEAD requests. With a
// Content-Type header, it is not negotiated.
type Entity[T any] struct {
	// Status is the HTTP status. Zero is the route's status tag, else 200.
	Status int
	Header http.Header
	Body   T
}

// View is a result that writes itself. Its output is buffered, so a failure is
// resolved like any error.
type View interface {
	// ContentType returns the media type of what Render writes.
	ContentType() string
	// Render writes data to w. It must not write to x.Response().
	Render(w io.Writer, x *Exchange, data any) error
}
