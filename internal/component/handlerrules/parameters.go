package handlerrules

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/pattern"
)

// Variadic is the mistake of a method whose last parameter is ...elem.
func Variadic(elem string) error {
	return fmt.Errorf("it is variadic, and no request fills ...%s; take a struct with a slice field", elem)
}

// Untagged is the mistake of a parameter whose struct has no source tags.
func Untagged(name string) error {
	return fmt.Errorf("nothing fills it; take mvc.Body[%s] for the body, tag its fields (path, query, header, cookie, form, matrix, session), "+
		"or register a mvc.Arg for it, or a mvc.Convert if it is a path variable", name)
}

// Scalars is what decides which path variables a method's scalar parameters take.
type Scalars struct {
	Count int
	Args  string // the args tag
	// Pattern is the route's, or nil for an exception handler or a model attribute.
	Pattern *pattern.Pattern
	// Own are the variables of the route's own path tag, or, without a route,
	// those of the controller's.
	Own []string
}

// Variables returns a name for each scalar. Go keeps no names of parameters, so
// the args tag says which, unless there is only one way. With an error, blamed
// is the index of the scalar that is wrong, or -1 if the method as a whole is.
func (s Scalars) Variables() (names []string, blamed int, err error) {
	names = strings.Fields(s.Args)
	switch {
	case strings.Contains(s.Args, ","):
		return nil, -1, fmt.Errorf("args:%q has a comma; separate the names by spaces", strings.Join(names, " "))
	case len(names) > 0 && len(names) != s.Count:
		return nil, -1, fmt.Errorf("args names %s, but the method has %s; list one variable for each, in order",
			count(len(names), "variable"), count(s.Count, "scalar parameter"))
	case len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names):
		return nil, -1, fmt.Errorf("args:%q names a variable twice; list each once", strings.Join(names, " "))
	case len(names) > 0 || s.Count == 0:
		return names, -1, nil
	case s.Count == 1 && s.Pattern != nil && len(s.Pattern.Variables()) == 1:
		return s.Pattern.Names(), -1, nil
	case s.Count == 1 && len(s.Own) == 1:
		return s.Own, -1, nil
	case s.Pattern == nil:
		return nil, 0, errors.New(`the method has no pattern of its own; name the path variable, as in args:"id"`)
	}
	all := s.Pattern.Names()
	if s.Count > len(all) {
		return nil, s.Count - 1, fmt.Errorf("a scalar takes a path variable, but %s has %s; add one to the path, or take a struct whose field has a query tag",
			s.Pattern, count(len(all), "variable"))
	}
	return nil, -1, fmt.Errorf("it cannot be told which variable of %s each scalar parameter takes; name them in the parameters' order, as in args:%q",
		s.Pattern, strings.Join(all[len(all)-s.Count:], " "))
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

// Variable finds the variable that a parameter or a field names.
func Variable(p *pattern.Pattern, name string) (pattern.Variable, error) {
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

// SecondBody is the mistake of a body beside that of the parameter at index first.
// hasPatch says that one of the two is a mvc.MergePatch.
func SecondBody(first int, hasPatch bool) error {
	if hasPatch {
		return fmt.Errorf("parameter %d reads the body already, and a merge patch is a whole body; keep one of the two", first+1)
	}
	return fmt.Errorf("parameter %d reads the body already; take one mvc.Body with both parts as its fields", first+1)
}
