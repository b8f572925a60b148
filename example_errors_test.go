package mvc_test

import (
	"errors"
	"fmt"
	"log"
	"log/slog"
	"net/http"

	"github.com/mvc/mvc"
)

var errNoSuchSeat = errors.New("no such seat")

type SeatTakenError struct{ Next int }

func (*SeatTakenError) Error() string { return "the seat is taken" }

type BoxOffice struct {
	mvc.RestController

	_ mvc.Post             `path:"/seats/{n}" handler:"Book"`
	_ mvc.ExceptionHandler `handler:"Taken" status:"409"`
}

func (*BoxOffice) Book(n int) error {
	switch n {
	case 1:
		return fmt.Errorf("booking: %w", &SeatTakenError{Next: 4})
	case 2:
		return &SeatTakenError{}
	case 3:
		return &mvc.Problem{Status: 402, Detail: "This seat costs more.", Extensions: map[string]any{"price": 90}}
	case 13:
		panic("unlucky")
	default:
		return fmt.Errorf("seat %d: %w", n, errNoSuchSeat)
	}
}

func (*BoxOffice) Taken(err *SeatTakenError) (map[string]int, error) {
	if err.Next == 0 {
		return nil, mvc.ErrDecline
	}
	return map[string]int{"try": err.Next}, nil
}

func ExampleStatusFor() {
	printResponse(exampleAppOf(&BoxOffice{}, mvc.StatusFor(errNoSuchSeat, 404)), "POST", "/seats/99")
	// Output: 404 application/problem+json {"title":"Not Found","status":404,"instance":"/seats/99"}
}

func ExampleProblem() {
	printResponse(exampleAppOf(&BoxOffice{}), "POST", "/seats/3")
	// Output: 402 application/problem+json {"title":"Payment Required","status":402,"detail":"This seat costs more.","instance":"/seats/3","price":90}
}

type SoldOutAdvice struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"SoldOut" status:"410"`
}

func (*SoldOutAdvice) SoldOut(*SeatTakenError) string { return "sold out" }

// The controller's method is asked first. When it declines, the advice's is.
func ExampleExceptionHandler() {
	app := exampleAppOf(&BoxOffice{}, &SoldOutAdvice{})
	printResponse(app, "POST", "/seats/1")
	printResponse(app, "POST", "/seats/2")
	// Output:
	// 409 application/json {"try":4}
	// 410 text/plain; charset=utf-8 sold out
}

type TerseErrors struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Any"`
}

func (*TerseErrors) Any(x *mvc.Exchange, err error) map[string]string {
	return map[string]string{"error": mvc.ProblemOf(x, err).Title}
}

// A catch-all gets the framework's errors too, and they keep their status.
func ExampleProblemOf() {
	app := exampleAppOf(&BoxOffice{}, &TerseErrors{})
	printResponse(app, "GET", "/seats/1")
	printResponse(app, "POST", "/seats/first")
	// Output:
	// 405 application/json {"error":"Method Not Allowed"}
	// 400 application/json {"error":"Bad Request"}
}

type backToSeats struct{}

func (backToSeats) ResolveException(_ *mvc.Exchange, err error) *mvc.Result {
	if errors.Is(err, errNoSuchSeat) {
		return &mvc.Result{View: mvc.Redirect("/seats")}
	}
	return nil
}

func ExampleExceptionResolver() {
	printResponse(exampleAppOf(&BoxOffice{}, backToSeats{}), "POST", "/seats/99")
	// Output: 303 /seats
}

type panicWatch struct{}

func (panicWatch) AfterCompletion(_ *mvc.Exchange, err error) {
	if p, ok := errors.AsType[*mvc.PanicError](err); ok {
		fmt.Println("recovered:", p.Value)
	}
}

func ExamplePanicError() {
	app, err := mvc.New(mvc.Config{Logger: slog.New(slog.DiscardHandler)}, &BoxOffice{}, panicWatch{})
	if err != nil {
		log.Fatal(err)
	}
	printResponse(app, http.MethodPost, "/seats/13")
	// Output:
	// recovered: unlucky
	// 500 application/problem+json {"title":"Internal Server Error","status":500,"instance":"/seats/13"}
}
