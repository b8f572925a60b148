package kept_test

import (
	"errors"
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/i18n"
	"github.com/mvc/mvc/web/theme"
)

type (
	user   string
	tenant string
	note   struct {
		Text string `json:"text" form:"text"`
	}
)

// handOver gives each request's Exchange to a function before the handler runs.
type handOver func(*mvc.Exchange)

func (h handOver) PreHandle(x *mvc.Exchange) (bool, error) {
	h(x)
	return true, nil
}

func (handOver) PostHandle(*mvc.Exchange, *mvc.Result) error { return nil }

type notes struct {
	mvc.Controller `path:"/notes/{id}"`

	_ mvc.Get  `handler:"Page" view:"page" name:"note" timeout:"1m"`
	_ mvc.Post `path:"/json" handler:"JSON"`
	_ mvc.Post `path:"/form" handler:"Form"`
	_ mvc.Get  `path:"/fails" handler:"Fails"`
	_ mvc.Get  `path:"/forward" handler:"Forward"`
	_ mvc.Get  `path:"/stream" handler:"Stream"`
}

func (*notes) Page(t tenant) note                      { return note{string(t)} }
func (*notes) JSON(in mvc.Body[note]) mvc.Entity[note] { return mvc.Entity[note]{Body: in.Value} }
func (*notes) Fails() error                            { return errors.New("fails") }
func (*notes) Forward() string                         { return "forward:/notes/7" }
func (*notes) Stream() iter.Seq[int]                   { return slices.Values([]int{1, 2, 3}) }

func (*notes) Form(in note, flash *mvc.Flash) (string, error) {
	return "redirect:/notes/7", flash.Set("said", in.Text)
}

// newApp has every part that a read of the Exchange can reach. resolved counts the calls of its Args.
func newApp(t *testing.T, resolved *atomic.Int64, more ...any) *mvc.App {
	t.Helper()
	files := apptest.Files("messages.properties", "hi=Hello", "messages_de.properties", "hi=Hallo")
	views := apptest.Files("page.html", `{{msg "hi"}} {{.Text}} {{url "note" 8}} {{flash "said"}}`, "error.html", `{{msg "hi"}}`)
	return apptest.New(t, mvc.Config{Prefix: "/app", ErrorPath: "/error"}, append(more, &notes{},
		render.Templates(views), mvc.ViewController("/error", "error"),
		i18n.Messages(files, language.English), i18n.Session(), theme.Cookie("theme"),
		mvc.Arg(func(x *mvc.Exchange) (user, error) {
			resolved.Add(1)
			runtime.Gosched() // for another goroutine to ask meanwhile
			_, err := x.Session()
			return "ann", err
		}),
		mvc.Arg(func(x *mvc.Exchange) (tenant, error) {
			resolved.Add(1)
			u, err := mvc.ArgOf[user](x)
			return tenant(u) + "'s", err
		}))...)
}

// reads are all that an Exchange can be asked. Each reports whether it got what
// every request of these tests should.
var reads = map[string]func(*mvc.Exchange) bool{
	"Request":   func(x *mvc.Exchange) bool { return x.Request().Header.Get("Accept-Language") == "de" },
	"Response":  func(x *mvc.Exchange) bool { return x.Response() != nil },
	"Context":   func(x *mvc.Exchange) bool { return x.Context() != nil },
	"PathValue": func(x *mvc.Exchange) bool { return len(x.PathValue("id")) <= 1 },
	"Pattern":   func(x *mvc.Exchange) bool { return !strings.Contains(x.Pattern(), "7") },
	"Tag":       func(x *mvc.Exchange) bool { return x.Tag("role") == "" },
	"HandlerMethod": func(x *mvc.Exchange) bool {
		m := x.HandlerMethod()
		return m == nil || strings.HasPrefix(m.Name(), "notes.")
	},
	"Result":       func(x *mvc.Exchange) bool { r := x.Result(); return r == nil || r == x.Result() || x.Result() == nil },
	"Err":          func(x *mvc.Exchange) bool { err := x.Err(); return err == nil || err.Error() == "fails" },
	"Components":   func(x *mvc.Exchange) bool { return x.Components() != nil },
	"Locale":       func(x *mvc.Exchange) bool { return x.Locale() == language.German },
	"TimeZone":     func(x *mvc.Exchange) bool { return x.TimeZone() == time.UTC },
	"Theme":        func(x *mvc.Exchange) bool { return x.Theme() == "dark" },
	"Message":      func(x *mvc.Exchange) bool { return x.Message("hi") == "Hallo" },
	"URL":          func(x *mvc.Exchange) bool { u, _ := x.URL("note", 9); return u == "/app/notes/9" },
	"ArgOf user":   func(x *mvc.Exchange) bool { u, _ := mvc.ArgOf[user](x); return u == "ann" },
	"ArgOf tenant": func(x *mvc.Exchange) bool { v, _ := mvc.ArgOf[tenant](x); return v == "ann's" },
	"Flash":        func(x *mvc.Exchange) bool { _, err := x.Flash().Get("said", new(string)); return err == nil },
	"Session": func(x *mvc.Exchange) bool {
		s, err := x.Session()
		if err == nil {
			_, err = s.Get("any", new(int))
		}
		return err == nil
	},
}

const multipartNote = "--b\r\nContent-Disposition: form-data; name=text\r\n\r\ntea\r\n--b--\r\n"

var requests = []struct {
	method, path, contentType, body string
	status                          int
	response                        string
}{
	{"GET", "/7", "", "", 200, "Hallo ann&#39;s /app/notes/8"},
	{"POST", "/7/json", "application/json", `{"text":"tea"}`, 200, `{"text":"tea"}`},
	{"POST", "/7/form", "application/x-www-form-urlencoded", "text=tea", 302, ""},
	{"POST", "/7/form", "multipart/form-data; boundary=b", multipartNote, 302, ""},
	{"GET", "/7/fails", "", "", 500, "Hallo"},
	{"GET", "/7/forward", "", "", 200, "Hallo ann&#39;s"},
	{"GET", "/7/stream", "", "", 200, "[1,2,3]"},
}

// eachProtocol runs test with a server of handler over HTTP/1.1, and over HTTP/2.
func eachProtocol(t *testing.T, handler http.Handler, test func(*testing.T, *httptest.Server)) {
	for name, http2 := range map[string]bool{"HTTP/1.1": false, "HTTP/2": true} {
		t.Run(name, func(t *testing.T) {
			server := httptest.NewUnstartedServer(handler)
			server.EnableHTTP2 = http2
			server.StartTLS()
			defer server.Close()
			server.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
			test(t, server)
		})
	}
}

// send returns the status and the body of a request's response.
func send(t *testing.T, server *httptest.Server, method, path, body string, header http.Header) (int, string) {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), method, server.URL+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	r.Header = header
	res, err := server.Client().Do(r)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(res.Body)
	if err := errors.Join(err, res.Body.Close()); err != nil {
		t.Fatal(err)
	}
	return res.StatusCode, string(text)
}

func TestEveryReadIsSafeOnAnyGoroutine(t *testing.T) {
	var resolved atomic.Int64
	var readers sync.WaitGroup
	var started atomic.Bool
	responded := make(chan struct{}, len(reads))
	app := newApp(t, &resolved, handOver(func(x *mvc.Exchange) {
		if started.Swap(true) {
			return // the target of a forward
		}
		for name, read := range reads {
			readers.Go(func() {
				check := func() {
					if !read(x) {
						t.Errorf("%s gave a wrong value", name)
					}
				}
				for range 20 {
					runtime.Gosched()
					check()
				}
				<-responded
				check()
			})
		}
	}))
	eachProtocol(t, app, func(t *testing.T, server *httptest.Server) {
		for round := range 20 {
			for _, r := range requests {
				header := http.Header{"Accept-Language": {"de"}, "Cookie": {"theme=dark"}, "Content-Type": {r.contentType}}
				if round%4 == 0 && r.body != "" {
					header.Set("Expect", "100-continue")
				}
				status, body := send(t, server, r.method, "/app/notes"+r.path, r.body, header)
				for range reads {
					responded <- struct{}{}
				}
				readers.Wait()
				started.Store(false)
				if status != r.status || !strings.HasPrefix(body, r.response) {
					t.Fatalf("%s %s: got %d %q, want %d %q", r.method, r.path, status, body, r.status, r.response)
				}
				if calls := resolved.Swap(0); calls != 2 {
					t.Fatalf("%s %s: the two Args were resolved %d times", r.method, r.path, calls)
				}
			}
		}
	})
}

// keep returns the Exchange of a request that is over, and the response's header.
func keep(t *testing.T) (*mvc.Exchange, http.Header) {
	t.Helper()
	var kept *mvc.Exchange
	app := newApp(t, new(atomic.Int64), handOver(func(x *mvc.Exchange) { kept = x }))
	r := httptest.NewRequest(http.MethodPost, "/app/notes/7/json", strings.NewReader(`{"text":"tea"}`))
	r.Header = http.Header{"Accept-Language": {"de"}, "Cookie": {"theme=dark"}, "Content-Type": {"application/json"}}
	w := httptest.NewRecorder()
	app.ServeHTTP(w, r)
	return kept, w.Header()
}

func TestAFirstReadAfterTheRequestLeavesTheResponseAlone(t *testing.T) {
	for name, read := range reads {
		x, header := keep(t)
		before := header.Clone()
		if !read(x) {
			t.Errorf("%s gave a wrong value", name)
		}
		if !reflect.DeepEqual(header, before) {
			t.Errorf("%s changed the header from %v to %v", name, before, header)
		}
	}
	x, _ := keep(t)
	if body, err := io.ReadAll(x.Request().Body); string(body) != `{"text":"tea"}` || x.Request().PathValue("id") != "7" {
		t.Errorf("the request has the body %q, %v, and the id %q", body, err, x.Request().PathValue("id"))
	}
}

func TestAChangeAfterTheRequestFails(t *testing.T) {
	x, header := keep(t)
	before := header.Clone()
	session, err := x.Session()
	if err != nil {
		t.Fatal(err)
	}
	_, bindErr := x.Bind(new(note))
	for name, err := range map[string]error{
		"SetLocale": x.SetLocale(language.English), "SetTimeZone": x.SetTimeZone(time.UTC), "SetTheme": x.SetTheme("light"),
		"Redirect": x.Redirect("/"), "CheckPreconditions": x.CheckPreconditions("1", time.Time{}), "Bind": bindErr,
		"Session.Set": session.Set("a", 1), "Flash.Set": x.Flash().Set("a", 1),
	} {
		if err == nil || !strings.Contains(err.Error(), "the request is over") {
			t.Errorf("%s returned %v", name, err)
		}
	}
	ctx := x.Context()
	x.SetContext(t.Context())
	x.Response().Header().Set("Late", "1")
	if x.Context() != ctx || x.Locale() != language.German || !reflect.DeepEqual(header, before) {
		t.Errorf("the request has changed: its locale is %v, and its header %v", x.Locale(), header)
	}
}

func TestArgsThatNeedEachOtherFailOnTwoGoroutines(t *testing.T) {
	var bothStarted sync.WaitGroup
	bothStarted.Add(2)
	meet := func() {
		bothStarted.Done()
		bothStarted.Wait()
	}
	errs := make(chan error, 2)
	c := apptest.Serve(t, mvc.Handle("/", http.NotFoundHandler()),
		mvc.Arg(func(x *mvc.Exchange) (user, error) {
			meet()
			_, err := mvc.ArgOf[tenant](x)
			return "", err
		}),
		mvc.Arg(func(x *mvc.Exchange) (tenant, error) {
			meet()
			_, err := mvc.ArgOf[user](x)
			return "", err
		}),
		handOver(func(x *mvc.Exchange) {
			go func() {
				_, err := mvc.ArgOf[user](x)
				errs <- err
			}()
			_, err := mvc.ArgOf[tenant](x)
			errs <- err
		}))
	c.Get("/")
	for range 2 {
		if err := <-errs; err == nil || !strings.Contains(err.Error(), "asks for its own value") {
			t.Errorf("ArgOf returned %v", err)
		}
	}
}
