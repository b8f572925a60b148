package web

import "time"

// Event is one server-sent event. A handler that returns an iterator or a
// channel of them responds with text/event-stream.
//
// A line break in ID or Name is an error. Each line of the data gets its own "data: ", so no
// text can end the event or begin another. Retry is sent in milliseconds.
//
// A view in Data is rendered in the user's language, with the request's model under its own
// Model. In a RestController, model attributes run at the stream's first view. The view's Name
// must be set, and its Status is not used. A view that fails, redirects or forwards ends the
// stream as an error does.
type Event struct {
	// ID is what the browser sends as Last-Event-ID when it reconnects, and Name
	// the event's type. Neither may hold a line break.
	ID, Name string
	// Data is sent as text if it is a string or a []byte. A [ModelAndView] or
	// [Fragments] is rendered, with the model attributes. Anything else is JSON.
	Data any
	// Retry, unless zero, tells the browser how long to wait before it reconnects.
	Retry time.Duration
}
