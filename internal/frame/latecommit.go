package frame

import (
	"fmt"
	"net/http"

	"github.com/mvc/mvc/internal/httpx"
)

// This file is the commit of a body that is made while it is sent: a stream, a reader or a
// large file. Its source may need the units of work, so they commit after its last item.
// Until then the client must not see the response as complete. A chunked body is complete
// only when the handler returns, and of one with a Content-Length the last byte is held back.

// DeferCommit puts the commit off until CommitAfterBody. Call it when the header is
// complete and about to be sent. If CommitAfterBody is not called, the body was cut short.
func (w Work) DeferCommit() {
	f := w.frame
	if f.work != workOpen || !tracksWork(f) {
		return
	}
	// With nothing to commit, a body of known length keeps the real writer, and so sendfile.
	if _, known := httpx.DeclaredLength(f.W.Header()); !known || hasCommit(f) {
		setWork(f, workDeferred)
	}
}

// resumeCommit undoes DeferCommit, for a response that was not sent after all.
func resumeCommit(f *Frame) {
	if f.work == workDeferred {
		setWork(f, workOpen)
	}
}

// AwaitsCommit reports whether the body that is being sent has work to commit at its end.
func (w Work) AwaitsCommit() bool {
	f := w.frame
	return f.work == workDeferred && mayCommit(f, f.Status) && hasCommit(f)
}

// CommitAfterBody commits once the whole body has been written, and lets the response
// complete. After an error the connection will be broken.
func (w Work) CommitAfterBody() error {
	f := w.frame
	lazy := f.PeekLazy()
	if f.work != workDeferred || (lazy != nil && lazy.muted != nil) {
		return nil
	}
	if !mayCommit(f, f.Status) {
		setWork(f, workOpen)
		return nil
	}
	if !hasCommit(f) {
		return commit(f)
	}
	held := lazy.work.heldEnd
	switch {
	case f.ClientContext().Err() != nil:
		f.Abort = true
		return fmt.Errorf("mvc: the body was cut short: %w", f.ClientContext().Err())
	case held != nil && held.left != 0:
		f.Abort = true
		return fmt.Errorf("mvc: the body lacks %d of the bytes that its Content-Length promises", held.left)
	}
	if err := commit(f); err != nil {
		f.Abort = true
		discardSessionChanges(f)
		return err
	}
	if held != nil {
		_, _ = held.ResponseWriter.Write(held.last) // it fails only if the client has left
	}
	return nil
}

// settleCutShort decides the work of a body that was cut short, although nothing failed. If no
// Commit is skipped, nothing undoes what the method did, so it stands.
func settleCutShort(f *Frame) {
	if f.work != workDeferred {
		return
	}
	stopRecording(f)
	if f.Lazy().work.beganAsSuccess && f.Err == nil && !hasCommit(f) {
		setWork(f, workCommitted)
	}
}

// breakIfUncommitted breaks the connection of a body that was cut short. A client that
// seems to have left may have closed only its own half, and would read a clean end as
// success. Without a server there is no connection, and nobody to recover the panic.
func breakIfUncommitted(f *Frame) {
	if f.Work().AwaitsCommit() && f.ClientContext().Value(http.ServerContextKey) != nil {
		f.Abort = true
	}
}

// beginDeferred runs before the header of a deferred body. It has the last byte held back, if the length is declared.
func beginDeferred(f *Frame, status int) {
	lazy := f.Lazy()
	lazy.work.beganAsSuccess = mayCommit(f, status)
	if length, known := httpx.DeclaredLength(f.W.Header()); known && lazy.work.beganAsSuccess {
		lazy.work.heldEnd = &endHolder{ResponseWriter: f.W, frame: f, left: length}
		setWriter(f, lazy.work.heldEnd)
	}
}

// endHolder passes on all of a body but its last byte.
type endHolder struct {
	http.ResponseWriter
	frame *Frame
	left  int64 // the bytes that have yet to be written
	last  []byte
}

func (w *endHolder) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w *endHolder) Write(p []byte) (int, error) {
	if int64(len(p)) > w.left {
		w.frame.Abort = true
		w.frame.LogFailure("request failed after its response had begun", http.ErrContentLength)
		return 0, http.ErrContentLength
	}
	w.left -= int64(len(p))
	if w.left > 0 || len(p) == 0 {
		return w.ResponseWriter.Write(p)
	}
	end := len(p) - 1
	w.last = []byte{p[end]}
	if n, err := w.ResponseWriter.Write(p[:end]); err != nil {
		return n, err
	}
	return len(p), nil
}
