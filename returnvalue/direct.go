package returnvalue

import (
	"cmp"
	"net/http"
	"reflect"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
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
	var entity entityFields
	if isEntity {
		entity = entityFieldsOf(result)
	}
	fails := result.ReturnsError
	return func(f *frame.Frame, results []reflect.Value) error {
		failed := fails && !results[len(results)-1].IsNil()
		if failed || !mayWriteDirectly(f) {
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
			own := reflectx.FieldAt(body, entity.status)
			if !own.IsValid() || entity.mayHaveHeaders(body) {
				return read(f, results)
			}
			status = cmp.Or(int(own.Int()), status)
			body = reflectx.FieldAt(body, entity.body)
		}
		taken, err := write(f, status, body)
		if !taken {
			return read(f, results)
		}
		f.Progress = frame.WrittenDirectly
		return err
	}
}

// mayWriteDirectly reports whether a method's return value can be written without
// becoming a Result. That takes a route which allows it, and that nobody else can
// ask for the result: no holder of the Exchange, no outer dispatch, and not the log.
func mayWriteDirectly(f *frame.Frame) bool {
	if f.Progress != frame.Pending || f.Guard.Shared() || f.Verbose || f.Dispatch().Depth > 0 {
		return false
	}
	return f.Handler == nil || f.Handler.Allows(plan.DirectWrite)
}

// entityFields are the indices of the fields of an entity or a reply.
type entityFields struct {
	status, body []int
	headers      [][]int
}

func entityFieldsOf(result plan.Result) entityFields {
	status, _ := plan.EntityField(result.Type, "Status")
	body, _ := plan.EntityField(result.Type, "Body")
	fields := entityFields{status: status.Index, body: body.Index}
	if !result.IsReply {
		fields.headers = [][]int{{entityHeader}}
	}
	for _, h := range result.Headers {
		fields.headers = append(fields.headers, h.Field.Index)
	}
	return fields
}

func (e *entityFields) mayHaveHeaders(v reflect.Value) bool {
	for _, index := range e.headers {
		if field := reflectx.FieldAt(v, index); field.IsValid() && !field.IsZero() {
			return true
		}
	}
	return false
}
