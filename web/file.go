package web

import (
	"io"
	"mime/multipart"
	"net/http"
	"time"
)

// File is a result that is sent as a file: with ranges, conditional requests,
// and its name in any script. In an [Entity] it can have an ETag too.
//
// A GET or HEAD with status 200 honours Range (up to 100 ranges of bytes; another unit is
// ignored), If-Range and the four conditional headers; 412 and 416 are problems. With any
// other method or status the file is sent whole. The route's produces tag does not set
// the type, and nosniff keeps browsers from guessing it. Content-Disposition has the
// name in ASCII and, where that differs, the real one as filename*.
//
// Content is sent from its start, and is closed even if it is never sent. A failure
// before its first byte is an ordinary error. A later one breaks the connection, so that
// a partial download never looks complete.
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
//
// Its form, like one that a filter or an interceptor parsed first, is checked against the
// other limits once it is parsed, and its file names are cleaned. A filter that parses a
// request which it or another filter copied must remove the files itself.
type MultipartResolver interface {
	// ResolveMultipart reads x.Request().Body, which is limited as the route's
	// is. The framework calls RemoveAll on the form when the request ends.
	ResolveMultipart(x *Exchange) (*multipart.Form, error)
}
