package argresolve

import (
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/plan"
)

// strictKeys returns the step that rejects the keys of the query and the form
// which the route does not know.
func (s *argsPlan) strictKeys() frame.Step {
	takesForm := s.takesForm() || slices.ContainsFunc(s.schemas, func(r *schemaStruct) bool { return !r.queryOnly })
	check := func(f *frame.Frame, text urlencoded.Text, in string) {
		for key := range text.Pairs {
			if s.knowsKey(f, in, key) {
				continue
			}
			if e := binding.UnknownKeyError(in, key); !slices.Contains(f.FieldErrors, e) {
				reject(f, e)
			}
		}
	}
	return func(f *frame.Frame) error {
		query, err := input.Query(f)
		if err != nil {
			return err
		}
		check(f, query, inQuery)
		if !takesForm || httpx.IsGetOrHead(f.R.Method) {
			return nil
		}
		form, err := formOf(f)
		check(f, form, inForm)
		return err
	}
}

// knowsKey reports whether a parameter, a params condition of the route or one
// of the framework's interceptors takes a key. All the keys that begin with "_"
// count as known too: markers, tokens and cache busters.
func (s *argsPlan) knowsKey(f *frame.Frame, in, key string) bool {
	if strings.HasPrefix(key, "_") || slices.Contains(f.App.OwnKeys, key) {
		return true
	}
	if slices.ContainsFunc(s.method.Route.Conditions.Params, func(e plan.Expression) bool { return e.Name == key }) {
		return true
	}
	if slices.ContainsFunc(s.schemas, func(r *schemaStruct) bool { return r.takes(key) }) {
		return true
	}
	isForm := in == inForm || httpx.IsGetOrHead(f.R.Method) // on GET and HEAD, form tags read the query
	return slices.ContainsFunc(s.structs, func(r *boundStruct) bool {
		return (in == inQuery && r.query.takes(key, s.limits.FormDepth)) || (isForm && r.form.takes(key, s.limits.FormDepth))
	})
}
