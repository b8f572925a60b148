package argresolve

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/validate"
)

// takesVariable reports whether a parameter of type t takes a path variable.
// Some types that text converts to mean something else there: whoever asks for
// bytes wants the body, and for a file or a language, the request's.
func (s *signature) takesVariable(t reflect.Type) bool {
	meansOther := t == reflect.TypeFor[[]byte]() || t == fileType || requestObjects[indirect(t)] != nil
	return s.conversions[t] != nil || s.isScalar(t) && !meansOther
}

// addPathVariables gives each scalar parameter its variable. Go keeps no names
// of parameters, so the args tag says which, unless there is only one way.
func (s *signature) addPathVariables() {
	names, ok := s.variableNames()
	if !ok {
		return
	}
	for i, index := range s.scalars {
		value := func(f *plan.Frame) string { return f.PathValue(names[i]) }
		if route := s.method.Route; route != nil {
			v, err := variableOf(route.Pattern, names[i])
			if err != nil {
				s.report(index).Addf("args: %w", err)
			}
			value = func(f *plan.Frame) string { return route.Pattern.Value(&f.Path, v) }
		}
		s.inputs = append(s.inputs, at[input]{index, s.pathInput(index, names[i], value)})
	}
}

func (s *signature) pathInput(index int, name string, value func(*plan.Frame) string) input {
	t, routed := s.method.Type().In(index+1), s.method.Route != nil
	conversion, rules := s.scalarFor(t), s.rulesOf(t, inPathTag, nameOf, s.report(index))
	s.pathRules = s.pathRules || rules != nil
	s.noteVariable(index, name, rules != nil)
	return func(f *plan.Frame, dst reflect.Value) error {
		text := value(f)
		if text == "" && !routed {
			return nil // an exception handler also serves routes without the variable
		}
		b := binder{Compiler: s.Compiler, frame: f}
		if !utf8.ValidString(text) {
			b.reject(inPathTag, name, notEncoded.misfit())
		} else if err := conversion.parse(f, text, dst); err != nil {
			b.reject(inPathTag, name, &misfit{conversion.message, err})
		} else if rules != nil {
			return checkVariable(f, rules, name, dst)
		}
		return b.fatal
	}
}

// checkVariable runs the Validate method of a scalar parameter, as it would run for a field.
func checkVariable(f *plan.Frame, rules *validate.Plan, name string, v reflect.Value) (err error) {
	from := len(f.Invalid)
	f.Invalid, err = rules.Check(v, f.Invalid, from)
	for i := from; i < len(f.Invalid); i++ {
		f.Invalid[i].In, f.Invalid[i].Field = inPathTag, name
	}
	return err
}

func (s *signature) variableNames() ([]string, bool) {
	report, route := s.method.Report, s.method.Route
	names := strings.Fields(s.method.Public.Tag("args"))
	switch {
	case slices.ContainsFunc(names, func(name string) bool { return strings.Contains(name, ",") }):
		report.Addf("args:%q has a comma; separate the names by spaces", strings.Join(names, " "))
	case s.refused && len(names) > len(s.scalars):
	case len(names) > 0 && len(names) != len(s.scalars):
		report.Addf("args names %s, but the method has %s; list one variable for each, in order", count(len(names), "variable"), count(len(s.scalars), "scalar parameter"))
	case len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names):
		report.Addf("args:%q names a variable twice; list each once", strings.Join(names, " "))
	case len(names) > 0 || len(s.scalars) == 0:
		return names, true
	case route == nil && len(s.scalars) == 1 && len(s.method.Variables) == 1:
		return s.method.Variables, true
	case route == nil:
		s.report(s.scalars[0]).Addf(`the method has no pattern of its own; name the path variable, as in args:"id"`)
	case len(s.scalars) == 1 && len(route.Pattern.Variables()) == 1:
		return route.Pattern.Names(), true
	case len(s.scalars) == 1 && len(route.OwnVariables) == 1:
		return route.OwnVariables, true
	case len(s.scalars) > len(route.Pattern.Variables()):
		s.report(s.scalars[len(s.scalars)-1]).Addf("a scalar takes a path variable, but %s has %s; add one to the path, or take a struct whose field has a query tag",
			route.PatternText, count(len(route.Pattern.Variables()), "variable"))
	default:
		all := route.Pattern.Names()
		report.Addf("it cannot be told which variable of %s each scalar parameter takes; name them in the parameters' order, as in args:%q",
			route.PatternText, strings.Join(all[len(all)-len(s.scalars):], " "))
	}
	return nil, false
}

func count(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun + "s"
	case 1:
		return "1 " + noun
	default:
		return fmt.Sprintf("%d %ss", n, noun)
	}
}

func variableOf(p *pattern.Pattern, name string) (pattern.Variable, error) {
	v, ok := p.Variable(name)
	switch {
	case ok:
		return v, nil
	case len(p.Variables()) == 0:
		return v, fmt.Errorf("%s has no variable %q; add {%[2]s} to the path", p, name)
	default:
		return v, fmt.Errorf("%s has no variable %q%s", p, name, component.Alternatives(name, p.Names()))
	}
}

// findVariables ties the record's path and matrix fields to the route's pattern.
func (r *record) findVariables(p *pattern.Pattern, report mistake.Reporter) {
	r.routed = true
	for _, f := range r.others {
		if f.in != inPathTag && f.of == "" {
			continue
		}
		var err error
		f.variable, err = variableOf(p, cmp.Or(f.of, f.name))
		report.In("field %s", f.goName).Check(err)
	}
}
