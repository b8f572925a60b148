package work

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/render"
	"github.com/mvc/mvc/web/filter"
)

// item fails to be encoded, or shown, if it is bad.
type item struct{ bad bool }

func (i item) Text() (string, error) {
	if i.bad {
		return "", errBoom
	}
	return "item", nil
}

func (i item) MarshalText() ([]byte, error) {
	text, err := i.Text()
	return []byte(text), err
}

type row struct {
	Item item `json:"item"`
}

// rows yields a good row and then one that may be bad.
func rows(bad bool) iter.Seq[row] {
	return func(yield func(row) bool) { _ = yield(row{}) && yield(row{item{bad}}) }
}

// large is more than any buffer on the way holds back.
var large = strings.Repeat("0123456789abcdef", 8<<10)

// content is text as a file, whose last byte cannot be read if it is bad.
type content struct {
	*strings.Reader
	bad bool
}

func (c content) Read(p []byte) (int, error) {
	if c.bad && c.Len() <= len(p) {
		return 0, errBoom
	}
	return c.Reader.Read(p)
}

// kind is one kind of result. bad asks make for one that cannot be encoded.
type kind struct {
	name string
	make func(x *mvc.Exchange, bad bool) any
	// late says that it commits after its body, and infallible that it has no bad form.
	late, infallible bool
}

func kinds(path string) []kind {
	labelled := func(name, value string, body any) any {
		return &mvc.Result{Header: http.Header{name: {value}}, Body: body}
	}
	return []kind{
		{name: "JSON", make: func(_ *mvc.Exchange, bad bool) any { return row{item{bad}} }},
		{name: "XML", make: func(_ *mvc.Exchange, bad bool) any {
			return labelled("Content-Type", "application/xml", row{item{bad}})
		}},
		{name: "entity", make: func(_ *mvc.Exchange, bad bool) any {
			return mvc.Entity[row]{Status: http.StatusCreated, Body: row{item{bad}}}
		}},
		{name: "text", infallible: true, make: func(*mvc.Exchange, bool) any { return large }},
		{name: "nothing", infallible: true, make: func(*mvc.Exchange, bool) any { return nil }},
		{name: "page", make: func(_ *mvc.Exchange, bad bool) any { return &mvc.Result{ViewName: "page", Data: item{bad}} }},
		{name: "redirect", make: func(_ *mvc.Exchange, bad bool) any {
			return mvc.Redirect(map[bool]string{false: "/next", true: "//elsewhere.example"}[bad])
		}},
		{name: "forward", make: func(_ *mvc.Exchange, bad bool) any {
			return &mvc.Result{ViewName: "forward:/target?bad=" + strconv.FormatBool(bad)}
		}},
		{name: "small file", make: func(_ *mvc.Exchange, bad bool) any {
			return mvc.File{Name: "a.txt", Content: content{strings.NewReader("small"), bad}}
		}},
		{name: "large file", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			return mvc.File{Name: "a.txt", Content: content{strings.NewReader(large), bad}}
		}},
		{name: "file on disk", late: true, infallible: true, make: func(*mvc.Exchange, bool) any {
			file, _ := os.Open(path) //nolint:gosec // the test's own
			return mvc.File{Name: "a.txt", Content: file}
		}},
		{name: "reader", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			return iotest.HalfReader(content{strings.NewReader(large), bad})
		}},
		{name: "reader with a length", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			var end io.Reader = strings.NewReader("")
			if bad {
				end = iotest.ErrReader(errBoom) // after all the bytes that were promised
			}
			return labelled("Content-Length", strconv.Itoa(len(large)), io.MultiReader(strings.NewReader(large), end))
		}},
		{name: "iterator", late: true, make: func(_ *mvc.Exchange, bad bool) any { return rows(bad) }},
		{name: "NDJSON", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			return labelled("Content-Type", "application/x-ndjson", rows(bad))
		}},
		{name: "events", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			return labelled("Content-Type", "text/event-stream", rows(bad))
		}},
		{name: "CSV", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			return labelled("Content-Type", "text/csv", rows(bad))
		}},
		{name: "channel", late: true, make: func(_ *mvc.Exchange, bad bool) any {
			channel := make(chan row, 2)
			for each := range rows(bad) {
				channel <- each
			}
			close(channel)
			return (<-chan row)(channel)
		}},
		{name: "own write", infallible: true, make: func(x *mvc.Exchange, _ bool) any {
			_, _ = io.WriteString(x.Response(), large)
			return nil
		}},
		{name: "unwrapped write", infallible: true, make: func(x *mvc.Exchange, _ bool) any {
			_, _ = io.WriteString(unwrapped(x.Response()), large)
			return nil
		}},
		{name: "own flush", infallible: true, make: func(x *mvc.Exchange, _ bool) any {
			_ = http.NewResponseController(x.Response()).Flush()
			return nil
		}},
		{name: "own redirect", infallible: true, make: func(x *mvc.Exchange, _ bool) any {
			_ = x.Redirect("/next")
			return nil
		}},
		{name: "hijack", infallible: true, make: func(x *mvc.Exchange, _ bool) any {
			if conn, _, err := http.NewResponseController(x.Response()).Hijack(); err == nil {
				_, _ = io.WriteString(conn, "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
				_ = conn.Close()
			}
			return nil
		}},
		{name: "marked as written", infallible: true, make: func(*mvc.Exchange, bool) any { return &mvc.Result{Written: true} }},
	}
}

// unwrapped returns the innermost writer that w leads to.
func unwrapped(w http.ResponseWriter) http.ResponseWriter {
	if wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter }); ok {
		return unwrapped(wrapper.Unwrap())
	}
	return w
}

// trial is the controller of the matrix. It makes one kind of result, with one fault.
type trial struct {
	mvc.RestController

	_ mvc.Get `path:"/run" handler:"Run"`
	_ mvc.Get `path:"/target" handler:"Target"`

	kind  kind
	fault string
	leave context.CancelFunc // makes the client leave
}

type input struct {
	N   int  `query:"n"`
	Bad bool `query:"bad"`
}

func (c *trial) Run(x *mvc.Exchange, _ *tx, _ input) (any, error) {
	switch c.fault {
	case "method":
		return nil, errBoom
	case "panic":
		panic(errBoom)
	case "Goexit":
		runtime.Goexit()
	case "client leaves":
		c.leave()
		<-x.Context().Done()
	}
	return c.kind.make(x, c.fault == "encode"), nil
}

func (*trial) Target(_ *tx, in input) row { return row{item{in.Bad}} }

func (c *trial) commit(*mvc.Exchange) error {
	switch c.fault {
	case "commit":
		return errBoom
	case "panic in Commit":
		panic(errBoom)
	case "abort in Commit":
		panic(http.ErrAbortHandler)
	case "Goexit in Commit":
		runtime.Goexit()
	}
	return nil
}

// failWrites is the filter of the fault "write".
func (c *trial) failWrites(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if c.fault == "write" {
			w = failingWriter{w}
		}
		next.ServeHTTP(w, r)
	})
}

type failingWriter struct{ http.ResponseWriter }

func (w failingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
func (failingWriter) Write([]byte) (int, error)     { return 0, errors.New("broken pipe") }

var faults = []string{
	"none", "bind", "method", "panic", "Goexit", "encode", "commit",
	"panic in Commit", "abort in Commit", "Goexit in Commit", "write", "client leaves",
}

// eventsOf returns what must happen to the transaction.
func eventsOf(k kind, fault string) string {
	switch cutShort := fault == "write" || fault == "client leaves"; {
	case fault == "bind":
		return ""
	case fault == "commit":
		return "open tx, refuse tx, close tx"
	case fault == "none" || (cutShort && !k.late):
		return "open tx, commit tx, close tx"
	default:
		return "open tx, close tx"
	}
}

func TestClientSeesSuccessOnlyForCommittedWork(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large")
	if err := os.WriteFile(path, []byte(large), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, setting := range []string{"HTTP/1.1", "HTTP/2", "filter.ETag"} {
		t.Run(setting, func(t *testing.T) {
			t.Parallel()
			j, c := new(journal), new(trial)
			components := []any{c, unit[tx](j, "tx", c.commit), render.Templates(apptest.Files("page.html", "{{.Text}}")), render.CSV()}
			if setting == "filter.ETag" {
				components = append(components, filter.ETag())
			}
			s := start(t, setting == "HTTP/2", append(components, c.failWrites)...)
			for _, k := range kinds(path) {
				for _, fault := range faults {
					if (fault == "encode" && k.infallible) || (k.name == "hijack" && setting == "HTTP/2") {
						continue
					}
					t.Run(fmt.Sprintf("%s, %s", k.name, fault), func(t *testing.T) {
						ctx, leave := context.WithCancel(t.Context())
						defer leave()
						c.kind, c.fault, c.leave = k, fault, leave
						got := s.get(ctx, "/run?n="+map[bool]string{false: "1", true: "x"}[fault == "bind"])
						want := eventsOf(k, fault)
						j.want(t, want)
						checkSeen(t, got, k, fault, strings.Contains(want, "commit"))
					})
				}
			}
		})
	}
}

func checkSeen(t *testing.T, got seen, k kind, fault string, committed bool) {
	t.Helper()
	isCommitFailure := fault == "commit" || fault == "panic in Commit"
	switch {
	case got.succeeded() && !committed:
		t.Errorf("the client sees status %d and a whole body, but nothing was committed", got.status)
	case fault == "none" && !got.succeeded():
		t.Errorf("status %d, broken: %v", got.status, got.broken)
	case fault == "none" && len(got.body) > len(large)/2 && got.body != large:
		t.Errorf("the body has %d bytes, want the %d of the content", len(got.body), len(large))
	case isCommitFailure && k.late && !got.broken:
		t.Errorf("status %d, want a broken connection", got.status)
	case isCommitFailure && !k.late && (got.broken || got.body != `{"title":"Internal Server Error","status":500,"instance":"/run"}`):
		t.Errorf("status %d, broken: %v, body %.80q; want the problem of a 500", got.status, got.broken, got.body)
	}
}
