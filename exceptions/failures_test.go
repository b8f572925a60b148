package exceptions_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/mvc/mvc"
)

// Each of these panics at one step.
type (
	inMapping struct{}
	inPre     struct{}
	inPost    struct{}
	inAdvice  struct{}
	inJSON    struct{}
	inView    struct{}
	inReader  struct{}
)

func (inMapping) Match(*mvc.Exchange) (*mvc.Match, error)        { panic("boom") }
func (inPre) PreHandle(*mvc.Exchange) (bool, error)              { panic("boom") }
func (inPost) PostHandle(*mvc.Exchange, *mvc.Result) error       { panic("boom") }
func (inAdvice) Supports(m *mvc.HandlerMethod) bool              { return m.Name() == "acting.Act" }
func (inAdvice) BeforeBodyWrite(*mvc.Exchange, any) (any, error) { panic("boom") }
func (inJSON) MarshalJSON() ([]byte, error)                      { panic("boom") }
func (inView) ContentType() string                               { return "text/html" }
func (inView) Render(io.Writer, *mvc.Exchange, any) error        { panic("boom") }
func (inReader) Read([]byte) (int, error)                        { panic("boom") }

func returning(value any) *acting {
	return &acting{act: func(*mvc.Exchange) (any, error) { return value, nil }}
}

func panicking(value any) *acting {
	return &acting{act: func(*mvc.Exchange) (any, error) { panic(value) }}
}

func passing(next http.Handler) http.Handler { return http.HandlerFunc(next.ServeHTTP) }

func TestAPanicAtAnyStepIsResolvedAndLoggedOnce(t *testing.T) {
	boom := func(http.ResponseWriter, *http.Request) { panic("boom") }
	for name, components := range map[string][]any{
		"mapping":       {returning(1), inMapping{}},
		"PreHandle":     {returning(1), inPre{}},
		"argument":      {&acting{act: func(x *mvc.Exchange) (any, error) { return mvc.ArgOf[int](x) }}, mvc.Arg(func(*mvc.Exchange) (int, error) { panic("boom") })},
		"method":        {panicking("boom")},
		"plain handler": {mvc.Handle("/a", http.HandlerFunc(boom))},
		"return value":  {returning(1), mvc.Returns(func(*mvc.Exchange, int) (*mvc.Result, error) { panic("boom") })},
		"advice":        {returning(1), inAdvice{}},
		"PostHandle":    {returning(1), inPost{}},
		"converter":     {returning(inJSON{})},
		"view":          {returning(inView{})},
		"reader":        {returning(inReader{})},
	} {
		t.Run(name, func(t *testing.T) {
			app := start(t, append(components, passing)...)
			app.Get("/a").WantStatus(500).WantBody(`{"title":"Internal Server Error","status":500,"instance":"/a"}`)
			app.log.Want(t, "error=panic: boom stack=goroutine")

			app = start(t, append(components, &catching[*mvc.PanicError]{catch: func(_ *mvc.Exchange, e *mvc.PanicError) (any, error) {
				return mvc.Result{Status: 200, Body: e.Value}, nil
			}})...)
			app.Get("/a").WantStatus(200).WantBody("boom")
			app.log.Want(t, "panic: boom")
		})
	}
}

func TestAPanicIs500WhateverItsValue(t *testing.T) {
	for _, value := range []any{&mvc.Problem{Status: 404}, nil} {
		app := start(t, panicking(value))
		app.Get("/a").WantStatus(500)
		app.log.Want(t, "panic")
	}
}

func TestAFailureThatNoUserCodeMayHandleIsALogged500(t *testing.T) {
	for name, c := range map[string]struct {
		component any
		logged    string
	}{
		"filter": {func(http.Handler) http.Handler {
			return http.HandlerFunc(func(http.ResponseWriter, *http.Request) { panic("boom") })
		}, "panic: boom"},
		"resolver":            {resolver(func(*mvc.Exchange, error) *mvc.Result { panic("boom") }), "panic: boom, while resolving: inner"},
		"exception handler":   {&catching[*inner]{catch: func(*mvc.Exchange, *inner) (any, error) { panic("boom") }}, "panic: boom, while resolving: inner"},
		"unwritable response": {giving[*inner](func() {}, nil), "while resolving: inner"},
	} {
		t.Run(name, func(t *testing.T) {
			app := start(t, failing(&inner{}), c.component, saying[error]("all"))
			app.Get("/a").WantStatus(500).WantJSONAt("status", 500)
			app.log.Want(t, c.logged)
		})
	}
}

func TestAPanicInAfterCompletionLeavesTheRest(t *testing.T) {
	ran := false
	app := start(t, returning(1), completion(func(*mvc.Exchange, error) { ran = true }), completion(func(*mvc.Exchange, error) { panic("boom") }))
	app.Get("/a").WantStatus(200).WantBody("1")
	if app.log.Want(t, "panic: boom"); !ran {
		t.Error("the outer interceptor did not run")
	}
}

func afterWriting(end func() error) *acting {
	return &acting{act: func(x *mvc.Exchange) (any, error) {
		fmt.Fprint(x.Response(), "half")
		return nil, errors.Join(http.NewResponseController(x.Response()).Flush(), end())
	}}
}

func TestAnErrorAfterWritingIsLoggedAndLeavesTheResponse(t *testing.T) {
	app := start(t, afterWriting(func() error { return errSecret }), saying[error]("all"), passing)
	app.Get("/a").WantStatus(200).WantBody("half")
	app.log.Want(t, "request failed after its response had begun")
}

func TestAPanicAfterWritingBreaksTheConnection(t *testing.T) {
	for value, logged := range map[any][]string{"boom": {"panic: boom"}, http.ErrAbortHandler: nil} {
		completed := 0
		app := start(t, afterWriting(func() error { panic(value) }), passing, completion(func(*mvc.Exchange, error) { completed++ }))
		server := httptest.NewServer(app.app)
		res, err := server.Client().Get(server.URL + "/a")
		if err != nil {
			t.Fatal(err)
		}
		_, err = io.ReadAll(res.Body)
		err = errors.Join(err, res.Body.Close())
		server.Close()
		if app.log.Want(t, logged...); !errors.Is(err, io.ErrUnexpectedEOF) || completed != 1 {
			t.Errorf("panic(%v): the client got %v; AfterCompletion ran %d times", value, err, completed)
		}
	}
}

func left(r *http.Request) {
	ctx, cancel := context.WithCancel(r.Context())
	cancel()
	*r = *r.WithContext(ctx)
}

func TestAClientThatLeftIs499AndNotLogged(t *testing.T) {
	cancelled := failing(fmt.Errorf("query: %w", context.Canceled))
	start(t, cancelled).Get("/a", left).WantStatus(499).WantJSONAt("title", "Client Closed Request")
	start(t, cancelled, giving[error](nil, &mvc.Problem{Status: 500})).Get("/a", left).WantStatus(500)
	start(t, afterWriting(func() error { return context.Canceled })).Get("/a", left).WantBody("half")

	app := start(t, failing(errSecret))
	app.Get("/a", left).WantStatus(500)
	app.log.Want(t, "secret")
}

// brokenPipe is a writer whose client has gone, and which cannot flush.
type brokenPipe struct{ http.ResponseWriter }

func (brokenPipe) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestTheErrorOfWritingToAClientThatLeftIsNotLogged(t *testing.T) {
	app := start(t, &acting{act: func(x *mvc.Exchange) (any, error) { return fmt.Fprint(x.Response(), "a") }})
	r := httptest.NewRequest(http.MethodGet, "/a", nil)
	app.app.ServeHTTP(brokenPipe{httptest.NewRecorder()}, r)
	app.log.Want(t, "closed pipe")
	left(r)
	app.app.ServeHTTP(brokenPipe{httptest.NewRecorder()}, r)
	app.log.Want(t)
}

func TestAFlushThatIsNotSupportedBeginsNoResponse(t *testing.T) {
	app := start(t, &acting{act: func(x *mvc.Exchange) (any, error) { return nil, http.NewResponseController(x.Response()).Flush() }})
	response := httptest.NewRecorder()
	app.app.ServeHTTP(brokenPipe{response}, httptest.NewRequest(http.MethodGet, "/a", nil))
	if app.log.Want(t, "not supported"); response.Code != 500 {
		t.Errorf("status %d, want 500", response.Code)
	}
}
