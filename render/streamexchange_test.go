package render_test

import (
	"io"
	"iter"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// busySource uses its Exchange until the client has the header, which only the
// timer can have sent.
type busySource struct {
	mvc.RestController

	_ mvc.Get `handler:"Feed"`

	opened chan struct{}
}

func (c *busySource) Feed(x *mvc.Exchange) iter.Seq[mvc.Event] {
	x.Response().Header().Set("X-Early", "kept")
	return func(yield func(mvc.Event) bool) {
		for i := 0; ; i++ {
			select {
			case <-c.opened:
				yield(mvc.Event{Data: x.Locale().String()})
				return
			default:
				x.Response().Header().Set("X-Late", strconv.Itoa(i))
				_, _ = x.Session()
			}
		}
	}
}

func TestASourceMayUseItsExchangeWhileTheHeaderIsSent(t *testing.T) {
	source := &busySource{opened: make(chan struct{})}
	app := apptest.New(t, mvc.Config{}, source)
	server := httptest.NewServer(app)
	defer server.Close()
	res, err := http.Get(server.URL)
	close(source.opened)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = res.Body.Close() }()
	body, err := io.ReadAll(res.Body)
	if err != nil || !strings.HasSuffix(string(body), "data: en\n\n") {
		t.Errorf("body %q, error %v", body, err)
	}
	if res.Header.Get("X-Early") != "kept" || res.Header.Get("X-Late") != "" {
		t.Errorf("header %v", res.Header)
	}
}
