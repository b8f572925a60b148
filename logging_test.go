package mvc_test

import (
	"bytes"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/call/typedcall"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

// timeless drops the attributes that differ from run to run.
func timeless(_ []string, a slog.Attr) slog.Attr {
	if a.Key == slog.TimeKey || a.Key == "took" {
		return slog.Attr{}
	}
	return a
}

type logbook struct {
	mvc.RestController

	_ mvc.Get  `path:"/entries/{id}" handler:"Show"`
	_ mvc.Post `path:"/entries" handler:"Add"`
	_ mvc.Get  `path:"/fail" handler:"Fail"`
	_ mvc.Get  `path:"/away" handler:"Away"`
}

type logbookEntry struct {
	Word string `form:"word" validate:"max=12" json:"word"`
}

func (*logbook) Show(int) logbookEntry { return logbookEntry{"calm"} }

func (*logbook) Add(w http.ResponseWriter, _ logbookEntry) {
	w.Header().Set("Set-Cookie", "id=never")
	w.Header().Set("Echo", "private")
}

func (*logbook) Fail(e logbookEntry) error {
	return errors.Join(errors.New(e.Word), &mvc.Problem{Status: http.StatusConflict})
}

func (*logbook) Away(e logbookEntry) mvc.ModelAndView {
	return mvc.ModelAndView{Name: "redirect:/to;word=" + e.Word + "?word=" + e.Word}
}

type logbookGuard struct{}

func (logbookGuard) PreHandle(*mvc.Exchange) (bool, error) { return true, nil }

func openLogbook(t *testing.T, level slog.Level, cfg mvc.Config) (c *mvctest.Client, log *bytes.Buffer, startUp string) {
	t.Helper()
	log = new(bytes.Buffer)
	cfg.Logger = slog.New(slog.NewTextHandler(log, &slog.HandlerOptions{Level: level, ReplaceAttr: timeless}))
	c, startUp = apptest.Client(t, cfg, &logbook{}, logbookGuard{}), log.String()
	log.Reset()
	return c, log, startUp
}

func TestNewLogsOneLine(t *testing.T) {
	for want, cfg := range map[string]mvc.Config{
		"app=app request_details=masked":  {},
		"app=ship request_details=logged": {Name: "ship", LogRequestDetails: true},
	} {
		if _, _, got := openLogbook(t, slog.LevelInfo, cfg); got != `level=INFO msg="mvc is ready" `+want+"\n" {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestEachLevelLogsItsLines(t *testing.T) {
	lines := []string{
		`level=DEBUG msg=request app=ship method=GET path=/entries/7 query=[masked]`,
		`level=DEBUG-4 msg="request headers" app=ship headers="Rank: [masked]"`,
		`level=DEBUG msg=mapped app=ship pattern=/entries/{id} handler=logbook.Show`,
		`level=DEBUG-4 msg=PreHandle app=ship interceptor=logbookGuard passed=true`,
		`level=DEBUG-4 msg=calling app=ship method="logbook.Show(int)`,
		`level=DEBUG-4 msg="response headers" app=ship headers="`,
		`level=DEBUG msg=rendered app=ship status=200 type=application/json`,
	}
	debug := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.Contains(line, "DEBUG-4") })
	for level, want := range map[slog.Level][]string{slog.LevelInfo: nil, slog.LevelDebug: debug, mvc.LevelTrace: lines} {
		c, log, _ := openLogbook(t, level, mvc.Config{Name: "ship"})
		c.Get("/entries/7?a=b", mvctest.Header("Rank", "mate")).WantStatus(200)
		if !slices.EqualFunc(slices.Collect(strings.Lines(log.String())), want, strings.HasPrefix) {
			t.Errorf("at %v the log is\n%s", level, log)
		}
	}
}

func TestDetailsAreLoggedOnlyOnRequest(t *testing.T) {
	word := url.Values{"word": {"private"}}
	requests := map[string]func(c *mvctest.Client){
		"query":    func(c *mvctest.Client) { c.Get("/entries/1?word=private") },
		"matrix":   func(c *mvctest.Client) { c.Get("/entries/1;word=private") },
		"header":   func(c *mvctest.Client) { c.Get("/entries/1", mvctest.Header("Word", "private")) },
		"response": func(c *mvctest.Client) { c.Post("/entries") },
		"form": func(c *mvctest.Client) {
			c.Post("/entries", mvctest.Form(url.Values{"word": {"private-and-too-long"}}))
		},
		"multipart": func(c *mvctest.Client) {
			c.Post("/entries", mvctest.Multipart(url.Values{"word": {"private-and-too-long"}}))
		},
		"error":    func(c *mvctest.Client) { c.Get("/fail?" + word.Encode()) },
		"redirect": func(c *mvctest.Client) { c.Get("/away?" + word.Encode()) },
	}
	for name, send := range requests {
		for _, details := range []bool{false, true} {
			c, log, _ := openLogbook(t, mvc.LevelTrace, mvc.Config{LogRequestDetails: details})
			send(c.With(mvctest.Header("Authorization", "never"), mvctest.Header("Proxy-Authorization", "never"), mvctest.Cookie("id", "never")))
			if got := log.String(); strings.Contains(got, "private") != details || strings.Contains(got, "never") {
				t.Errorf("%s, with details %v: the log is\n%s", name, details, got)
			}
		}
	}
}

func TestTheLogSaysWhoResolvedWhat(t *testing.T) {
	c, log, _ := openLogbook(t, slog.LevelDebug, mvc.Config{})
	c.Get("/entries/x").WantStatus(400)
	if got := log.String(); !strings.Contains(got, `BindError id:type" by="the framework"`) || !strings.Contains(got, "status=400") {
		t.Errorf("the log is\n%s", got)
	}
}

func TestAClientsTextStaysOneBoundedValue(t *testing.T) {
	long := strings.Repeat("a", 100_000)
	c, log, _ := openLogbook(t, mvc.LevelTrace, mvc.Config{LogRequestDetails: true})
	c.Get("/fail?word=%0Alevel=FAKE").WantStatus(409)
	c.Get("/"+long+"?"+long, mvctest.Header("Word", long)).WantStatus(404)
	for line := range strings.Lines(log.String()) {
		if !strings.HasPrefix(line, "level=DEBUG") || len(line) > 5000 {
			t.Errorf("a line of %d bytes: %.100s", len(line), line)
		}
	}
}

func TestLoggingAllocatesOnlyWhenOn(t *testing.T) {
	allocations := func(h slog.Handler) float64 {
		app, err := mvc.New(mvc.Config{Logger: slog.New(h), LogRequestDetails: true}, &logbook{}, logbookGuard{})
		if err != nil {
			t.Fatal(err)
		}
		// The least of many, since pools drop things at random under the race detector.
		least := 1e9
		for range 50 {
			w, r := httptest.NewRecorder(), httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/entries/7?a=b", nil)
			least = min(least, testing.AllocsPerRun(1, func() { app.ServeHTTP(w, r) }))
		}
		return least
	}
	at := func(level slog.Level) slog.Handler {
		return slog.NewTextHandler(new(bytes.Buffer), &slog.HandlerOptions{Level: level})
	}
	none, off, on := allocations(slog.DiscardHandler), allocations(at(slog.LevelInfo)), allocations(at(slog.LevelDebug))
	withoutLogging := 3.0 // what this request needs in any case
	if !typedcall.Available {
		withoutLogging++ // this build calls through reflect
	}
	if off != none || off > withoutLogging || on <= off {
		t.Errorf("%v allocations without a log, %v at INFO and %v at DEBUG", none, off, on)
	}
}
