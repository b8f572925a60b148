package interop

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/mvc/mvc"
)

type notes struct {
	mvc.RestController `path:"/notes"`

	_ mvc.Get  `path:"/{id}" handler:"Show" name:"note"`
	_ mvc.Get  `path:"/{id}/link" handler:"Link"`
	_ mvc.Get  `path:"/{id}/text" handler:"Text"`
	_ mvc.Get  `path:"/{id}/broken" handler:"Broken"`
	_ mvc.Post `handler:"Create"`
}

var longText = strings.Repeat("All work and no play. ", 200)

func (*notes) Show(id int) map[string]int                   { return map[string]int{"id": id} }
func (*notes) Link(x *mvc.Exchange, id int) (string, error) { return x.URL("note", id) }
func (*notes) Text(int) string                              { return longText }
func (*notes) Broken(int) string                            { panic("broken") }
func (*notes) Create() mvc.View                             { return mvc.Redirect("/notes/7") }

// newApp makes an application of notes and the components, under a prefix or "".
func newApp(t *testing.T, prefix string, components ...any) *mvc.App {
	t.Helper()
	app, err := mvc.New(mvc.Config{Prefix: prefix, Logger: slog.New(slog.DiscardHandler)}, append(components, &notes{})...)
	if err != nil {
		t.Fatal(err)
	}
	return app
}

// serve runs h on a free port of this machine. It returns its URL, and a
// function that stops it and waits, which the end of the test also calls.
func serve(t *testing.T, h http.Handler) (url string, stop func()) {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		if err := mvc.ServeListener(ctx, listener, h); err != nil {
			t.Error(err)
		}
	}()
	stop = func() {
		cancel()
		<-stopped
	}
	t.Cleanup(stop)
	return "http://" + listener.Addr().String(), stop
}

// open returns the response to a GET with its body unread. The client asks for
// gzip and decodes it, which Uncompressed then shows.
func open(t *testing.T, url string) *http.Response {
	t.Helper()
	r, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	res, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(r)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = res.Body.Close() })
	return res
}
