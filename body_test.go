package mvc_test

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

func TestPeekBody(t *testing.T) {
	var kept *mvc.Exchange
	peek := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		kept = mvc.ExchangeOf(r)
		peeked, fits, err := mvc.PeekBody(kept, 4)
		if err != nil {
			w.WriteHeader(mvc.ProblemOf(kept, err).Status)
			return
		}
		read, _ := io.ReadAll(r.Body)
		fmt.Fprintf(w, "%q %v %q", peeked, fits, read)
	})
	c := apptest.Client(t, mvc.Config{MaxBodyBytes: 8}, mvc.Handle("/", peek))
	for sent, want := range map[string]string{"": `"" true ""`, "1234": `"1234" true "1234"`, "12345678": `"" false "12345678"`} {
		c.Post("/", mvctest.Body("text/plain", sent)).WantBody(want)
		c.Post("/", mvctest.Body("text/plain", sent), apptest.Chunked).WantBody(want)
	}
	c.Post("/", mvctest.Body("text/plain", "123456789")).WantStatus(http.StatusRequestEntityTooLarge)
	if _, _, err := mvc.PeekBody(kept, 4); err == nil {
		t.Error("PeekBody succeeds after the request")
	}
}

// A long body is read in pieces, which later requests use again.
func TestBodiesOfEverySizeStayWhole(t *testing.T) {
	var kept [][]byte
	keep := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		data, _, _ := mvc.PeekBody(mvc.ExchangeOf(r), 1<<20)
		kept = append(kept, data)
	})
	c := apptest.Client(t, mvc.Config{}, mvc.Handle("/", keep))
	var sent []string
	for _, edge := range []int{512, 4 << 10, 8 << 10, 64 << 10, 128 << 10, 300 << 10} {
		for size := edge - 1; size <= edge+1; size++ {
			body := strings.Repeat(fmt.Sprint(size, ";"), size)[:size]
			c.Post("/", mvctest.Body("text/plain", body))
			c.Post("/", mvctest.Body("text/plain", body), apptest.Chunked)
			sent = append(sent, body, body)
		}
	}
	for i, body := range sent {
		if string(kept[i]) != body {
			t.Errorf("a body of %d bytes has changed, and has %d", len(body), len(kept[i]))
		}
	}
}

// watchedBody notes whether a buffer that it is given already holds a secret.
type watchedBody struct {
	io.ReadCloser
	sawSecret bool
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.sawSecret = b.sawSecret || strings.Contains(string(p[:cap(p)]), "secret")
	return b.ReadCloser.Read(p)
}

func TestReaderOfABodySeesNothingOfAnother(t *testing.T) {
	app := apptest.New(t, mvc.Config{}, mvc.Handle("/", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if _, fits, err := mvc.PeekBody(mvc.ExchangeOf(r), 1<<20); !fits {
			t.Errorf("the body is not read: %v", err)
		}
	})))
	for range 10 {
		app.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("POST", "/", strings.NewReader(strings.Repeat("secret", 5000))))
		r := httptest.NewRequest("POST", "/", strings.NewReader(strings.Repeat("public", 5000)))
		body := &watchedBody{ReadCloser: r.Body}
		r.Body = body
		app.ServeHTTP(httptest.NewRecorder(), r)
		if body.sawSecret {
			t.Fatal("Read is given a buffer with the text of an earlier request")
		}
	}
}
