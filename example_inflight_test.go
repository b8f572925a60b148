package mvc_test

import (
	"fmt"
	"io"
	"log"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"

	"github.com/mvc/mvc"
)

type BulkImports struct {
	mvc.RestController

	_ mvc.Post `path:"/imports" handler:"Create"`
}

func (*BulkImports) Create(text mvc.Body[string]) int { return len(text.Value) }

// While one client holds most of the memory for bodies, another large body must come
// back later. A small one passes all the same.
func ExampleConfig_maxInFlightBytes() {
	app, err := mvc.New(mvc.Config{MaxInFlightBytes: 1 << 20, Logger: slog.New(slog.DiscardHandler)}, &BulkImports{})
	if err != nil {
		log.Fatal(err)
	}
	post := func(name string, body io.Reader) {
		r, w := httptest.NewRequest(http.MethodPost, "/imports", body), httptest.NewRecorder()
		r.Header.Set("Content-Type", "application/json")
		app.ServeHTTP(w, r)
		fmt.Printf("%s: %d, Retry-After %q\n", name, w.Code, w.Header().Get("Retry-After"))
	}
	large := strconv.Quote(strings.Repeat("x", 800<<10))

	slow, client := io.Pipe()
	done := make(chan struct{})
	go func() {
		post("slow", slow)
		_ = slow.Close()
		close(done)
	}()
	_, _ = io.WriteString(client, large) // it has sent this much, and stalls

	post("large", strings.NewReader(large))
	post("small", strings.NewReader(`"x"`))
	_ = client.Close()
	<-done
	post("large again", strings.NewReader(large))
	// Output:
	// large: 503, Retry-After "1"
	// small: 200, Retry-After ""
	// slow: 200, Retry-After ""
	// large again: 200, Retry-After ""
}
