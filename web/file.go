package web

import (
	"io"
	"mime/multipart"
	"net/http"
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

// FileChoice is what an add-on has a route of static files send. The zero value is
// the file that was asked for, as it would be sent without the add-on.
type FileChoice struct {
	// Name is the file to send, or "" for the one that was asked for.
	Name string
	// Content, unless nil, is sent in place of the file's own.
	Content []byte
	// Header is sent too, and replaces the route's own Cache-Control. If it has a Content-Encoding,
	// the last extension of Name stands for that, and the one before gives the Content-Type.
	Header http.Header
}

// MultipartResolver parses multipart/form-data bodies in place of the built-in
// parser. It is called at most once in a request, after PreHandle, and only if
// form fields are bound.
type MultipartResolver interface {
	// ResolveMultipart reads x.Request().Body, which is limited as the route's
	// is. The framework calls RemoveAll on the form when the request ends.
	ResolveMultipart(x *Exchange) (*multipart.Form, error)
}
