package apptest

import (
	"io"
	"net/http"

	"github.com/mvc/mvc/mvctest"
)

// The media types of the bodies that are made here.
const (
	FormType  = "application/x-www-form-urlencoded"
	PartsType = "multipart/form-data; boundary=B"
	JSONType  = "application/json"
	XMLType   = "application/xml"
)

// Request is a request for an [Endpoint]. Unless it is given a target, it goes to /x.
type Request struct {
	Method, Target string
	Options        []mvctest.Option
	Label          string // for the message of a failure
}

// Get returns a GET of target.
func Get(target string, options ...mvctest.Option) Request {
	return Request{http.MethodGet, target, options, target}
}

// Post returns a POST of text.
func Post(contentType, text string, options ...mvctest.Option) Request {
	return Request{http.MethodPost, "/x", append([]mvctest.Option{mvctest.Body(contentType, text)}, options...), contentType + " " + text}
}

// Query returns a GET with a query that is encoded already.
func Query(text string) Request { return Get("/x?" + text) }

// Form returns a POST of a form that is encoded already.
func Form(text string) Request { return Post(FormType, text) }

// JSON returns a POST of JSON.
func JSON(text string) Request { return Post(JSONType, text) }

// XML returns a POST of XML.
func XML(text string) Request { return Post(XMLType, text) }

// As returns r with another method.
func (r Request) As(method string) Request { r.Method = method; return r }

// To returns r with another target.
func (r Request) To(target string) Request { r.Target = target; return r }

// Part formats one part of a body of PartsType. params follows "form-data; " and
// may go on with more header lines.
func Part(params, content string) string {
	return "--B\r\nContent-Disposition: form-data; " + params + "\r\n\r\n" + content + "\r\n"
}

// LastPart ends a body of PartsType.
const LastPart = "--B--\r\n"

// Chunked is the option that hides the length of the body.
func Chunked(r *http.Request) {
	r.ContentLength = -1
	r.Body = io.NopCloser(r.Body)
	r.Header.Del("Content-Length")
}
