package render_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/witness"
	"github.com/mvc/mvc/mvctest"
)

const (
	asArray  = "application/json"
	asLines  = "application/x-ndjson"
	asEvents = "text/event-stream"
)

func seq[T any](items ...T) iter.Seq[T] { return slices.Values(items) }

func filled[T any](items ...T) <-chan T {
	c := make(chan T, len(items))
	for _, item := range items {
		c <- item
	}
	close(c)
	return c
}

// thenFail yields items and then err.
func thenFail(err error, items ...int) iter.Seq2[int, error] {
	return func(yield func(int, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
		yield(0, err)
	}
}

func sentAs(contentType string, body any) mvc.Result {
	return mvc.Result{Header: http.Header{"Content-Type": {contentType}}, Body: body}
}

func TestWhatAStreamSends(t *testing.T) {
	for name, c := range map[string]struct {
		value             any
		contentType, body string
	}{
		"iterator":        {seq(point{1}, point{2}), asArray, `[{"X":1},{"X":2}]`},
		"channel":         {filled("a", "b"), asArray, `["a","b"]`},
		"typed nil error": {thenFail((*mvc.Problem)(nil), 1), asArray, `[1,0]`},
		"empty":           {seq[int](), asArray, `[]`},
		"nil iterator":    {iter.Seq[int](nil), asArray, `[]`},
		"nil channel":     {(<-chan int)(nil), asArray, `[]`},
		"mixed":           {seq[any](nil, 1, []int(nil), []byte("a")), asArray, `[null,1,[],"YQ=="]`},
		"entity":          {mvc.Entity[iter.Seq[int]]{Body: seq(1)}, asArray, `[1]`},
		"lines":           {sentAs(asLines, seq("a\nb", "c")), asLines, "\"a\\nb\"\n\"c\"\n"},
		"no lines":        {sentAs(asLines, seq[int]()), asLines, ""},
		"values as data":  {sentAs(asEvents, filled(point{1})), asEvents, "data: {\"X\":1}\n\n"},
		"all fields":      {seq(mvc.Event{ID: "7", Name: "n", Data: 1, Retry: time.Second}), asEvents, "id: 7\nevent: n\nretry: 1000\ndata: 1\n\n"},
		"line breaks":     {seq(mvc.Event{Data: " a\r\nb\rc\n\nid: 1"}), asEvents, "data:  a\ndata: b\ndata: c\ndata: \ndata: id: 1\n\n"},
		"only a name":     {filled(&mvc.Event{Name: "n"}), asEvents, "event: n\ndata: \n\n"},
		"only an ID":      {seq(mvc.Event{ID: "1"}), asEvents, "id: 1\n\n"},
		"bytes":           {seq(mvc.Event{Data: []byte("a")}), asEvents, "data: a\n\n"},
	} {
		t.Run(name, func(t *testing.T) {
			site := client(t, returning(c.value))
			site.Head("/").WantStatus(200).WantHeader("Content-Type", c.contentType).WantBody("")
			// A channel still has its items, since HEAD took none.
			site.Get("/").WantStatus(200).WantHeader("Content-Type", c.contentType).WantBody(c.body)
		})
	}
}

type streamingPages struct {
	mvc.Controller

	_ mvc.Get  `path:"/all" handler:"Numbers" produces:"application/json application/x-ndjson text/event-stream"`
	_ mvc.Get  `path:"/range" handler:"Numbers" produces:"*/*"`
	_ mvc.Post `path:"/all" handler:"Numbers" status:"201"`
	_ mvc.Get  `path:"/events" handler:"Events"`
	_ mvc.Get  `path:"/entity" handler:"Entity"`
}

func (*streamingPages) Numbers() iter.Seq[int]   { return seq(1, 2) }
func (*streamingPages) Events() <-chan mvc.Event { return filled(mvc.Event{Data: "a"}) }

func (*streamingPages) Entity() mvc.Entity[iter.Seq[mvc.Event]] {
	return mvc.Entity[iter.Seq[mvc.Event]]{Status: 202, Header: http.Header{"Cache-Control": {"no-store"}, "Content-Length": {"1"}}}
}

// wrapping is advice that would spoil any stream that it saw.
type wrapping struct{}

func (wrapping) Supports(*mvc.HandlerMethod) bool                { return true }
func (wrapping) BeforeBodyWrite(*mvc.Exchange, any) (any, error) { return "advised", nil }

func TestStreamsAreNegotiatedInAControllerAndNeverAdvised(t *testing.T) {
	c := client(t, &streamingPages{}, wrapping{})
	for _, path := range []string{"/all", "/range"} {
		c.Get(path).WantBody("[1,2]").WantHeader("Vary", "Accept")
		c.Get(path, accepting(asLines)).WantBody("1\n2\n")
		c.Get(path, accepting(asEvents)).WantBody("data: 1\n\ndata: 2\n\n")
	}
	c.Post("/all").WantStatus(201).WantBody("[1,2]")
	c.Get("/events").WantHeader("Cache-Control", "no-cache").WantHeader("X-Accel-Buffering", "no").WantBody("data: a\n\n")
	c.Get("/events", accepting(asArray)).WantStatus(406)
	c.Get("/entity").WantStatus(202).WantHeader("Cache-Control", "no-store").WantHeader("Content-Length", "")
}

func TestEventsKeepEachLineOfCacheControl(t *testing.T) {
	events := mvc.Entity[iter.Seq[mvc.Event]]{Header: http.Header{"Cache-Control": {"private", "no-store"}}, Body: seq(mvc.Event{Data: "a"})}
	lines := client(t, returning(events)).Get("/").WantBody("data: a\n\n").Header["Cache-Control"]
	if got := strings.Join(lines, ", "); got != "private, no-store" {
		t.Errorf("Cache-Control is %q", got)
	}
}

func TestAFailureBeforeTheFirstItemIsResolved(t *testing.T) {
	for name, c := range map[string]struct {
		value  any
		status int
		logged []string
	}{
		"array":    {thenFail(&mvc.Problem{Status: 404}), 404, nil},
		"events":   {sentAs(asEvents, thenFail(&mvc.Problem{Status: 404})), 404, nil},
		"unknown":  {sentAs(asLines, thenFail(errors.New("no rows"))), 500, []string{"no rows"}},
		"panic":    {iter.Seq[int](func(func(int) bool) { panic("boom") }), 500, []string{"boom"}},
		"NaN":      {seq(math.NaN()), 500, []string{"writing an item of a stream"}},
		"bad ID":   {seq(mvc.Event{ID: "1\ndata: x"}), 500, []string{"line break"}},
		"bad name": {seq(mvc.Event{Name: "a\r"}), 500, []string{"line break"}},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				app, log := start(t, returning(c.value))
				mvctest.New(t, app).Get("/").WantStatus(c.status).WantHeader("Content-Type", "application/problem+json").WantHeader("Cache-Control", "")
				log.Want(t, c.logged...)
			})
		})
	}
}

type asyncTrace struct {
	name  string
	calls *[]string
}

func (a *asyncTrace) note(call string)                            { *a.calls = append(*a.calls, a.name+call) }
func (a *asyncTrace) PostHandle(*mvc.Exchange, *mvc.Result) error { a.note(".post"); return nil }
func (a *asyncTrace) AsyncStarted(*mvc.Exchange)                  { a.note(".async") }
func (a *asyncTrace) AfterCompletion(*mvc.Exchange, error)        { a.note(".after") }

func TestAsyncStartedComesBetweenPostHandleAndTheFirstItem(t *testing.T) {
	var calls []string
	source := iter.Seq[int](func(func(int) bool) { calls = append(calls, "source") })
	for _, c := range []struct {
		method string
		value  any
		want   string
	}{
		{"GET", source, "[b.post a.post b.async a.async source b.after a.after]"},
		{"HEAD", source, "[b.post a.post b.after a.after]"},
		{"GET", []int{1}, "[b.post a.post b.after a.after]"},
	} {
		calls = nil
		client(t, returning(c.value), &asyncTrace{"a", &calls}, &asyncTrace{"b", &calls}).Do(c.method, "/").WantStatus(200)
		if got := fmt.Sprint(calls); got != c.want {
			t.Errorf("%s of %T: %s, want %s", c.method, c.value, got, c.want)
		}
	}
}

func TestTheHandlersContextEndsWhenItsStreamIsNotRead(t *testing.T) {
	var ctx context.Context
	client(t, &dynamic{handle: func(x *mvc.Exchange) (any, error) {
		ctx = x.Context()
		return make(chan int), nil
	}}).Head("/").WantStatus(200)
	if ctx.Err() == nil {
		t.Error("whatever feeds the channel would wait for ever")
	}
}

type unexported struct{ _ int }

type BadStreams struct {
	mvc.RestController

	_ mvc.Get `path:"/1" handler:"Nested"`
	_ mvc.Get `path:"/2" handler:"Events" produces:"application/json"`
	_ mvc.Get `path:"/3" handler:"XML" produces:"application/xml"`
	_ mvc.Get `path:"/4" handler:"Hidden" produces:"application/x-ndjson"`
	_ mvc.Get `path:"/5" handler:"Results"`
	_ mvc.Get `path:"/6" handler:"Slice" heartbeat:"1s"`
}

func (*BadStreams) Nested() iter.Seq[<-chan int] { return nil }
func (*BadStreams) Events() <-chan mvc.Event     { return nil }
func (*BadStreams) XML() iter.Seq[int]           { return nil }
func (*BadStreams) Hidden() <-chan unexported    { return nil }
func (*BadStreams) Results() <-chan mvc.Result   { return nil }
func (*BadStreams) Slice() []int                 { return nil }

func TestMistakesInStreamsAreFoundEvenWithAdvice(t *testing.T) {
	for _, components := range [][]any{{&BadStreams{}}, {&BadStreams{}, wrapping{}}} {
		_, err := mvc.New(mvc.Config{}, components...)
		witness.WantMistakes(t, err,
			"BadStreams.Nested (stream_test.go): result iter.Seq[<-chan int]: its items are streams themselves; send their items in one stream",
			"BadStreams.Events (stream_test.go): result <-chan mvc.Event: events are sent as text/event-stream, not as application/json; remove that from produces, or stream their data",
			"BadStreams.XML (stream_test.go): result iter.Seq[int]: a stream is not written as application/xml; produce application/json, application/x-ndjson or text/event-stream, register a mvc.MessageConverter that has a StreamWriter, or return an io.Reader",
			"BadStreams.Hidden (stream_test.go): result <-chan render_test.unexported: render_test.unexported has no exported field, so it would be written as {}; export the fields to send, or register a mvc.Returns for the result",
			"BadStreams.Results (stream_test.go): result <-chan mvc.Result: an item of type mvc.Result: it is a whole response, and cannot be the Body of another; return it by itself",
			"BadStreams.Slice (stream_test.go): it has a heartbeat tag, but returns no stream; return an iterator or a channel, or remove the tag",
		)
	}
}
