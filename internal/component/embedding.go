package component

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/reflectx"
)

// LostMethods returns a finding for each method of contract that t lacks only because
// several types that it embeds have it. It returns none if t would not implement the
// contract even with those, since the names may then be alike by chance.
func LostMethods(t, contract reflect.Type) []error {
	var lost []error
	for want := range contract.Methods() {
		signature := reflectx.Signature(want.Type, 0)
		if got, _ := reflectx.SignatureOf(t, want.Name); got == signature {
			continue
		}
		rivals := reflectx.Rivals(t, want.Name)
		if !slices.ContainsFunc(rivals, func(r reflectx.Rival) bool { return r.Signature == signature }) {
			return nil
		}
		lost = append(lost, Ambiguous(want.Name, rivals))
	}
	return lost
}

// Ambiguous is the finding of a method that two or more embedded types have.
func Ambiguous(method string, rivals []reflectx.Rival) error {
	var names []string
	for _, r := range rivals {
		names = append(names, r.Name)
	}
	last := len(names) - 1
	return fmt.Errorf("%s is never called: the embedded %s and %s each have it, so Go promotes none; write a %[1]s that calls them",
		method, strings.Join(names[:last], ", "), names[last])
}
