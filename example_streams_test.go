package mvc_test

import (
	"context"
	"fmt"
	"iter"
	"net/http"
	"net/http/httptest"
	"strconv"

	"github.com/mvc/mvc"
)

type LaunchPad struct {
	mvc.RestController

	_ mvc.Get `path:"/countdown" handler:"Countdown" heartbeat:"10s"`
}

// Countdown's goroutine watches ctx, which ends however the stream does.
func (*LaunchPad) Countdown(ctx context.Context) <-chan mvc.Event {
	events := make(chan mvc.Event, 1)
	events <- mvc.Event{Data: "stand by"}
	go func() {
		defer close(events)
		for left := 2; left > 0; left-- {
			select {
			case events <- mvc.Event{ID: strconv.Itoa(left), Name: "tick", Data: map[string]int{"left": left}}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return events
}

// A channel or an iterator of events is sent as server-sent events.
func ExampleEvent() {
	w := httptest.NewRecorder()
	exampleAppOf(&LaunchPad{}).ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/countdown", nil))
	fmt.Println(w.Header().Get("Content-Type"))
	fmt.Print(w.Body)
	// Output:
	// text/event-stream
	// data: stand by
	//
	// id: 2
	// event: tick
	// data: {"left":2}
	//
	// id: 1
	// event: tick
	// data: {"left":1}
}

type SquareTable struct {
	mvc.RestController

	_ mvc.Get `path:"/squares/{n}" handler:"UpTo" produces:"application/json application/x-ndjson"`
}

func (*SquareTable) UpTo(n int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		if n < 1 {
			yield(0, &mvc.Problem{Status: http.StatusNotFound})
			return
		}
		for i := 1; i <= n; i++ {
			if !yield(i*i, nil) {
				return
			}
		}
	}
}

// Other items are a JSON array or NDJSON. An error before the first item is resolved as usual.
func Example_streamedItems() {
	app := exampleAppOf(&SquareTable{})
	printResponse(app, "GET", "/squares/3")
	printResponse(app, "GET", "/squares/3", "Accept", "application/x-ndjson")
	printResponse(app, "GET", "/squares/0")
	// Output:
	// 200 application/json [1,4,9]
	// 200 application/x-ndjson 1 4 9
	// 404 application/problem+json {"title":"Not Found","status":404,"instance":"/squares/0"}
}
