package argresolve

import (
	"cmp"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

// takesVariable reports whether a parameter of type t takes a path variable. Some
// scalars do not, unless they have a mvc.Convert: whoever declares a []byte wants the
// body, and a file or a language is meant to be the request's.
func (s *argsPlan) takesVariable(t reflect.Type) bool {
	meansOther := t == reflect.TypeFor[[]byte]() || t == fileType || requestObjects[reflectx.Pointee(t)] != nil
	return s.conversions[t] != nil || (s.isScalar(t) && !meansOther)
}

// addPathVariables gives each scalar parameter its variable.
func (s *argsPlan) addPathVariables() {
	names, ok := s.variableNames()
	if !ok {
		return
	}
	for i, index := range s.scalars {
		value := func(f *frame.Frame) string { return f.PathValue(names[i]) }
		if route := s.method.Route; route != nil {
			v, err := handlerrules.Variable(route.Pattern, names[i])
			if err != nil {
				s.report(index).Addf("args: %w", err)
			}
			value = func(f *frame.Frame) string { return route.Pattern.Value(&f.Path, v) }
		}
		s.inputs = append(s.inputs, indexed[binderFunc]{index, s.pathInput(index, names[i], value)})
	}
}

// pathInput returns the function that binds a path variable to a scalar parameter.
// value gets its text.
func (s *argsPlan) pathInput(index int, name string, value func(*frame.Frame) string) binderFunc {
	t, routed := s.method.Type().In(index+1), s.method.Route != nil
	conversion, rules := s.scalarFor(t), s.rulesOf(t, inPath, nameOf, s.report(index))
	s.pathRules = s.pathRules || rules != nil
	s.noteVariable(index, name, rules != nil)
	return func(f *frame.Frame, dst reflect.Value) error {
		text := value(f)
		if text == "" && !routed {
			return nil // an exception handler also serves routes without the variable
		}
		if !utf8.ValidString(text) {
			return s.rejectVariable(f, name, notEncoded.asConversionError())
		}
		if err := conversion.Parse(scalarRequest{f}, text, dst); err != nil {
			return s.rejectVariable(f, name, failureOf(conversion, err))
		}
		if rules != nil {
			return checkVariable(f, rules, name, dst)
		}
		return nil
	}
}

// rejectVariable adds the field error of a scalar parameter. It returns an error that has a status of its own.
func (c *Compiler) rejectVariable(f *frame.Frame, name string, failure *conversionError) error {
	b := binder{Compiler: c, frame: f}
	b.reject(inPath, name, failure)
	return b.fatal
}

// checkVariable runs the Validate method of a scalar parameter, as it would run for a field.
func checkVariable(f *frame.Frame, rules *validate.Plan, name string, v reflect.Value) (err error) {
	from := len(f.FieldErrors)
	f.FieldErrors, err = rules.CheckFor(f, v, f.FieldErrors, from)
	for i := from; i < len(f.FieldErrors); i++ {
		f.FieldErrors[i].In = inPath
		f.FieldErrors[i].Field = name
	}
	return err
}

// variableNames returns the path variable of each scalar parameter, and reports
// whether all have one.
func (s *argsPlan) variableNames() ([]string, bool) {
	scalars := handlerrules.Scalars{Count: len(s.scalars), Args: s.method.Public.Tag("args"), Own: s.method.Variables}
	if route := s.method.Route; route != nil {
		scalars.Pattern = route.Pattern
		scalars.Own = route.OwnVariables
	}
	names, blamed, err := scalars.Variables()
	switch {
	case s.refused && len(strings.Fields(scalars.Args)) > scalars.Count && !strings.Contains(scalars.Args, ","):
		// The surplus name may be that of the unsupported parameter, which has been reported.
	case blamed >= 0:
		s.report(s.scalars[blamed]).Check(err)
	default:
		s.method.Report.Check(err)
	}
	return names, err == nil
}

// findVariables ties the path and matrix fields of a bound struct to the route's
// pattern.
func (r *boundStruct) findVariables(p *pattern.Pattern, report diag.Reporter) {
	r.routed = true
	for _, f := range r.others {
		if f.In != inPath && f.Of == "" {
			continue
		}
		var err error
		f.Variable, err = handlerrules.Variable(p, cmp.Or(f.Of, f.Name))
		report.In("field %s", f.GoName).Check(err)
	}
}
