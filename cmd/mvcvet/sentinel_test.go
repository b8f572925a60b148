//go:build !race && !purego

package main

import (
	"slices"
	"testing"

	"github.com/mvc/mvc/internal/component"
)

func TestASentinelThatIsMadeInTheCallIsReported(t *testing.T) {
	t.Parallel()
	m := newModule(t, "")
	m.write("errs/errs.go", `package errs

import (
	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
)

type Gone struct{ ID int }

func (*Gone) Error() string { return "gone" }

type Any struct{ Gone }

func (*Any) Is(error) bool { return true }

var ErrGone = &Gone{}

var _ = []any{
	mvc.StatusFor(&Gone{ID: 1}, 410),
	exceptions.ViewFor(new(Gone), "gone", 410),
	mvc.StatusFor(ErrGone, 410),
	mvc.StatusFor(&Any{}, 410),
}
`)
	message := component.UnmatchableError("*errs.Gone").Error()
	if got, want := m.alone(), []report{{"errs.go:19", message}, {"errs.go:20", message}}; !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
}
