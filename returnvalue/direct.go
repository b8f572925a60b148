package returnvalue

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
)

// Direct adds the direct write to read: while nobody can ask for the result, a
// plain body goes straight to write, without becoming a web.Result. write may be
// nil, for a type that the renderer has no direct write for.
func Direct(m *plan.Method, read call.Read, write frame.DirectWriter) call.Read {
	result := m.Result
	isRoute := m.Route != nil
	isEntity := result.Kind == plan.EntityResult && result.Type.Kind() == reflect.Struct
	var routeStatus int
	switch {
	case write == nil:
		return read
	case result.Type == nil && isRoute && !m.Page:
		routeStatus = cmp.Or(m.Status, http.StatusNoContent)
	case result.Kind == plan.BodyResult || isEntity:
		routeStatus = cmp.Or(m.Status, http.StatusOK)
	default:
		return read
	}
	fails := result.ReturnsError
	return func(f *frame.Frame, results []reflect.Value) error {
		failed := fails && !results[len(results)-1].IsNil()
		if failed || !f.MayWriteDirectly() {
			return read(f, results)
		}
		status := routeStatus
		if !isRoute {
			status = f.DefaultStatus // the exception handler's tag, or else its error's status
		}
		var body reflect.Value
		if len(results) > 0 {
			body = results[0]
		}
		if isEntity {
			if !body.Field(entityHeader).IsNil() {
				return read(f, results)
			}
			status = cmp.Or(int(body.Field(entityStatus).Int()), status)
			body = body.Field(entityBody)
		}
		taken, err := write(f, status, body)
		if !taken {
			return read(f, results)
		}
		f.Progress = frame.WrittenDirectly
		return err
	}
}
