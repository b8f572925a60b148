package render_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mvc/mvc"
)

// inUse is the bytes of live objects and of stacks.
func inUse() int64 {
	runtime.GC()
	runtime.GC() // pools keep their contents for one cycle
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc + m.StackInuse) //nolint:gosec // far below the limit
}

func TestMemoryOfAMillionItems(t *testing.T) {
	const items = 1_000_000
	for _, contentType := range []string{asArray, asLines} {
		growth := make(chan int64, 1)
		app, _ := start(t, returning(sentAs(contentType, iter.Seq[point](func(yield func(point) bool) {
			var base, most int64
			for i := 0; i < items && yield(point{i}); i++ {
				if i == 1000 {
					base = inUse()
				} else if i%200_000 == 199_999 {
					most = max(most, inUse()-base)
				}
			}
			growth <- most
		}))))
		server := httptest.NewServer(app)
		t.Cleanup(server.Close)
		res, err := server.Client().Get(server.URL)
		if err != nil {
			t.Fatal(err)
		}
		var got braces
		_, err = io.Copy(&got, res.Body)
		grown := <-growth
		t.Logf("%s: grew by %d bytes", contentType, grown)
		if err = errors.Join(err, res.Body.Close()); err != nil || got != items || grown > 512<<10 {
			t.Errorf("%s: %d items, %v; memory grew by %d bytes", contentType, got, err, grown)
		}
	}
}

// braces counts the objects that are written to it.
type braces int

func (b *braces) Write(p []byte) (int, error) {
	*b += braces(bytes.Count(p, []byte("}")))
	return len(p), nil
}

func TestMemoryOfOpenStreams(t *testing.T) {
	const streams = 2000
	// Each stream begins with a large event, which it must not keep.
	first := mvc.Event{Data: strings.Repeat("a", 64<<10) + "$"}
	app, _ := start(t, &dynamic{handle: func(*mvc.Exchange) (any, error) {
		events := make(chan mvc.Event, 1)
		events <- first
		return events, nil
	}})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() { done <- mvc.ServeListener(ctx, listener, app) }()
	defer func() {
		stop()
		if err := <-done; err != nil {
			t.Error(err)
		}
	}()

	buffer := make([]byte, 64<<10)
	goroutines, before := runtime.NumGoroutine()+1, inUse() // the one that accepts may be yet to start
	var conns []net.Conn
	for range streams {
		conn, err := net.Dial("tcp", listener.Addr().String())
		if errors.Is(err, syscall.EMFILE) {
			t.Skipf("the limit of open files is below %d", 2*streams)
		} else if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = conn.Close() })
		conns = append(conns, conn)
		_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
		_, err = io.WriteString(conn, http.MethodGet+" / HTTP/1.1\r\nHost: a\r\n\r\n")
		for n := 0; err == nil && !bytes.Contains(buffer[:n], []byte("$")); {
			n, err = conn.Read(buffer)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	each := (inUse() - before) / streams
	t.Logf("%d bytes and %d goroutines for each stream", each, (runtime.NumGoroutine()-goroutines+streams/2)/streams)
	if each >= 64<<10 {
		t.Errorf("a stream costs %d bytes", each)
	}
	for _, conn := range conns {
		_ = conn.Close()
	}
	for patience := time.Now().Add(30 * time.Second); runtime.NumGoroutine() > goroutines; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(patience) {
			t.Fatalf("%d goroutines are left behind", runtime.NumGoroutine()-goroutines)
		}
	}
}
