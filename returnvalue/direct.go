package returnvalue

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
)

// Direct returns read with a shortcut: while no user code can ask for the
// result, a plain one goes straight to the function that compile makes. It is
// for a method whose bodies no advice sees.
func Direct(m *plan.Method, read call.Read, compile func() frame.Direct) call.Read {
	result, status := m.Result, cmp.Or(m.Status, http.StatusOK)
	fails, routed, entity := result.Fails, m.Route != nil, result.Kind == plan.EntityResult && result.Type.Kind() == reflect.Struct
	switch {
	case result.Type == nil && routed && !m.Page:
		status = cmp.Or(m.Status, http.StatusNoContent)
	case result.Type == nil || result.Kind != plan.BodyResult && !entity:
		return read
	}
	write := compile()
	if write == nil {
		return read
	}
	return func(f *frame.Frame, results []reflect.Value) error {
		if !f.Unwatched() || fails && !results[len(results)-1].IsNil() {
			return read(f, results)
		}
		status, value := status, reflect.Value{}
		if !routed {
			status = f.Implied // an exception handler's tag, else its error's status
		}
		if len(results) > 0 {
			value = results[0]
		}
		if entity {
			if !value.Field(entityHeader).IsNil() {
				return read(f, results)
			}
			status, value = cmp.Or(int(value.Field(entityStatus).Int()), status), value.Field(entityBody)
		}
		if done, err := write(f, status, value); done {
			return err
		}
		return read(f, results)
	}
}
