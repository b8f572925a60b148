package exceptions_test

import (
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/witness"
)

type Careless struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"NoError"`
	_ mvc.ExceptionHandler `handler:"ByValue"`
	_ mvc.ExceptionHandler `handler:"Two"`
	_ mvc.ExceptionHandler `handler:"First" status:"conflict"`
	_ mvc.ExceptionHandler `handler:"Second"`
	_ mvc.ExceptionHandler `handler:"Declines" staus:"409"`
	_ mvc.ExceptionHandler `handler:"Fallback" produces:"!text/html"`
	_ mvc.ExceptionHandler `handler:"Stream" path:"/a"`
}

func (*Careless) NoError(*mvc.Exchange)     {}
func (*Careless) ByValue(mvc.Problem)       {}
func (*Careless) Two(*inner, outer)         {}
func (*Careless) First(*inner)              {}
func (*Careless) Second(*inner)             {}
func (*Careless) Declines(outer) error      { return mvc.ErrDecline }
func (*Careless) Fallback(outer)            {}
func (*Careless) Stream(error) chan<- error { return nil }

func TestMistakesInExceptionHandlers(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &Careless{})
	witness.WantMistakes(t, err,
		"Careless.NoError (mistakes_test.go): the exception handler has no parameter that is an error; add one, such as err error or err *NotFoundError",
		"Careless.ByValue (mistakes_test.go): the exception handler has no parameter that is an error; take *mvc.Problem, as only the pointer is an error",
		"Careless.Two (mistakes_test.go): parameters 1 and 2 are both errors; take one, and declare an exception handler for each type",
		`Careless.First (mistakes_test.go): status:"conflict" is not an HTTP status; write a number from 200 to 599`,
		"Careless.Second (mistakes_test.go): it is never called, as Careless.First takes *exceptions_test.inner first and cannot decline; remove one, or give the first an error result and return mvc.ErrDecline",
		`Careless.Declines (mistakes_test.go): mvc.ExceptionHandler does not take the tag staus; did you mean "status"?`,
		"Careless.Fallback (mistakes_test.go): produces: !text/html has no effect, as an exception handler is chosen by its error alone; list the types that it writes",
		"Careless.Stream (mistakes_test.go): mvc.ExceptionHandler does not take the tag path; use one of: handler, status, view, produces, args",
		"Careless.Stream (mistakes_test.go): result chan<- error: nothing can be received from it; return a <-chan error",
	)
}

func TestMistakesInStatusFor(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, mvc.StatusFor(nil, 404), mvc.StatusFor(errSecret, 200), mvc.StatusFor(errMissing, 404), mvc.StatusFor(errMissing, 410))
	witness.WantMistakes(t, err,
		"mvc.StatusFor (mistakes_test.go): its error is nil; pass a sentinel such as sql.ErrNoRows",
		"mvc.StatusFor (mistakes_test.go): 200 is not the status of an error; pass one from 400 to 599",
		`mvc.StatusFor (mistakes_test.go): the error "missing" has the status 404 already, from mvc.StatusFor (mistakes_test.go); keep one`,
	)
}
