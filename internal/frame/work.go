package frame

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
)

// This file is the life of a request's units of work, the values of mvc.Scoped. They
// commit in beforeHeader, which every response passes, or for a body that is made while it
// is sent, in CommitAfterBody. Release closes them.

// Work decides whether what a request has done stands, and tells the recordings.
// latecommit.go, headermark.go and recorder.go have more of its methods.
type Work struct{ frame *Frame }

// Work returns the request's work. Its state is in the frame, so this costs nothing.
func (f *Frame) Work() Work { return Work{f} }

// lazyWork is the part of the lazy state that belongs to Work.
type lazyWork struct {
	units       []*Unit      // in the order of opening; under the Guard
	unitsClosed bool         // under the Guard
	committing  atomic.Bool  // a unit's Commit is running
	rejected    atomic.Int32 // how many BindingResults have errors
	heldEnd     *endHolder
	recorders   []*recorder // appended to under the Guard
	// beganAsSuccess says that the conditions of a commit held at the header of a deferred body.
	beganAsSuccess bool
}

// Unit is one open unit of work. Either function may be nil.
type Unit struct {
	Name   string
	Commit Step
	Close  func()
	// spent says that the turn of Commit has come. It is under the Guard.
	spent bool
}

// workState is how far the work of a request has come. It is changed under the Guard.
//
//	workOpen ──the header is sent────────────────────▶ workCommitted, workPartlyCommitted or workRefused
//	   └──DeferCommit──▶ workDeferred ──CommitAfterBody──▶ the same
//	                         └──settleCutShort──▶ workCommitted
//
// A request that must not commit stays open.
type workState uint8

const (
	workOpen            workState = iota
	workDeferred                  // the body is being sent, and the units commit at its end
	workCommitted                 // the work stands: every Commit, if there is any, has succeeded
	workPartlyCommitted           // a Commit has failed after another had succeeded
	workRefused                   // the first Commit has failed
)

var (
	errAfterCommit = errors.New("the request's work has been committed; ask for it before the response begins")
	errAfterClose  = errors.New("the request's work has been closed; ask for it before the handler returns")
	errCommitting  = errors.New("mvc: the Commit of a mvc.Scoped cannot write the response; return an error to replace it")
)

// CheckUnit returns the reason why user code may not have u, or nil. A nil u is one that
// has yet to be opened. evenIfFailed lets a request that has failed have it after Commit.
func (w Work) CheckUnit(u *Unit, evenIfFailed bool) error {
	f := w.frame
	lazy := f.Lazy()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	switch {
	case lazy.work.unitsClosed || f.Guard.Over():
		return errAfterClose
	case evenIfFailed && f.Err != nil:
		return nil
	case f.work >= workCommitted || (u != nil && u.spent):
		return errAfterCommit
	default:
		return nil
	}
}

// AddUnit has u committed and closed with the request. If another goroutine has opened it
// too late for that, it is closed at once.
func (w Work) AddUnit(u *Unit) {
	f := w.frame
	lazy := f.Lazy()
	f.Guard.Lock()
	late := lazy.work.unitsClosed || f.Guard.Over()
	if !late {
		lazy.work.units = append(lazy.work.units, u)
	}
	f.Guard.Unlock()
	if late && u.Close != nil {
		u.Close()
	}
}

// NoteRejection records that one more BindingResult has errors, which rules out a commit.
func (w Work) NoteRejection() { w.frame.Lazy().work.rejected.Add(1) }

// ForgetRejection undoes one NoteRejection, for a BindingResult that has been cleared.
func (w Work) ForgetRejection() { w.frame.Lazy().work.rejected.Add(-1) }

// tracksWork reports whether anybody can ask how the work of the request ends.
func tracksWork(f *Frame) bool {
	lazy := f.PeekLazy()
	return f.App.HasScoped || (lazy != nil && lazy.work.recorders != nil)
}

// mayCommit reports whether a response with status is one of work that is to be kept.
func mayCommit(f *Frame, status int) bool {
	lazy := f.PeekLazy()
	return f.Err == nil && !f.Abort && status < http.StatusBadRequest && (lazy == nil || lazy.work.rejected.Load() == 0)
}

// hasCommit reports whether an open unit has a Commit.
func hasCommit(f *Frame) bool {
	lazy := f.PeekLazy()
	if lazy == nil {
		return false
	}
	f.Guard.Lock()
	defer f.Guard.Unlock()
	return slices.ContainsFunc(lazy.work.units, func(u *Unit) bool { return u.Commit != nil })
}

func setWork(f *Frame, state workState) {
	f.Guard.Lock()
	f.work = state
	f.Guard.Unlock()
}

// commitBeforeHeader commits, if a response with status should. If that fails, the
// response is discarded, as it is for a session that cannot be saved.
func commitBeforeHeader(f *Frame, status int) {
	if f.work != workOpen || !mayCommit(f, status) {
		return
	}
	err := errGoexit
	defer func() {
		if err != nil {
			mute(f, err).byCommit = true
		}
	}()
	err = commit(f)
}

var errGoexit = errors.New("mvc: the Commit of a mvc.Scoped called runtime.Goexit")

// commit commits the units, the last opened first, up to the first failure.
func commit(f *Frame) error {
	u := nextToCommit(f)
	if u == nil {
		return nil
	}
	lazy := f.Lazy()
	lazy.work.committing.Store(true)
	onFailure := workRefused
	defer func() {
		lazy.work.committing.Store(false)
		if f.work != workCommitted {
			setWork(f, onFailure)
		}
	}()
	for ; u != nil; u = nextToCommit(f) {
		if u.Commit == nil {
			continue
		}
		if err := f.Run(u.Commit); err != nil {
			return err
		}
		onFailure = workPartlyCommitted
	}
	return nil
}

// nextToCommit returns the unit whose turn it is. It searches anew each time, since a Commit
// may open another unit. If none is left, the work is committed.
func nextToCommit(f *Frame) *Unit {
	f.Guard.Lock()
	defer f.Guard.Unlock()
	if lazy := f.PeekLazy(); lazy != nil {
		for _, u := range slices.Backward(lazy.work.units) {
			if !u.spent {
				u.spent = true
				return u
			}
		}
	}
	f.work = workCommitted
	return nil
}

// isCommitting reports whether a Commit is running. It must not write: it may have been
// called from within a write.
func isCommitting(f *Frame) bool {
	lazy := f.PeekLazy()
	return lazy != nil && lazy.work.committing.Load()
}

// CommitUnwritten commits for a result that is marked as written although the frame has
// seen no write, and which the server will therefore complete by itself.
func (w Work) CommitUnwritten() {
	f := w.frame
	if tracksWork(f) {
		commitBeforeHeader(f, f.Result.Status)
	}
}

// dropRefusedWork undoes what a request whose Commit has failed did beside its work: its
// result, its headers, and its changes to the session and the flash.
func dropRefusedWork(f *Frame) {
	restoreHeader(f)
	f.clearResult()
	discardSessionChanges(f)
}

func discardSessionChanges(f *Frame) {
	if !f.Lazy().savesSession.Load() {
		return
	}
	err := f.Run(func(f *Frame) error { return f.App.Sessions.Discard(f) })
	if err != nil {
		f.LogFailure("reloading the session failed", err)
	}
}

// afterCommit tells the reader of the log that err has not undone the request's work.
func afterCommit(f *Frame, err error) error {
	if f.work != workCommitted || !hasCommit(f) {
		return err
	}
	return fmt.Errorf("%w, after the request's work was committed", err)
}

// closeUnits closes the units, the last opened first.
func closeUnits(f *Frame, lazy *Lazy) {
	if !f.App.HasScoped {
		return
	}
	breakIfUncommitted(f)
	f.Guard.Lock()
	lazy.work.unitsClosed = true
	units := lazy.work.units
	f.Guard.Unlock()
	for _, u := range units {
		if u.Close != nil {
			defer closeUnit(f, u) // deferred, so that the rest run even after runtime.Goexit
		}
	}
}

func closeUnit(f *Frame, u *Unit) {
	err := f.Run(func(*Frame) error {
		u.Close()
		return nil
	})
	if err != nil {
		f.LogFailure("the Close of "+u.Name+" panicked", err)
	}
}
