package faults_test

import (
	"context"
	"errors"
	"io"
	"iter"
	"net/http"
	"time"

	"golang.org/x/text/language"

	"github.com/mvc/mvc"
)

type (
	user      struct{}
	converted struct{}
	custom    struct{}
	text      struct{}
	value     struct{}
)

func (*text) UnmarshalText([]byte) error   { return reach("UnmarshalText") }
func (text) MarshalText() ([]byte, error)  { return nil, reach("MarshalText") }
func (*value) UnmarshalJSON([]byte) error  { return reach("UnmarshalJSON") }
func (value) MarshalJSON() ([]byte, error) { return []byte("1"), reach("MarshalJSON") }

type query struct {
	Converted converted `query:"a"`
	Text      text      `query:"b"`
	Ruled     string    `query:"c" validate:"ruled"`
}

func (query) Validate() error { return reach("Validate") }

type document struct {
	First string `json:"first" xml:"first"`
	Value value  `json:"value" xml:"-"`
	Text  text   `json:"text" xml:"text"`
}

type api struct {
	mvc.RestController

	_ mvc.Route `path:"/value" handler:"Value" produces:"application/json application/xml text/csv"`
	_ mvc.Post  `path:"/body" handler:"Body" consumes:"application/json application/xml text/csv"`
	_ mvc.Post  `path:"/custom" handler:"Custom"`
	_ mvc.Post  `path:"/written" handler:"Written"`
	_ mvc.Post  `path:"/refused" handler:"Refused"`
	_ mvc.Post  `path:"/handled" handler:"Handled"`
	_ mvc.Post  `path:"/choose" handler:"Choose"`
	_ mvc.Post  `path:"/session/{action}" handler:"Session"`
	_ mvc.Get   `path:"/error" handler:"ErrorPath"`
}

func (*api) LastModified(*mvc.Exchange) time.Time { pass("LastModified"); return time.Time{} }

func (*api) Value(user, query) (document, error) { return document{First: partial}, reach("method") }
func (*api) Body(mvc.Body[document]) string      { return "ok" }
func (*api) Custom() custom                      { return custom{} }
func (*api) Refused() error                      { return refusal{} }
func (*api) Handled() error                      { return new(handledError) }

func (*api) ErrorPath(x *mvc.Exchange) (mvc.Problem, error) {
	return *mvc.ProblemOf(x, x.Err()), reach("error path")
}

func (*api) Written(w http.ResponseWriter) error {
	_, err := io.WriteString(w, "ok")
	return errors.Join(err, http.NewResponseController(w).Flush(), reach("method, after writing"))
}

func (*api) Choose(x *mvc.Exchange) (string, error) {
	return "ok", errors.Join(x.SetLocale(language.English), x.SetTheme("dark"))
}

func (*api) Session(w http.ResponseWriter, s *mvc.Session, action string) error {
	switch action {
	case "destroy":
		s.Destroy()
	case "late":
		_, _ = io.WriteString(w, "ok")
		return s.Set("key", action)
	default:
		if err := s.Set("key", action); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, partial)
	return err
}

// refusal is an error whose methods are user code too.
type refusal struct{}

func (refusal) Error() string       { return "refused" }
func (refusal) Unwrap() error       { pass("Unwrap"); return nil }
func (refusal) ResponseStatus() int { pass("ResponseStatus"); return http.StatusConflict }

type handledError struct{}

func (*handledError) Error() string { return "handled" }

type handlers struct {
	mvc.RestControllerAdvice

	_ mvc.ExceptionHandler `handler:"Handled" status:"202"`
}

func (*handlers) Handled(*handledError) (document, error) {
	return document{First: partial}, reach("exception handler")
}

type site struct {
	mvc.Controller

	_ mvc.Route `path:"/page" handler:"Page" view:"page"`
	_ mvc.Post  `path:"/own" handler:"Own"`
	_ mvc.Post  `path:"/forward" handler:"Forward"`
	_ mvc.Post  `path:"/redirect" handler:"Redirect"`
}

type dot struct{}

func (dot) Method() (string, error) { return "", reach("method of the dot") }

func (*site) Page() dot       { return dot{} }
func (*site) Own()            {}
func (*site) Forward() string { return "forward:/value?a=1&b=1&c=1" }

func (*site) Redirect(flash *mvc.Flash) (mvc.View, error) {
	return mvc.Redirect("/page"), flash.Set("c", 1)
}

type layout struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `handler:"Menu" name:"menu"`
}

func (*layout) Menu() (string, error) { return "", reach("model attribute") }

// content is a run of zeros, whose faults come before and after its first bytes.
type content struct {
	scene    *scene
	at, size int64
}

// early is as much as a content gives before its later faults.
const early = 64 << 10

func open(size int64) *content {
	s := current.Load()
	s.readers.Add(1)
	return &content{scene: s, size: size}
}

func (c *content) Read(p []byte) (int, error) {
	place := "Read"
	if c.at >= early {
		place = "later Read"
	}
	if err := reach(place); err != nil {
		return 0, err
	}
	if c.at >= c.size {
		return 0, io.EOF
	}
	n := min(int64(len(p)), c.size-c.at)
	clear(p[:n])
	c.at += n
	return int(n), nil
}

func (c *content) Seek(offset int64, whence int) (int64, error) {
	c.at = offset + [...]int64{0, c.at, c.size}[whence]
	return c.at, reach("Seek")
}

func (c *content) Close() error {
	c.scene.readers.Add(-1)
	return reach("Close")
}

type extent struct {
	Size int64 `query:"size" default:"100000"`
}

type downloads struct {
	mvc.RestController

	_ mvc.Route `path:"/reader" handler:"Reader"`
	_ mvc.Route `path:"/file" handler:"File"`
	_ mvc.Route `path:"/bytes" handler:"Bytes"`
	_ mvc.Route `path:"/copy" handler:"Copy"`
	_ mvc.Route `path:"/pipe" handler:"Pipe"`
	_ mvc.Route `path:"/quiet" handler:"Quiet" heartbeat:"1ms"`
	_ mvc.Route `path:"/iterator" handler:"Iterator" produces:"application/json application/x-ndjson text/event-stream"`
	_ mvc.Route `path:"/channel" handler:"Channel" produces:"application/json application/x-ndjson text/event-stream"`
}

func (*downloads) Reader(e extent) (io.Reader, error) {
	err := reach("method with a reader")
	return open(e.Size), err
}

func (*downloads) File(e extent) mvc.File { return mvc.File{Name: "a.bin", Content: open(e.Size)} }
func (*downloads) Bytes() []byte          { return make([]byte, 16<<20) }

func (*downloads) Copy(w http.ResponseWriter, e extent) error {
	c := open(e.Size)
	_, err := io.Copy(w, c)
	return errors.Join(err, c.Close())
}

func (*downloads) Pipe(e extent) io.Reader {
	r, w := io.Pipe()
	go func() {
		_, err := io.Copy(w, &content{size: e.Size})
		w.CloseWithError(err)
	}()
	return r
}

// item is a kilobyte, which soon fills a connection's buffers.
type item struct {
	Padding [500]int `json:"padding"`
	Value   value    `json:"value"`
}

func (*downloads) Iterator(e extent) iter.Seq2[item, error] {
	return func(yield func(item, error) bool) {
		place := "iterator"
		for left := e.Size; left > 0 && yield(item{}, reach(place)); left -= 1000 {
			place = "iterator, later"
		}
	}
}

func (*downloads) Channel(ctx context.Context, e extent) <-chan item {
	items := make(chan item)
	go func() {
		defer close(items)
		for left := e.Size; left > 0; left -= 1000 {
			select {
			case items <- item{}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return items
}

// Quiet has no event. It lasts until a fault ends it, if there is one.
func (*downloads) Quiet() <-chan mvc.Event {
	none := make(chan mvc.Event)
	if current.Load().fault.Load() == nil {
		close(none)
	}
	return none
}
