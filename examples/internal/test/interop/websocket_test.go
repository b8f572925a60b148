package interop

import (
	"context"
	"net/http"
	"testing"

	"github.com/coder/websocket"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/web/filter"
)

const frontEnd = "https://app.example.com"

// echo sends each message back with the room's name before it.
func echo(w http.ResponseWriter, r *http.Request, room string) {
	conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{OriginPatterns: []string{frontEnd}})
	if err != nil {
		return // Accept has written the response
	}
	defer conn.CloseNow() //nolint:errcheck // the peer may have closed it
	for ctx := r.Context(); ; {
		kind, message, err := conn.Read(ctx)
		if err != nil || conn.Write(ctx, kind, append([]byte(room+": "), message...)) != nil {
			return
		}
	}
}

type rooms struct {
	mvc.RestController

	_ mvc.Get `path:"/method/{room}" handler:"Join"`
}

func (*rooms) Join(w http.ResponseWriter, r *http.Request, room string) { echo(w, r, room) }

// usher keeps one room shut, and reports how each request that it let in ended.
type usher chan error

func (usher) PreHandle(x *mvc.Exchange) (bool, error)      { return x.PathValue("room") != "shut", nil }
func (u usher) AfterCompletion(_ *mvc.Exchange, err error) { u <- err }

// eachSocket runs test for both kinds of handler, alone and behind every wrapper.
func eachSocket(t *testing.T, test func(t *testing.T, url string, ended usher, stop func())) {
	handle := mvc.Handle("GET /handle/{room}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { echo(w, r, r.PathValue("room")) }))
	anyOrigin := filter.CORS(filter.CORSOptions{AllowedOrigins: []string{"*"}})
	for _, kind := range []string{"method", "handle"} {
		for name, filters := range map[string][]any{"alone": nil, "wrapped": append(wrappers(), anyOrigin)} {
			t.Run(kind+" "+name, func(t *testing.T) {
				ended := make(usher, 8)
				url, stop := serve(t, newApp(t, "", append(filters, &rooms{}, handle, ended)...))
				test(t, url+"/"+kind+"/", ended, stop)
			})
		}
	}
}

// dial returns the handshake's status, and the connection if that is 101.
func dial(t *testing.T, url, origin string) (*websocket.Conn, int) {
	t.Helper()
	conn, res, err := websocket.Dial(t.Context(), url, &websocket.DialOptions{
		HTTPClient: &http.Client{Transport: new(http.Transport)},
		HTTPHeader: http.Header{"Origin": {origin}, "Accept-Encoding": {"gzip"}},
	})
	if res == nil {
		t.Fatal(err)
	}
	if conn != nil {
		t.Cleanup(func() { _ = conn.CloseNow() })
	}
	return conn, res.StatusCode
}

func chat(ctx context.Context, t *testing.T, url string) *websocket.Conn {
	t.Helper()
	conn, status := dial(t, url+"lobby", frontEnd)
	if conn == nil {
		t.Fatalf("got %d", status)
	}
	if err := conn.Write(ctx, websocket.MessageText, []byte("hello")); err != nil {
		t.Fatal(err)
	}
	if _, got, err := conn.Read(ctx); string(got) != "lobby: hello" {
		t.Fatalf("got %q, %v", got, err)
	}
	return conn
}

func TestUpgrade(t *testing.T) {
	eachSocket(t, func(t *testing.T, url string, ended usher, _ func()) {
		if err := chat(t.Context(), t, url).Close(websocket.StatusNormalClosure, ""); err != nil {
			t.Error(err)
		}
		if err := <-ended; err != nil {
			t.Errorf("the request ended with %v", err)
		}
	})
}

func TestUpgradeIsGuarded(t *testing.T) {
	eachSocket(t, func(t *testing.T, url string, _ usher, _ func()) {
		for _, c := range []struct {
			room, origin string
			want         int
		}{
			{"lobby", url, 101},
			{"lobby", "https://other.example", 403},
			{"lobby", "http://app.example.com", 403},
			{"shut", frontEnd, 403},
		} {
			if _, status := dial(t, url+c.room, c.origin); status != c.want {
				t.Errorf("%s from %s: got %d, want %d", c.room, c.origin, status, c.want)
			}
		}
	})
}

func TestStoppingEndsTheSocket(t *testing.T) {
	eachSocket(t, func(t *testing.T, url string, ended usher, stop func()) {
		conn := chat(t.Context(), t, url)
		stop()
		if err := <-ended; err != nil {
			t.Errorf("the request ended with %v", err)
		}
		if _, message, err := conn.Read(t.Context()); err == nil {
			t.Errorf("the socket is open, and sent %q", message)
		}
	})
}
