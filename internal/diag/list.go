package diag

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// List is what start-up has found so far: the mistakes, which stop it, and the
// warnings, which do not.
type List struct {
	mistakes, warnings []error
	seen               map[string]bool
}

// At returns a Reporter that adds to l.
func (l *List) At(site Site) Reporter { return Reporter{list: l, prefix: site.String() + ": "} }

// Len counts the mistakes.
func (l *List) Len() int { return len(l.mistakes) }

// Mistakes returns the mistakes one by one.
func (l *List) Mistakes() []error { return l.mistakes }

// Warnings returns the warnings one by one.
func (l *List) Warnings() []error { return l.warnings }

// Err returns the mistakes as one error, or nil if there are none.
func (l *List) Err() error { return join("wiring mistakes", l.mistakes) }

// WarningsErr returns the warnings as one error, or nil if there are none.
func (l *List) WarningsErr() error { return join("warnings", l.warnings) }

// findings is an error with a line for each mistake, or for each warning.
type findings struct {
	plural string
	errs   []error
}

func join(plural string, errs []error) error {
	if len(errs) == 0 {
		return nil
	}
	return &findings{plural, errs}
}

func (f *findings) Error() string {
	if len(f.errs) == 1 {
		return "mvc: " + f.errs[0].Error()
	}
	var b strings.Builder
	fmt.Fprintf(&b, "mvc: %d %s:", len(f.errs), f.plural)
	for _, err := range f.errs {
		b.WriteString("\n  " + err.Error())
	}
	return b.String()
}

// Unwrap returns the findings one by one.
func (f *findings) Unwrap() []error { return slices.Clone(f.errs) }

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

// Addf adds a mistake, unless the list has it already.
func (r Reporter) Addf(format string, args ...any) {
	r.add(&r.list.mistakes, fmt.Errorf(format, args...))
}

// Warnf adds a warning, unless the list has it already. A warning is for a program
// that an earlier release started, and so must go on starting. It must never be a
// false alarm: where start-up cannot be sure, it says nothing.
func (r Reporter) Warnf(format string, args ...any) {
	r.add(&r.list.warnings, fmt.Errorf(format, args...))
}

// WarnOf adds a warning for each of errs.
func (r Reporter) WarnOf(errs []error) {
	for _, err := range errs {
		r.Warn(err)
	}
}

// Warn adds err as a warning, unless it is nil. Joined errors are added one by one.
func (r Reporter) Warn(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok && reflect.TypeOf(err) == joinType {
		r.WarnOf(joined.Unwrap())
	} else if err != nil {
		r.Warnf("%w", err)
	}
}

func (r Reporter) add(to *[]error, err error) {
	err = fmt.Errorf("%s%w", r.prefix, err)
	if r.list.seen[err.Error()] {
		return
	}
	if r.list.seen == nil {
		r.list.seen = map[string]bool{}
	}
	r.list.seen[err.Error()] = true
	*to = append(*to, err)
}
