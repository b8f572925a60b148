// Package handlerrules holds the rules for a handler method's parameters and
// results that need no reflection. mvc.New describes a method to them from
// package reflect, and the analyzer from go/types, so the two agree in what
// they refuse and in how they say it.
package handlerrules

import (
	"fmt"
	"strings"
)

// Result is what the rules need to know of one result's type.
type Result struct {
	Name string // as users write it
	// IsError says that it implements error, and PointerIsError that its pointer does.
	IsError, PointerIsError bool
	// Nillable says that it is an interface, a pointer, a slice, a map or a function.
	Nillable      bool
	IsBool, IsInt bool // by its kind
}

// SplitResults checks that results are nothing, T, error or (T, error), and
// says which of the two they have.
func SplitResults(results []Result) (hasValue, fails bool, err error) {
	n := len(results)
	fails = n > 0 && results[n-1].IsError
	if fails {
		n--
		if last := results[n]; !last.Nillable {
			return false, false, fmt.Errorf("its last result %s is an error that is never nil, so every call would fail; "+
				"return error, or mvc.Entity[%[1]s] to send it as the body", last.Name)
		}
	}
	if n == 0 || (n == 1 && results[0].Name != "error") {
		return n == 1, fails, nil
	}
	fix := "return nothing, T, error or (T, error)"
	switch pair := len(results) == 2; {
	case pair && results[0].IsError && !fails:
		fix = "put the error last"
	case pair && results[1].IsBool:
		fix = "return (T, error), with an error such as &mvc.Problem{Status: 404} in place of false"
	case pair && results[1].PointerIsError:
		fix = "only *" + results[1].Name + " is an error, so return that, or error"
	case results[0].IsInt || results[1].IsInt:
		fix += ", and give a status by the status tag or in a mvc.Entity"
	}
	names := make([]string, len(results))
	for i, r := range results {
		names[i] = r.Name
	}
	return false, false, fmt.Errorf("it returns (%s); %s", strings.Join(names, ", "), fix)
}
