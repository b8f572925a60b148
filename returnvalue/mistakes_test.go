package returnvalue_test

import (
	"bytes"
	"io"
	"iter"
	"net/http"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/witness"
)

type (
	code    int
	failure struct{}
	private struct{ name string }
	page    struct{}
	job     struct {
		Done chan bool
		Run  func()
	}
)

func (code) Error() string     { return "" }
func (*failure) Error() string { return "" }

func (*page) ContentType() string                        { return "" }
func (*page) Render(io.Writer, *mvc.Exchange, any) error { return nil }

type Shapes struct {
	mvc.RestController

	_ mvc.Get `path:"/1" handler:"ErrorFirst"`
	_ mvc.Get `path:"/2" handler:"WithStatus"`
	_ mvc.Get `path:"/3" handler:"Three"`
	_ mvc.Get `path:"/4" handler:"Found"`
	_ mvc.Get `path:"/5" handler:"TwoErrors"`
	_ mvc.Get `path:"/6" handler:"NeverNil"`
	_ mvc.Get `path:"/7" handler:"ByValue"`
}

func (*Shapes) ErrorFirst() (*failure, user) { return nil, user{} }
func (*Shapes) WithStatus() (int, user)      { return 0, user{} }
func (*Shapes) Three() (user, user, error)   { return user{}, user{}, nil }
func (*Shapes) Found() (user, bool)          { return user{}, false }
func (*Shapes) TwoErrors() (error, error)    { return nil, nil }
func (*Shapes) NeverNil() code               { return 0 }
func (*Shapes) ByValue() (user, failure)     { return user{}, failure{} }

func TestMistakesInTheListOfResults(t *testing.T) {
	_, err := mvc.New(mvc.Config{}, &Shapes{})
	witness.WantMistakes(t, err,
		"Shapes.ErrorFirst (mistakes_test.go): it returns (*returnvalue_test.failure, returnvalue_test.user); put the error last",
		"Shapes.WithStatus (mistakes_test.go): it returns (int, returnvalue_test.user); return nothing, T, error or (T, error), and give a status by the status tag or in a mvc.Entity",
		"Shapes.Three (mistakes_test.go): it returns (returnvalue_test.user, returnvalue_test.user, error); return nothing, T, error or (T, error)",
		"Shapes.Found (mistakes_test.go): it returns (returnvalue_test.user, bool); return (T, error), with an error such as &mvc.Problem{Status: 404} in place of false",
		"Shapes.TwoErrors (mistakes_test.go): it returns (error, error); return nothing, T, error or (T, error)",
		"Shapes.NeverNil (mistakes_test.go): its last result returnvalue_test.code is an error that is never nil, so every call would fail; return error, or mvc.Entity[returnvalue_test.code] to send it as the body",
		"Shapes.ByValue (mistakes_test.go): it returns (returnvalue_test.user, returnvalue_test.failure); only *returnvalue_test.failure is an error, so return that, or error",
	)
}

type Wrong struct {
	mvc.RestController

	_ mvc.Get `path:"/1" handler:"Channel"`
	_ mvc.Get `path:"/2" handler:"Iterator"`
	_ mvc.Get `path:"/3" handler:"Events" produces:"text/event-stream"`
	_ mvc.Get `path:"/4" handler:"Body"`
	_ mvc.Get `path:"/5" handler:"Nested"`
	_ mvc.Get `path:"/6" handler:"InnerView"`
	_ mvc.Get `path:"/7" handler:"Buffer"`
	_ mvc.Get `path:"/8" handler:"Page"`
	_ mvc.Get `path:"/9" handler:"Handler"`
	_ mvc.Get `path:"/10" handler:"Response"`
}

func (*Wrong) Channel() chan<- int                           { return nil }
func (*Wrong) Iterator() (iter.Seq2[int, string], error)     { return nil, nil }
func (*Wrong) Events() (e mvc.Entity[iter.Seq2[error, int]]) { return e }
func (*Wrong) Body() (b mvc.Body[int])                       { return b }
func (*Wrong) Nested() (e mvc.Entity[mvc.Result])            { return e }
func (*Wrong) InnerView() (e mvc.Entity[mvc.View])           { return e }
func (*Wrong) Buffer() bytes.Buffer                          { return bytes.Buffer{} }
func (*Wrong) Page() page                                    { return page{} }
func (*Wrong) Handler() http.Handler                         { return nil }
func (*Wrong) Response() *http.Response                      { return nil }

type anyBody struct{}

func (anyBody) Supports(*mvc.HandlerMethod) bool                       { return true }
func (anyBody) BeforeBodyWrite(_ *mvc.Exchange, body any) (any, error) { return body, nil }

func TestResultsThatAreNoBodyAreRefusedEvenWithAdvice(t *testing.T) {
	const second = "a stream's second value must be an error; return iter.Seq[T] or iter.Seq2[T, error]"
	for _, components := range [][]any{{&Wrong{}}, {&Wrong{}, anyBody{}}} {
		_, err := mvc.New(mvc.Config{}, components...)
		witness.WantMistakes(t, err,
			"Wrong.Channel (mistakes_test.go): result chan<- int: nothing can be received from it; return a <-chan int",
			"Wrong.Iterator (mistakes_test.go): result iter.Seq2[int, string]: "+second,
			"Wrong.Events (mistakes_test.go): result iter.Seq2[error, int]: "+second,
			"Wrong.Body (mistakes_test.go): result mvc.Body[int]: mvc.Body is for parameters; return the value itself",
			"Wrong.Nested (mistakes_test.go): result mvc.Result: it is a whole response, and cannot be the Body of another; return it by itself",
			"Wrong.InnerView (mistakes_test.go): result mvc.View: a view cannot be a Body; return it by itself, or as the View of a mvc.Result",
			"Wrong.Buffer (mistakes_test.go): result bytes.Buffer: only its pointer is an io.Reader; return *bytes.Buffer",
			"Wrong.Page (mistakes_test.go): result returnvalue_test.page: only its pointer is a mvc.View; return *returnvalue_test.page",
			"Wrong.Handler (mistakes_test.go): result http.Handler: a handler is not a result; take http.ResponseWriter and *http.Request and call it, or register it with mvc.Handle",
			"Wrong.Response (mistakes_test.go): result *http.Response: a client's response is not a result; return a mvc.Entity[io.Reader] with its status, headers and body",
		)
	}
}

type Unwritable struct {
	mvc.RestController

	_ mvc.Get `path:"/1" handler:"Job"`
	_ mvc.Get `path:"/2" handler:"Private"`
	_ mvc.Get `path:"/3" handler:"User" produces:"text/csv"`
	_ mvc.Get `path:"/4" handler:"User" produces:"image/*"`
	_ mvc.Get `path:"/5" handler:"Text" produces:"text/plain;charset=latin1"`
	_ mvc.Get `path:"/6" handler:"Map" produces:"application/xml"`
}

func (*Unwritable) Job() job            { return job{} }
func (*Unwritable) Private() []*private { return []*private{{name: ""}} }
func (*Unwritable) User() user          { return user{} }
func (*Unwritable) Text() string        { return "" }
func (*Unwritable) Map() map[string]int { return nil }

func TestBodiesThatCannotBeWrittenAreRefusedUnlessAdviceMayChangeThem(t *testing.T) {
	const fix = ` has no JSON form; tag the field json:"-", or use another type, or a named one with the method MarshalJSON`
	_, err := mvc.New(mvc.Config{}, &Unwritable{})
	witness.WantMistakes(t, err,
		"Unwritable.Job (mistakes_test.go): result returnvalue_test.job: JSON cannot write field Done of returnvalue_test.job: chan bool"+fix,
		"Unwritable.Job (mistakes_test.go): result returnvalue_test.job: JSON cannot write field Run of returnvalue_test.job: func()"+fix,
		"Unwritable.Private (mistakes_test.go): result []*returnvalue_test.private: returnvalue_test.private has no exported field, so it would be written as {}; export the fields to send, or register a mvc.Returns for the result",
		"Unwritable.User (mistakes_test.go): result returnvalue_test.user: no message converter writes it as text/csv; register a mvc.MessageConverter for that type, or return a string or []byte",
		"Unwritable.User (mistakes_test.go): result returnvalue_test.user: no message converter names a type within image/* for it; list a concrete type in produces",
		"Unwritable.Text (mistakes_test.go): result string: text is written as UTF-8, not as latin1; remove the charset, or encode it yourself and return []byte",
		"Unwritable.Map (mistakes_test.go): result map[string]int: XML cannot write map[string]int; use a struct, or a slice of structs with a key and a value",
	)
	_, err = mvc.New(mvc.Config{}, &Unwritable{}, anyBody{})
	witness.WantMistakes(t, err)
}

type tree []tree

func TestNoFalseAlarms(t *testing.T) {
	for _, controller := range []any{
		giving(time.Time{}), giving(struct{}{}), giving(struct{ user }{}), giving(tree{}), giving(mvc.Some(1)),
		giving([]mvc.Problem{}), giving(mvc.Entity[struct{}]{}), giving(mvc.Entity[*bytes.Buffer]{}), giving([]error{}),
	} {
		_, err := mvc.New(mvc.Config{}, controller)
		witness.WantMistakes(t, err)
	}
}

func TestMistakesInReturns(t *testing.T) {
	handle := func(*mvc.Exchange, label) (*mvc.Result, error) { return nil, nil }
	_, err := mvc.New(mvc.Config{},
		mvc.Returns[int](nil),
		mvc.Returns(func(*mvc.Exchange, error) (*mvc.Result, error) { return nil, nil }),
		mvc.Returns(handle), mvc.Returns(handle))
	witness.WantMistakes(t, err,
		"mvc.Returns[int] (mistakes_test.go): its function is nil; pass one",
		"mvc.Returns[error] (mistakes_test.go): a method's error never reaches it; declare a mvc.ExceptionHandler, or register a mvc.ExceptionResolver",
		"mvc.Returns[returnvalue_test.label] (mistakes_test.go): mvc.Returns[returnvalue_test.label] (mistakes_test.go) serves that type already; keep one",
	)
}
