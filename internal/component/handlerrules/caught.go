package handlerrules

import "fmt"

// Candidate is a parameter of an exception handler.
type Candidate struct {
	Name                    string // of its type
	IsError, PointerIsError bool
}

// Caught returns the index of the one parameter that takes the error.
func Caught(parameters []Candidate) (int, error) {
	var found []int
	fix := "add one, such as err error or err *NotFoundError"
	for i, p := range parameters {
		if p.IsError {
			found = append(found, i)
		} else if p.PointerIsError {
			fix = "take *" + p.Name + ", as only the pointer is an error"
		}
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("the exception handler has no parameter that is an error; %s", fix)
	case 1:
		return found[0], nil
	default:
		return 0, fmt.Errorf("parameters %d and %d are both errors; take one, and declare an exception handler for each type", found[0]+1, found[1]+1)
	}
}
