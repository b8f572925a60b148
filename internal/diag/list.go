package diag

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
)

// List is the mistakes found so far. As an error it has a line for each.
type List struct {
	errs []error
	seen map[string]bool
}

// At returns a Reporter that adds to l.
func (l *List) At(site Site) Reporter { return Reporter{list: l, prefix: site.String() + ": "} }

// Len counts the mistakes.
func (l *List) Len() int { return len(l.errs) }

// Err returns l, or nil if it is empty.
func (l *List) Err() error {
	if len(l.errs) == 0 {
		return nil
	}
	return l
}

func (l *List) Error() string {
	if len(l.errs) == 1 {
		return "mvc: " + l.errs[0].Error()
	}
	var b strings.Builder
	fmt.Fprintf(&b, "mvc: %d wiring mistakes:", len(l.errs))
	for _, err := range l.errs {
		b.WriteString("\n  " + err.Error())
	}
	return b.String()
}

// Unwrap returns the mistakes one by one.
func (l *List) Unwrap() []error { return l.errs }

var joinType = reflect.TypeOf(errors.Join(errors.ErrUnsupported))

// Reporter adds the mistakes of one place to a List.
type Reporter struct {
	list   *List
	prefix string
}

// In returns a Reporter for a part of the place, such as one parameter.
func (r Reporter) In(format string, args ...any) Reporter {
	return Reporter{r.list, r.prefix + fmt.Sprintf(format, args...) + ": "}
}

// Addf adds a mistake, unless the list has it already.
func (r Reporter) Addf(format string, args ...any) {
	err := fmt.Errorf("%s%w", r.prefix, fmt.Errorf(format, args...))
	if r.list.seen[err.Error()] {
		return
	}
	if r.list.seen == nil {
		r.list.seen = map[string]bool{}
	}
	r.list.seen[err.Error()] = true
	r.list.errs = append(r.list.errs, err)
}

// Check adds err unless it is nil, and reports whether it is. Errors that
// errors.Join has put on lines of their own are added one by one.
func (r Reporter) Check(err error) bool {
	if joined, ok := err.(interface{ Unwrap() []error }); ok && reflect.TypeOf(err) == joinType {
		for _, each := range joined.Unwrap() {
			r.Check(each)
		}
	} else if err != nil {
		r.Addf("%w", err)
	}
	return err == nil
}
