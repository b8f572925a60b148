package kept_test

import (
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

func TestAKeptWriterFailsAfterTheRequest(t *testing.T) {
	kept := make(chan http.ResponseWriter, 1)
	keeper := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "first")
		w.(http.Flusher).Flush()
		kept <- w
	})
	apps := map[string]*mvc.App{
		"a handler's": apptest.New(t, mvc.Config{}, mvc.Handle("/", keeper)),
		"a filter's":  apptest.New(t, mvc.Config{}, func(http.Handler) http.Handler { return keeper }),
	}
	for name, app := range apps {
		over := make(chan struct{}, 1)
		eachProtocol(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			app.ServeHTTP(w, r)
			over <- struct{}{}
		}), func(t *testing.T, server *httptest.Server) {
			_, body := send(t, server, "GET", "/", "", nil)
			w := <-kept
			<-over
			w.WriteHeader(http.StatusTeapot)
			w.Header().Set("Late", "1")
			controller := http.NewResponseController(w)
			_, write := w.Write([]byte("secret"))
			_, writeString := io.WriteString(w, "secret")
			_, readFrom := w.(io.ReaderFrom).ReadFrom(strings.NewReader("secret"))
			_, unwrapped := w.(interface{ Unwrap() http.ResponseWriter }).Unwrap().Write([]byte("secret"))
			_, _, hijack := controller.Hijack()
			for i, err := range []error{write, writeString, readFrom, unwrapped, hijack, controller.Flush()} {
				if err == nil || !strings.Contains(err.Error(), "the request is over") {
					t.Errorf("use %d of %s writer returned %v", i, name, err)
				}
			}
			if controller.SetWriteDeadline(time.Now()) == nil || body != "first" {
				t.Errorf("%s writer still reaches the connection, whose body was %q", name, body)
			}
		})
	}
}

func TestAWriterThatOutlivesItsRequestReachesNoOtherClient(t *testing.T) {
	var writers sync.WaitGroup
	app := apptest.New(t, mvc.Config{}, mvc.Handle("/{name}", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := html.EscapeString(r.PathValue("name"))
		w.(http.Flusher).Flush()
		writers.Go(func() {
			for range 200 {
				fmt.Fprint(w, name)
				runtime.Gosched()
			}
		})
	})))
	eachProtocol(t, app, func(t *testing.T, server *httptest.Server) {
		for i := range 100 {
			name := string(rune('a' + i%26))
			if _, body := send(t, server, "GET", "/"+name, "", nil); strings.Trim(body, name) != "" {
				t.Fatalf("the client of /%s received %q", name, body)
			}
		}
		writers.Wait()
	})
}

func TestACopyThatNeverEndsDoesNotHoldTheRequest(t *testing.T) {
	source, feed := io.Pipe()
	copied := make(chan error)
	c := apptest.Serve(t, mvc.Handle("/", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusOK)
		go func() {
			_, err := io.Copy(w, source)
			copied <- err
		}()
		fmt.Fprint(feed, strings.Repeat("x", 600))
		fmt.Fprint(feed, "y")
	})))
	c.Get("/").WantStatus(200)
	go fmt.Fprint(feed, "late")
	if err := <-copied; err == nil {
		t.Error("the copy went on after the request")
	}
	_ = source.Close()
}
