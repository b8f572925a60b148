package web

import (
	"io"
	"mime/multipart"
	"time"
)

// File is a result that is sent as a file: with ranges, conditional requests,
// and its name in any script. In an [Entity] it can have an ETag too.
type File struct {
	// Name is what a browser saves it as. Any folders in it are dropped.
	Name string
	// ContentType defaults to that of Name's extension, else to
	// application/octet-stream. It is never guessed from the content.
	ContentType string
	// ModTime, unless zero, is sent as Last-Modified.
	ModTime time.Time
	// Content is closed afterwards, if it can be.
	Content io.ReadSeeker
	// Attachment asks the browser to save the file and not to show it.
	Attachment bool
}

// MultipartResolver parses multipart/form-data bodies in place of the built-in
// parser. It is called at most once in a request, after PreHandle, and only if
// form fields are bound.
type MultipartResolver interface {
	// ResolveMultipart reads x.Request().Body, which is limited as the route's
	// is. The framework calls RemoveAll on the form when the request ends.
	ResolveMultipart(x *Exchange) (*multipart.Form, error)
}
