package frame

import (
	"bufio"
	"net"
	"net/http"
)

// SaveLater has the session and the flash saved before the header is written.
func (f *Frame) SaveLater() { f.Lazy().stateful = true }

// beforeHeader does what must precede an answer, and returns the status to send.
//
// If the session cannot be saved, the answer must not be sent: it would say
// that somebody is signed in who is not. No writer can return that error from
// WriteHeader, so the answer goes nowhere, and Run returns the error.
func (f *Frame) beforeHeader(status int) int {
	m := f.more
	if m.diversion.Status != 0 && status < http.StatusMultipleChoices {
		status, f.Result.Status = m.diversion.Status, m.diversion.Status
	}
	if m.stateful && m.refused == nil {
		if err := f.App.Sessions.Save(f, status); err != nil {
			m.refused = &refusal{f.W, f.W.Header(), err}
			f.W = m.refused
		}
	}
	return status
}

// takeRefusal returns the error that kept the answer from being sent, and
// makes way for another.
func (f *Frame) takeRefusal() error {
	refused := f.more.refused
	f.W, f.Status, f.Abort, f.more.refused, f.more.writeErr = refused.real, 0, false, nil, nil
	return refused.err
}

// refusal is a writer that sends nothing.
type refusal struct {
	real   http.ResponseWriter
	header http.Header
	err    error
}

func (r *refusal) Header() http.Header       { return r.header }
func (*refusal) WriteHeader(int)             {}
func (r *refusal) Write([]byte) (int, error) { return 0, r.err }
func (r *refusal) FlushError() error         { return r.err }

func (r *refusal) Hijack() (net.Conn, *bufio.ReadWriter, error) { return nil, nil, r.err }

// saveLate saves what has changed since the header was written.
func (f *Frame) saveLate() {
	if err := f.Run(func(f *Frame) error { return f.App.Sessions.Save(f, 0) }); err != nil {
		f.LogFailure("saving the session failed", err)
	}
}
