package web

import "time"

// Event is one server-sent event. A handler that returns an iterator or a
// channel of them responds with text/event-stream.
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
