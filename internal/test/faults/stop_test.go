package faults_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
)

// sleeper responds after the time in the query, or when its context ends.
func sleeper(w http.ResponseWriter, r *http.Request) {
	d, _ := time.ParseDuration(r.URL.RawQuery) // none is no time
	select {
	case <-time.After(d):
		fmt.Fprint(w, "rested")
	case <-r.Context().Done():
	}
}

func (s *server) wantRested(t *testing.T, client *http.Client, query string) {
	t.Helper()
	if got := s.receive(client.Do(s.request(t.Context(), "POST", "/?"+query, nil))); got.status != 200 || got.body != "rested" {
		t.Errorf("the response is %d %q (%v)", got.status, got.body, got.err)
	}
}

// wantStopAfter waits for Serve, which must return from d to two seconds later.
func (s *server) wantStopAfter(t *testing.T, stopped time.Time, d time.Duration) {
	t.Helper()
	if err := s.wait(); err != nil || time.Since(stopped) < d || time.Since(stopped) > d+2*time.Second {
		t.Errorf("Serve returned %v after %v, want %v", err, time.Since(stopped), d)
	}
}

func withSleeper(t *testing.T, protocols []protocol, test func(*testing.T, *server)) {
	t.Helper()
	for _, p := range protocols {
		t.Run(string(p), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				t.Cleanup(func() { time.Sleep(time.Minute) }) // the server lingers over a broken connection
				test(t, serve(t, p, newMemory(), http.HandlerFunc(sleeper)))
			})
		})
	}
}

func TestAStopWaitsForARunningRequest(t *testing.T) {
	withSleeper(t, underServe, func(t *testing.T, s *server) {
		began := time.Now()
		time.AfterFunc(time.Second, s.stop)
		s.wantRested(t, s.client, "30s")
		s.wantStopAfter(t, began, 30*time.Second)
	})
}

func TestAStopServesARequestThatIsOnItsWay(t *testing.T) {
	withSleeper(t, underServe, func(t *testing.T, s *server) {
		s.wantRested(t, s.client, "")
		time.Sleep(time.Minute)
		stopped := time.Now()
		s.stop()
		time.Sleep(400 * time.Millisecond)
		s.wantRested(t, s.client, "10s")
		// The response has told the client that the connection is over.
		got := s.send(s.request(t.Context(), "POST", "/", nil))
		if !isRefusal(got.err) {
			t.Errorf("the next request got %d (%v), want a refused connection", got.status, got.err)
		}
		s.wantStopAfter(t, stopped, 10*time.Second)
	})
}

func isRefusal(err error) bool {
	failed, ok := errors.AsType[*net.OpError](err)
	return ok && failed.Op == "dial"
}

func TestAStopWaitsForAConnectionsFirstRequest(t *testing.T) {
	withSleeper(t, []protocol{http1}, func(t *testing.T, s *server) {
		conn, err := s.dial()
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(conn, "GET / HTTP/1.1\r\n")
		s.stop()
		time.Sleep(4 * time.Second)
		fmt.Fprint(conn, "Host: a\r\n\r\n")
		if got := s.receive(http.ReadResponse(bufio.NewReader(conn), nil)); got.body != "rested" {
			t.Errorf("the response is %d %q (%v)", got.status, got.body, got.err)
		}
	})
}

func TestAStopClosesIdleConnections(t *testing.T) {
	withSleeper(t, underServe, func(t *testing.T, s *server) {
		s.wantRested(t, s.client, "")
		s.stop()
		s.wantStopAfter(t, time.Now(), 500*time.Millisecond)
	})
}

func TestAStopWithoutConnectionsIsPrompt(t *testing.T) {
	withSleeper(t, underServe, func(t *testing.T, s *server) {
		stopped := time.Now()
		if s.stop(); s.wait() != nil || time.Since(stopped) > 50*time.Millisecond {
			t.Errorf("Serve returned %v after %v", s.wait(), time.Since(stopped))
		}
	})
}

func TestAStopWaitsForARequestWhoseClientHasLeft(t *testing.T) {
	for _, p := range underServe {
		t.Run(string(p), func(t *testing.T) {
			virtually(t, p, nil, func(t *testing.T, s *server, sc *scene) {
				ended := sc.watch(t)
				sc.fault.Store(&fault{"method", func() error {
					s.hangUp()
					s.stop()
					time.Sleep(10 * time.Second)
					return nil
				}})
				began := time.Now()
				place{request: toValue}.send(t, s, "")
				s.wantStopAfter(t, began, 10*time.Second)
				ended(outcome{completions: sawNone})
			})
		})
	}
}

// trickle is a body that never ends, and never stalls.
type trickle struct{}

func (trickle) Read(p []byte) (int, error) {
	time.Sleep(time.Second)
	clear(p)
	return len(p), nil
}

func TestARequestThatOutlastsTheStopHasCleanedUpWhenServeReturns(t *testing.T) {
	for _, p := range underServe {
		t.Run(string(p), func(t *testing.T) {
			virtually(t, p, nil, func(t *testing.T, s *server, sc *scene) {
				ended, responded := sc.watch(t), make(chan response, 1)
				r := s.request(t.Context(), "POST", "/upload/bound", io.MultiReader(strings.NewReader(uploadHead), trickle{}))
				r.Header.Set("Content-Type", uploadType)
				go func() { responded <- s.send(r) }()
				if time.Sleep(10 * time.Second); len(sc.files()) != 1 {
					t.Fatal("the upload has not begun")
				}
				s.stop()
				if s.wantStopAfter(t, time.Now(), 30*time.Second); sc.left.Load() != 1 {
					t.Error("the request is still running")
				}
				want := outcome{broken, nil, sawError}
				want.checkResponse(t, <-responded)
				ended(want)
			})
		})
	}
}

func TestAStopEndsEventsAndBreaksOtherStreams(t *testing.T) {
	for _, p := range underServe {
		for accept, status := range map[string]int{events: 200, ndjson: broken, "application/json": broken} {
			t.Run(string(p)+"/"+accept, func(t *testing.T) {
				s, sc := serve(t, p, newLoopback(t), http.HandlerFunc(onStage)), newScene(t, mvc.Config{})
				want, ended := outcome{status, nil, []bool{status == broken}}, sc.watch(t)
				// The source is quiet from its twentieth item, so that no write can be late.
				var items atomic.Int32
				read := make(chan struct{})
				sc.fault.Store(&fault{"iterator, later", func() error {
					if items.Add(1) >= 20 {
						<-read
						time.Sleep(time.Millisecond)
					}
					return nil
				}})
				res := download{path: "/iterator", header: accepting(accept)}.begin(t.Context(), t, s)
				s.stop()
				close(read)
				want.checkResponse(t, s.receive(res, nil))
				ended(want)
			})
		}
	}
}

// Each client sends one request after another. It must get every response, until
// it is refused a connection.
func TestAStopUnderLoadLosesNoRequest(t *testing.T) {
	const clients = 64
	for _, p := range underServe {
		t.Run(string(p), func(t *testing.T) {
			var handled, responded atomic.Int64
			s := serve(t, p, newLoopback(t), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				handled.Add(1)
				sleeper(w, r)
			}))
			var connected, running sync.WaitGroup
			connected.Add(clients)
			for range clients {
				running.Go(func() {
					client, ready := s.newClient(), sync.OnceFunc(connected.Done)
					defer ready()
					for {
						got := s.receive(client.Do(s.request(t.Context(), "POST", "/", nil)))
						if got.body != "rested" {
							if !isRefusal(got.err) {
								t.Errorf("a request was lost: %v", got.err)
							}
							return
						}
						responded.Add(1)
						ready()
					}
				})
			}
			connected.Wait()
			s.stop()
			running.Wait()
			if s.wait() != nil || handled.Load() != responded.Load() {
				t.Errorf("Serve returned %v, having run %d requests for %d responses", s.wait(), handled.Load(), responded.Load())
			}
		})
	}
}

// lagging is a listener that is behind with its queue.
type lagging struct{ network }

func (l lagging) Accept() (net.Conn, error) {
	time.Sleep(2 * time.Millisecond)
	return l.network.Accept()
}

func TestAStopServesTheListenersQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := serve(t, http1, lagging{newMemory()}, http.HandlerFunc(sleeper))
		var queued sync.WaitGroup
		for range 50 {
			queued.Go(func() { s.wantRested(t, s.newClient(), "") })
		}
		synctest.Wait()
		s.stop()
		queued.Wait()
	})
}
