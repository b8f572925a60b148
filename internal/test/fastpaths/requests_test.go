package fastpaths_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"math/rand"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/test/apptest"
)

// script is what a request's handler is to do.
type script struct {
	text   string
	ending int
	header http.Header // the response's, as a filter might hand it on
}

type scriptKey struct{}

type teapotError struct{}

func (*teapotError) Error() string { return "teapot" }

var errGone = errors.New("gone")

type notedError struct{ text string }

func (*notedError) Error() string       { return "noted" }
func (*notedError) ResponseStatus() int { return http.StatusConflict }

const endings = 15

// play acts out the request's ending.
func play(ctx context.Context) (string, error) {
	s := ctx.Value(scriptKey{}).(*script)
	switch s.ending {
	case 1:
		return s.text, errGone
	case 2:
		return s.text, errors.New("unknown")
	case 3:
		return s.text, (*teapotError)(nil)
	case 4:
		return s.text, &teapotError{}
	case 5:
		panic("boom")
	case 6:
		panic(http.ErrAbortHandler)
	case 7:
		s.header.Set("Content-Type", "application/vnd.thing+json")
	case 8:
		s.header.Set("Content-Length", "1")
	case 9:
		runtime.Goexit()
	case 10:
		return "", &notedError{s.text}
	case 11:
		return "", &mvc.Problem{Status: http.StatusTooManyRequests, Detail: s.text, Header: http.Header{"Retry-After": {"1"}}}
	}
	return s.text, nil
}

type note struct {
	Text  string  `json:"text"`
	Score float64 `json:"score"`
	Odd   odd     `json:"odd"`
}

type odd bool

func (o odd) MarshalJSON() ([]byte, error) {
	if o {
		panic("odd")
	}
	return []byte("0"), nil
}

func noteOf(text string) note {
	n := note{Text: text, Odd: text == "odd"}
	if text == "nan" {
		n.Score = math.NaN()
	}
	return n
}

type kinds struct {
	mvc.RestController

	_ mvc.Route            `path:"/nothing" handler:"Nothing"`
	_ mvc.Route            `path:"/accepted" handler:"Fails" status:"202"`
	_ mvc.Route            `path:"/fails" handler:"Fails"`
	_ mvc.Route            `path:"/fixed" handler:"Fixed"`
	_ mvc.Route            `path:"/text" handler:"Text"`
	_ mvc.Route            `path:"/created" handler:"Text" status:"201"`
	_ mvc.Route            `path:"/reset" handler:"Text" status:"205"`
	_ mvc.Route            `path:"/html" handler:"Text" produces:"text/html"`
	_ mvc.Route            `path:"/value" handler:"Value"`
	_ mvc.Route            `path:"/pointer" handler:"Pointer"`
	_ mvc.Route            `path:"/made" handler:"Pointer" status:"201"`
	_ mvc.Route            `path:"/list" handler:"List"`
	_ mvc.Route            `path:"/bytes" handler:"Bytes"`
	_ mvc.Route            `path:"/both" handler:"Value" produces:"application/json application/xml"`
	_ mvc.Route            `path:"/text/{id}" handler:"TextOf"`
	_ mvc.Route            `path:"/value/{id}" handler:"PointerOf"`
	_ mvc.Delete           `path:"/value/{id}" handler:"Drop"`
	_ mvc.Route            `path:"/entity" handler:"Entity" status:"202"`
	_ mvc.Route            `path:"/sunset" handler:"Text" sunset:"2027-06-30"`
	_ mvc.Get              `path:"/versioned" handler:"Value" version:"1"`
	_ mvc.Route            `path:"/versioned" handler:"Text"`
	_ mvc.ExceptionHandler `handler:"Teapot" status:"418"`
	_ mvc.ExceptionHandler `handler:"Noted"`
	_ mvc.ExceptionHandler `handler:"Refused"`
}

func (*kinds) Nothing()                                              {}
func (*kinds) Fixed() string                                         { return "fixed" }
func (*kinds) Text(ctx context.Context) (string, error)              { return play(ctx) }
func (*kinds) TextOf(ctx context.Context, _ int) (string, error)     { return play(ctx) }
func (c *kinds) Drop(ctx context.Context, _ int) error               { return c.Fails(ctx) }
func (c *kinds) PointerOf(ctx context.Context, _ int) (*note, error) { return c.Pointer(ctx) }
func (*kinds) Teapot(_ *teapotError, x *mvc.Exchange) string {
	return x.Pattern() + x.Request().URL.Path
}

func (*kinds) Noted(err *notedError) note               { return noteOf(err.text) }
func (*kinds) Refused(p *mvc.Problem) mvc.Entity[*note] { return entityOf(p.Detail) }

func (*kinds) Entity(ctx context.Context) (mvc.Entity[*note], error) {
	text, err := play(ctx)
	return entityOf(text), err
}

// entityOf takes its status, its header and whether it has a body from the length of text.
func entityOf(text string) (e mvc.Entity[*note]) {
	e.Status = []int{404, 304, 99, 0, 204, 0, 201, 500}[len(text)%8]
	if n := noteOf(text); text != "" {
		e.Body = &n
	}
	if len(text)%3 == 1 {
		e.Header = http.Header{"ETag": {"1"}}
	}
	return e
}

func (*kinds) Fails(ctx context.Context) error {
	_, err := play(ctx)
	return err
}

func (*kinds) Value(ctx context.Context) (note, error) {
	text, err := play(ctx)
	return noteOf(text), err
}

func (c *kinds) Pointer(ctx context.Context) (*note, error) {
	n, err := c.Value(ctx)
	if n.Text == "" {
		return nil, err
	}
	return &n, err
}

func (*kinds) List(ctx context.Context) (list []string) {
	text, _ := play(ctx)
	return append(list, strings.Fields(text)...)
}

func (*kinds) Bytes(ctx context.Context) ([]byte, error) {
	text, err := play(ctx)
	return []byte(text), err
}

// failures keeps the messages at ERROR. One that asks for DEBUG too sends every request down the general path.
type failures struct {
	slog.Handler
	level    slog.Level
	messages []string
}

func (l *failures) Enabled(_ context.Context, level slog.Level) bool { return level >= l.level }

func (l *failures) Handle(_ context.Context, r slog.Record) error {
	if r.Level == slog.LevelError {
		l.messages = append(l.messages, r.Message)
	}
	return nil
}

type subject struct {
	app *mvc.App
	log *failures
	// prefixes are what clients send before a path.
	prefixes []string
}

func newSubject(t testing.TB, level slog.Level) subject {
	log := &failures{Handler: slog.DiscardHandler, level: level}
	return subject{newApp(t, mvc.Config{Logger: slog.New(log)}), log, []string{""}}
}

// newStackedSubject is newSubject behind a prefix and a filter that sets a header.
func newStackedSubject(t testing.TB, level slog.Level) subject {
	log := &failures{Handler: slog.DiscardHandler, level: level}
	stamp := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Stamp", "1")
			next.ServeHTTP(w, r)
		})
	}
	app := newApp(t, mvc.Config{Logger: slog.New(log), Prefix: "/api/é"}, stamp)
	prefixes := []string{"/api/%C3%A9", "/api/%C3%A9", "/api/%C3%A9", "/api/%c3%a9", "/api;v=1/%C3%A9", "/api/%C3%A9x", "/api%2F%C3%A9"}
	return subject{app, log, prefixes}
}

func newApp(t testing.TB, config mvc.Config, more ...any) *mvc.App {
	return apptest.New(t, config, append(more, &kinds{}, mvc.StatusFor(errGone, http.StatusGone),
		mvc.Versions{Header: "API-Version", Default: "1"})...)
}

var (
	paths = strings.Fields("/nothing /accepted /fails /fixed /text /created /reset /html /value /pointer /made /list /bytes /both /entity " +
		"/text/1 /text/x /value/1 /value/1/ /value/. /value;v=1 /valu%65 /none /sunset /versioned")
	methods = []string{"GET", "GET", "GET", "HEAD", "POST", "DELETE", "OPTIONS", "PURGE"}
	accepts = []string{"", "*/*", "*/*", "application/json", "text/plain", "application/xml", "application/hal+json", "text/html, */*;q=0.1",
		"application/json, text/plain, */*", "text/plain;q=0, */*", "application/json;q=0, */*", "application/json;v=2"}
	texts = []string{"", "plain", "<a> \"b\" é\xff", "nan", "odd", "a", "ab", "abcd", "abcdef", "fifteen letters", strings.Repeat("long ", 500)}
)

// broken is a writer whose Write panics, as a filter's might.
type broken struct{ http.ResponseWriter }

func (broken) Write([]byte) (int, error) { panic("broken") }

// observe serves a request, and describes all that can be seen of how it ended.
func (s subject) observe(path, method, ending, around uint8, accept, text string) string {
	rec := httptest.NewRecorder()
	ctx := context.WithValue(context.Background(), scriptKey{}, &script{text, int(ending % endings), rec.Header()})
	target := s.prefixes[int(around)%len(s.prefixes)] + paths[int(path)%len(paths)]
	r := httptest.NewRequestWithContext(ctx, methods[int(method)%len(methods)], target, nil)
	r.Header["Accept"] = []string{accept}
	var w http.ResponseWriter = rec
	switch around % 10 {
	case 1:
		rec.Header().Set("Vary", "Origin")
	case 2:
		r.Header.Set("Sec-Fetch-Site", "cross-site")
	case 3:
		r.Header.Set("Sec-Fetch-Site", "same-origin")
	case 4:
		w = broken{rec}
	}
	s.log.messages = nil
	ended := make(chan string)
	go func() {
		how := "exited"
		defer func() { ended <- fmt.Sprint(how, recover()) }()
		s.app.ServeHTTP(w, r)
		how = "returned"
	}()
	how := <-ended
	return fmt.Sprintf("%s %s: %s with %d %v %.200q of %d, pattern %q, logged %q", r.Method, r.URL, how, rec.Code, rec.Result().Header, rec.Body, rec.Body.Len(), r.Pattern, s.log.messages)
}

// The fast lookup, the frameless call and the direct write all give the
// response that the general path gives.
func TestAgreesWithTheGeneralPath(t *testing.T) {
	compare(t, newSubject(t, slog.LevelInfo), newSubject(t, slog.LevelDebug))
}

func TestAgreesWithTheGeneralPathBehindAPrefixAndAFilter(t *testing.T) {
	compare(t, newStackedSubject(t, slog.LevelInfo), newStackedSubject(t, slog.LevelDebug))
}

func compare(t *testing.T, fast, general subject) {
	t.Helper()
	random := rand.New(rand.NewSource(1)) //nolint:gosec // seeded on purpose
	for range 6000 {
		var b [4]byte
		random.Read(b[:])
		accept, text := accepts[random.Intn(len(accepts))], texts[random.Intn(len(texts))]
		if got, want := fast.observe(b[0], b[1], b[2], b[3], accept, text), general.observe(b[0], b[1], b[2], b[3], accept, text); got != want {
			t.Fatalf("ending %d, surroundings %d, Accept %q:\n got %s\nwant %s", b[2]%endings, b[3]%10, accept, got, want)
		}
	}
}

func FuzzAgreesWithTheGeneralPath(f *testing.F) {
	fast, general := newSubject(f, slog.LevelInfo), newSubject(f, slog.LevelDebug)
	for path := range uint8(16) {
		f.Add(path, uint8(0), uint8(0), uint8(0), "*/*", "text")
	}
	f.Fuzz(func(t *testing.T, path, method, ending, around uint8, accept, text string) {
		if got, want := fast.observe(path, method, ending, around, accept, text), general.observe(path, method, ending, around, accept, text); got != want {
			t.Fatalf("\n got %s\nwant %s", got, want)
		}
	})
}

func TestFastPathsAllocateNothing(t *testing.T) {
	if !typedcall.Available {
		t.Skip("this build calls through reflect")
	}
	app, w := newSubject(t, slog.LevelInfo).app, apptest.NewDiscard()
	ctx := context.WithValue(t.Context(), scriptKey{}, &script{})
	for _, path := range []string{"/nothing", "/fails", "/fixed", "/text", "/list", "/text/1"} {
		r := httptest.NewRequestWithContext(ctx, http.MethodGet, path, nil)
		least := math.Inf(1) // of many, since pools drop things at random under the race detector
		for range 50 {
			least = min(least, testing.AllocsPerRun(1, func() { clear(w.Header()); app.ServeHTTP(w, r) }))
		}
		if least != 0 {
			t.Errorf("%s: %v allocations", path, least)
		}
	}
}
