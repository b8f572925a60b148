package web

import "net/http"

// Result is what a handler decided, before a byte of it is written.
type Result struct {
	// Status is the HTTP status. Zero is the route's status tag, else 200; in
	// the response to an error it is the error's own status, else 500.
	Status int
	// Header is added to the response's headers. It is not nil in PostHandle.
	Header http.Header
	// Body is written as a handler's result would be. Nil writes nothing.
	Body any
	// ViewName names a view, or is "redirect:…" or "forward:…", in place of Body.
	ViewName string
	// View, if set, writes the response in place of ViewName and Body.
	View View
	// Data is the template's dot. Nil is the bound form, else the model.
	Data any
	// Model is the view's named values. It is not nil in PostHandle.
	Model Model
	// Written says that the response is already written.
	Written bool
}

// Entity is a result with its own status and headers. With an ETag or
// Last-Modified header, it handles conditional GET and HEAD requests. With a
// Content-Type header, it is not negotiated.
type Entity[T any] struct {
	// Status is the HTTP status. Zero is the route's status tag, else 200.
	Status int
	Header http.Header
	Body   T
}

// Reply is embedded in a struct to make it a result whose other fields are its
// headers, each with a header tag. Unlike an [Entity]'s, they are typed, and are
// in the OpenAPI document. Status and Body are as an Entity's.
//
// A header is a scalar, a pointer to one, or a slice, which gives a line for each
// element. A time is an HTTP date. A zero is not sent, but a pointer to zero is. The
// fields of an embedded struct are headers too.
//
// The struct may be generic, and a method may return a pointer to it. Body may be a value,
// text, bytes, a reader, a file or a stream. These fields are special:
//   - A time.Time with a timeLayout tag has that form.
//   - A time.Duration is whole seconds, rounded up, in Retry-After, Age and
//     Access-Control-Max-Age. Elsewhere it is text such as 1m30s.
//   - A url.URL or an http.Cookie is its String. A cookie that is not valid is a 500.
//   - An Optional or a nullable type sends what it holds, and nothing for null.
//   - A field that is unexported, or tagged header:"-", is not sent.
//
// A control character in a value is sent as a space. mvc.New refuses:
//   - An exported field without a header tag.
//   - A header of the connection, such as Transfer-Encoding, and Content-Length unless
//     the body is a reader.
//   - A slice for a header that a response has only once, such as ETag.
//   - A Reply that is a named field, or is inside a body.
type Reply[T any] struct {
	// Status is the HTTP status. Zero is the route's status tag, else 200.
	Status int
	Body   T
}
