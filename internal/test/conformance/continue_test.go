package conformance_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/web/filter"
)

// doorman refuses a request by its query.
type doorman struct{}

func (doorman) PreHandle(x *mvc.Exchange) (bool, error) {
	return x.Request().URL.RawQuery != "refuse", nil
}

// curl sends "Expect: 100-continue" before a large body. net/http knows that it
// need not wait for a refused body only if the original request still has its
// original Body.
func TestAClientThatAsksFirstIsRefusedWithoutItsBody(t *testing.T) {
	for name, components := range map[string][]any{
		"an interceptor": {doorman{}},
		"a filter too":   {doorman{}, filter.RequestID()},
		"an idle filter": {doorman{}, func(next http.Handler) http.Handler { return http.HandlerFunc(next.ServeHTTP) }},
	} {
		app := apptest.New(t, mvc.Config{MaxBodyBytes: 100}, append(components, &nodes{})...)
		patterns := make(chan string, 1)
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			app.ServeHTTP(w, r)
			patterns <- r.Pattern
		}))
		t.Cleanup(server.Close)
		for _, c := range []struct {
			target, contentType string
			length, want        int
		}{{"/x", apptest.JSONType, 101, 413}, {"/x", apptest.FormType, 101, 413}, {"/x?refuse", apptest.FormType, 10, 403}, {"/x?refuse", apptest.PartsType, 10, 403}} {
			head := fmt.Sprintf("POST %s HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n", c.target, c.contentType, c.length)
			if status, pattern := statusOf(t, server, head), <-patterns; status != c.want || pattern != "/x" {
				t.Errorf("%s, %+v: got %d for the pattern %q", name, c, status, pattern)
			}
		}
	}
}

func statusOf(t *testing.T, server *httptest.Server, head string) int {
	t.Helper()
	conn, err := new(net.Dialer).DialContext(t.Context(), "tcp", server.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close() }()
	_ = conn.SetDeadline(time.Now().Add(20 * time.Second)) // the read fails if this does
	fmt.Fprint(conn, head)
	res, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Fatalf("%q: %v", head, err)
	}
	return res.StatusCode
}
