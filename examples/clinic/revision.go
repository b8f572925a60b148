package main

import (
	"crypto/sha256"
	"fmt"

	"github.com/mvc/mvc"
)

// Revision is the hidden field of an edit form that says which state of the record it began with.
type Revision struct {
	Seen string `form:"revision"`
}

// revisionOf returns a text that changes with the record, which must hold no pointers.
func revisionOf(record any) string {
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%#v", record)))
}

// check rejects the form if the record was saved meanwhile, in another tab or by somebody
// else. The form comes back with the current revision, so a second Save replaces that work.
func (r Revision) check(current string, errs *mvc.BindingResult) {
	if r.Seen != "" && r.Seen != current {
		errs.Reject("", "changed")
	}
}
