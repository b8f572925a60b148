package argresolve

import (
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/plan"
)

// strictKeys returns the step that rejects the keys of the query and the form
// which no parameter takes. It passes over those of the route's params
// conditions and of the framework's interceptors, and all that begin with "_": markers, tokens and cache busters.
func (s *argsPlan) strictKeys() frame.Step {
	takesForm := slices.ContainsFunc(s.structs, func(r *boundStruct) bool { return r.form != nil })
	check := func(f *frame.Frame, text urlencoded.Text, in string) {
		for key := range text.Pairs {
			known := strings.HasPrefix(key, "_") || slices.Contains(f.App.OwnKeys, key) ||
				slices.ContainsFunc(s.method.Route.Conditions.Params, func(e plan.Expression) bool { return e.Name == key }) ||
				slices.ContainsFunc(s.structs, func(r *boundStruct) bool {
					return in == inQuery && r.query.takes(key, s.limits.FormDepth) ||
						(in == inForm || f.Reads()) && r.form.takes(key, s.limits.FormDepth)
				})
			if e := binding.UnknownKeyError(in, key); !known && !slices.Contains(f.Invalid, e) {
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
		if !takesForm || f.Reads() {
			return nil
		}
		form, err := formOf(f)
		check(f, form, inForm)
		return err
	}
}
