package returnvalue

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/plan"
)

// Direct returns read with a shortcut: while no user code can ask for the
// result, a success goes straight to the function that compile makes for its
// status. It is for a route whose bodies no advice sees.
func Direct(m *plan.Method, read call.Read, compile func(status int) plan.Direct) call.Read {
	fails, status := m.Result.Fails, http.StatusOK
	switch {
	case m.Result.Type != nil:
	case m.Page:
		return read
	default:
		status = http.StatusNoContent
	}
	write := compile(cmp.Or(m.Status, status))
	if write == nil {
		return read
	}
	return func(f *plan.Frame, results []reflect.Value) error {
		if f.Unwatched() && (!fails || results[len(results)-1].IsNil()) {
			var value reflect.Value
			if len(results) > 0 {
				value = results[0]
			}
			if done, err := write(f, value); done {
				return err
			}
		}
		return read(f, results)
	}
}
