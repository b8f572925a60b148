package plan

import "reflect"

// Direct answers with a status and what a method returned, without a Result. It
// reports false if it has left that to the usual steps.
type Direct func(f *Frame, status int, v reflect.Value) (bool, error)

// Unwatched reports whether nothing but the renderer can come to see the
// request's result: no interceptor, no holder of the Exchange, and not the log.
func (f *Frame) Unwatched() bool {
	return !f.shared && f.Entered == 0 && !f.Verbose && !f.Finishing && (f.more == nil || f.more.diversion.Depth == 0)
}
