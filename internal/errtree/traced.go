package errtree

import (
	"fmt"
	"runtime/debug"
)

// Traced is the error that text/template makes of a panic in a function or a
// method, together with the stack, which that package drops.
type Traced struct {
	err   error
	Stack []byte
}

// Trace returns the error of what recover gave. Call it while the panic is on the stack.
func Trace(reason any) *Traced {
	err, ok := reason.(error)
	if !ok {
		err = fmt.Errorf("%v", reason)
	}
	return &Traced{err, debug.Stack()}
}

func (t *Traced) Error() string { return fmt.Sprint(t.err) } // unlike Error, Sprint survives a nil pointer

func (t *Traced) Unwrap() error { return t.err }
