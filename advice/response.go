package advice

import (
	"io"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// Response returns the step that passes m's bodies through the advice, in
// order. It returns nil if none applies.
func Response(all []plan.Scoped[web.ResponseBodyAdvice], m *plan.Method) frame.Step {
	list := applicable(all, m, &m.ResponseAdvice)
	if len(list) == 0 {
		return nil
	}
	return func(f *frame.Frame) error {
		for _, a := range list {
			if !advisable(&f.Result) || !f.InScope(a.Scope) {
				continue
			}
			body, err := a.Value.BeforeBodyWrite(f.Exchange(), f.Result.Body)
			f.CloseLater(body)
			if err := reflectx.ErrorOrNil(err); err != nil {
				return err
			}
			f.Result.Body = body
		}
		return nil
	}
}

// advisable reports whether r has a body that a message converter will write.
func advisable(r *web.Result) bool {
	switch r.Body.(type) {
	case nil, []byte, io.Reader, *web.Problem, web.Problem, *web.File, web.File:
		return false
	}
	isPage := r.View != nil || r.ViewName != ""
	hasNoBody := httpx.EndsAtHeader(r.Status)
	return !plan.IsStream(r.Body) && !r.Written && !isPage && !hasNoBody
}
