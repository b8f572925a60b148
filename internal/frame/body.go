package frame

import (
	"io"
	"mime/multipart"
	"sync/atomic"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// Body is what has been read of the request's body, and by whom. It belongs to package
// input. Like Lazy it is made on first use, but apart, since many requests need only this.
type Body struct {
	// Read says that the framework has read the body. Data and Err are the outcome.
	Read bool
	Data []byte // never pooled, since converters and advice get it
	Err  error
	// Consumed says that user code has read from the body and not put that back.
	Consumed bool
	// Form is Data as a urlencoded form, once HasForm is set.
	Form    urlencoded.Text
	HasForm bool
	// Budget is shared by all the parameters that bind the query or the form.
	Budget binding.Budget
	// InFlight is the request's share of Config.MaxInFlightBytes, or nil.
	InFlight atomic.Pointer[inflight.Share]

	// Limited is the reader that user code was given, or nil. It reads from Source,
	// up to the route's limit, and Watched remembers the first error of Source.
	Limited, Source io.ReadCloser
	Watched         interface{ FirstError() error }
	// Inherited is a multipart form that was parsed before the request reached the
	// dispatcher. Whoever parsed it removes its files.
	Inherited *multipart.Form
}

// ShareIfLarge returns the share that the memory of a large body is charged to, or nil for a small one.
func (b *Body) ShareIfLarge() *inflight.Share { return b.InFlight.Load().IfLarge() }

// Body returns the state of the body, which it makes on the first call.
func (f *Frame) Body() *Body {
	if body := f.body.Load(); body != nil {
		return body
	}
	var body *Body
	if !f.Guard.shared { // see makeLazy
		body, f.Scratch.body = f.Scratch.body, nil
	}
	if body == nil {
		body = new(Body)
	}
	f.body.CompareAndSwap(nil, body) // another goroutine may have been first
	return f.body.Load()
}

// PeekBody returns the state of the body, or nil if the request has not needed it.
func (f *Frame) PeekBody() *Body { return f.body.Load() }
