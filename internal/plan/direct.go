package plan

import "reflect"

// Direct answers with what a method returned, without a Result. It reports
// false if it has left that to the usual steps.
type Direct func(f *Frame, v reflect.Value) (bool, error)

// Unwatched reports whether nothing but the renderer can come to see the
// request's result: no interceptor, no holder of the Exchange, and not the log.
func (f *Frame) Unwatched() bool {
	return !f.shared && f.Entered == 0 && !f.Verbose && (f.more == nil || f.more.diversion.Depth == 0)
}
