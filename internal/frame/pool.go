package frame

import (
	"net/http"

	"github.com/mvc/mvc/internal/httpx"
)

// NewFrame begins a request, which Release ends.
func (a *App) NewFrame(w http.ResponseWriter, r *http.Request) *Frame {
	f, ok := a.frames.Get().(*Frame)
	if !ok {
		f = &Frame{Scratch: new(Scratch)}
	}
	f.App, f.W, f.R = a, w, r
	return f
}

// Release closes what the request left open, and returns the frame to the pool,
// or a new one in its place if it is shared. If the response is incomplete, Release
// panics, as net/http asks of a handler that wants its connection broken.
func (f *Frame) Release() {
	lazy := f.PeekLazy()
	if lazy != nil {
		cleanUp(f, lazy)
	} else {
		removeParsedFiles(f, nil)
		finish(f, nil)
	}
	app, scratch, abort := f.App, f.Scratch, f.Abort
	if f.Guard.shared {
		f.Scratch = nil
		f = new(Frame)
	} else {
		if lazy != nil {
			*lazy = Lazy{}
			scratch.lazy = lazy
		}
		if body := f.PeekBody(); body != nil {
			*body = Body{}
			scratch.body = body
		}
		*f = Frame{}
	}
	f.Scratch = scratch
	app.frames.Put(f)
	if abort {
		panic(http.ErrAbortHandler)
	}
}

// makeLazy gives f empty lazy state, from the scratch memory if it can. A shared
// frame does not look there: a goroutine that has kept the Exchange may call this
// while the scratch memory is being passed to another request.
func makeLazy(f *Frame) *Lazy {
	var lazy *Lazy
	if f.Guard.shared || f.Scratch.lazy == nil {
		lazy = new(Lazy)
	} else {
		lazy = f.Scratch.lazy
		f.Scratch.lazy = nil
	}
	f.lazy.CompareAndSwap(nil, lazy) // another goroutine may have been first
	return f.lazy.Load()
}

// MaxBuffer is the largest buffer that is pooled, so that one huge response does
// not pin its memory.
const MaxBuffer = 256 << 10

// Scratch is the memory that one request leaves to the next. User code never sees
// it, so it is passed on even when its frame is not. It is pooled with the frame,
// so that a request goes to one pool, once. A nil Scratch is empty and keeps nothing.
//
// Each part is taken out while it is in use. So a call within a call finds none
// and makes its own, and a part that a panic has left dirty is not put back.
type Scratch struct {
	// Slab makes header values. It is not nil-safe, as no header is set after the request.
	Slab httpx.Slab

	lazy       *Lazy
	body       *Body
	buffer     []byte
	slots      []any
	headerMark []headerField
}

// TakeBuffer returns an empty buffer, which may be nil. It must not reach user code.
func (s *Scratch) TakeBuffer() []byte {
	if s == nil {
		return nil
	}
	buffer := s.buffer
	s.buffer = nil
	return buffer
}

// KeepBuffer leaves a buffer for the next TakeBuffer.
func (s *Scratch) KeepBuffer(buffer []byte) {
	if s != nil && cap(buffer) <= MaxBuffer {
		s.buffer = buffer[:0]
	}
}

// Take returns what Keep has left in a slot, or nil. Slots are small numbers.
// Package call has one for the argument memory of each signature.
func (s *Scratch) Take(slot int) any {
	if s == nil || slot >= len(s.slots) {
		return nil
	}
	v := s.slots[slot]
	s.slots[slot] = nil
	return v
}

// Keep leaves v, which must hold nothing of this request, for the next Take of the slot.
func (s *Scratch) Keep(slot int, v any) {
	if s == nil {
		return
	}
	for len(s.slots) <= slot {
		s.slots = append(s.slots, nil)
	}
	s.slots[slot] = v
}
