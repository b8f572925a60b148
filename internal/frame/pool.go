package frame

import "net/http"

// MaxBuffer keeps one huge answer from pinning its memory.
const MaxBuffer = 256 << 10

// kit is the memory that one request leaves to the next. User code never sees
// it, so it is passed on even when its frame is not. It comes with the frame,
// so a request goes to one pool, once.
//
// Each part is taken out while it is in use. So a call within a call finds
// none and makes its own, and one that a panic has left unclean is not put back.
type kit struct {
	more   *Lazy
	buffer []byte
	slots  []any
}

// NewFrame begins a request, which Release ends.
func (a *App) NewFrame(w http.ResponseWriter, r *http.Request) *Frame {
	f, ok := a.frames.Get().(*Frame)
	if !ok {
		f = &Frame{kit: new(kit)}
	}
	f.App, f.W, f.R = a, w, r
	return f
}

// Release closes what the request left open and gives up the frame. If the
// answer was cut short it panics, as net/http asks of a handler that wants its
// connection broken.
func (f *Frame) Release() {
	if f.more != nil {
		f.closeAll()
	}
	app, k, abort := f.App, f.kit, f.Abort
	if f.shared {
		f.kit = nil
		f = new(Frame)
	} else {
		if f.more != nil {
			k.more, *f.more = f.more, Lazy{}
		}
		*f = Frame{}
	}
	f.kit = k
	app.frames.Put(f)
	if abort {
		panic(http.ErrAbortHandler)
	}
}

// takeMore leaves the kit alone once the frame is shared: a goroutine that has
// kept the Exchange may ask while the kit goes on to another request.
func (f *Frame) takeMore() *Lazy {
	if f.shared || f.kit.more == nil {
		return new(Lazy)
	}
	m := f.kit.more
	f.kit.more = nil
	return m
}

// TakeBuffer returns an empty buffer, which may be nil, for code that is not the user's.
func (f *Frame) TakeBuffer() (buffer []byte) {
	if f.kit != nil {
		buffer, f.kit.buffer = f.kit.buffer, nil
	}
	return buffer
}

// KeepBuffer leaves a buffer to the next taker.
func (f *Frame) KeepBuffer(buffer []byte) {
	if f.kit != nil && cap(buffer) <= MaxBuffer {
		f.kit.buffer = buffer[:0]
	}
}

// Take returns what Keep has left in a slot, or nil. Slots are small numbers,
// each with one meaning in an application.
func (f *Frame) Take(slot int) (v any) {
	if k := f.kit; k != nil && slot < len(k.slots) {
		v, k.slots[slot] = k.slots[slot], nil
	}
	return v
}

// Keep leaves v, which must hold nothing of this request, to the next taker of the slot.
func (f *Frame) Keep(slot int, v any) {
	if k := f.kit; k != nil {
		for len(k.slots) <= slot {
			k.slots = append(k.slots, nil)
		}
		k.slots[slot] = v
	}
}
