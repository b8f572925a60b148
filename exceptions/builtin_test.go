package exceptions_test

import (
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/exceptions"
	"github.com/mvc/mvc/inject"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

type jammedError struct{}

func (jammedError) Error() string       { return "jammed" }
func (jammedError) ResponseStatus() int { return http.StatusConflict }

var errNoPaper = errors.New("no paper")

type press struct {
	mvc.RestController

	_ mvc.Get              `path:"/{n}" handler:"Run"`
	_ mvc.ExceptionHandler `handler:"Jammed" status:"423"`
}

func (*press) Run(n int) error           { return []error{jammedError{}, errNoPaper, errors.New("unknown")}[n] }
func (*press) Jammed(jammedError) string { return "jammed" }

type resolveAll struct{}

func (resolveAll) ResolveException(*mvc.Exchange, error) *mvc.Result {
	return &mvc.Result{Status: http.StatusTeapot, Body: "mine"}
}

func TestBuiltInResolversAreAskedWhereTheyArePlaced(t *testing.T) {
	root, err := inject.New(nil, exceptions.Methods(), resolveAll{})
	if err != nil {
		t.Fatal(err)
	}
	// An error with a method, one with a status, the framework's own, an unknown one, a panic.
	paths := [...]string{"/0", "/1", "/x", "/2", "/3"}
	for name, test := range map[string]struct {
		parent inject.Parent
		chain  []any
		want   [len(paths)]int
	}{
		"none":            {nil, nil, [...]int{423, 404, 400, 500, 500}},
		"own first":       {nil, []any{resolveAll{}}, [...]int{418, 418, 418, 418, 418}},
		"after methods":   {nil, []any{exceptions.Methods(), resolveAll{}}, [...]int{423, 418, 418, 418, 418}},
		"after both":      {nil, []any{exceptions.Methods(), exceptions.Statuses(), resolveAll{}}, [...]int{423, 404, 400, 418, 418}},
		"statuses first":  {nil, []any{exceptions.Statuses()}, [...]int{409, 404, 400, 500, 500}},
		"by the parent":   {root, nil, [...]int{423, 418, 418, 418, 418}},
		"over the parent": {root, []any{resolveAll{}, exceptions.Methods()}, [...]int{418, 418, 418, 418, 418}},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := mvc.Config{Parent: test.parent, Logger: slog.New(slog.DiscardHandler)}
			app := apptest.New(t, cfg, append(test.chain, &press{}, mvc.StatusFor(errNoPaper, 404))...)
			for i, path := range paths {
				mvctest.New(t, app).Get(path).WantStatus(test.want[i])
			}
		})
	}
}

func TestABuiltInResolverHasOnePlace(t *testing.T) {
	for name, place := range map[string]func() any{"exceptions.Methods": exceptions.Methods, "exceptions.Statuses": exceptions.Statuses} {
		if _, err := mvc.New(mvc.Config{}, place(), place()); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s twice: got %v", name, err)
		}
	}
}
