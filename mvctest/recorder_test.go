package mvctest_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/mvc/mvc/mvctest"
)

func write(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}

// scripts use a ResponseWriter at the edges of its rules, and return what it told them.
var scripts = map[string]func(w http.ResponseWriter) error{
	"nothing": func(http.ResponseWriter) error { return nil },
	"type guessed across writes": func(w http.ResponseWriter) error {
		w.WriteHeader(http.StatusCreated)
		_ = write(w, "<ht")
		return write(w, "ml>")
	},
	"flushed before the body": func(w http.ResponseWriter) error {
		_ = http.NewResponseController(w).Flush()
		return write(w, "<html>")
	},
	"no type wanted": func(w http.ResponseWriter) error {
		w.Header()["Content-Type"] = nil
		return write(w, "<html>")
	},
	"encoded": func(w http.ResponseWriter) error {
		w.Header().Set("Content-Encoding", "br")
		return write(w, "<html>")
	},
	"late header and status": func(w http.ResponseWriter) error {
		w.Header().Set("A", "early")
		err := write(w, "x")
		w.Header().Set("A", "late")
		w.WriteHeader(http.StatusTeapot)
		return err
	},
	"untidy header": func(w http.ResponseWriter) error {
		w.Header()["ETag"] = []string{" \"a\r\nb\" "}
		return nil
	},
	"early hints": func(w http.ResponseWriter) error {
		w.WriteHeader(http.StatusEarlyHints)
		w.Header().Set("A", "final")
		w.WriteHeader(http.StatusAccepted)
		return nil
	},
	"body on 204": func(w http.ResponseWriter) error {
		w.WriteHeader(http.StatusNoContent)
		return write(w, "x")
	},
	"type and length on 304": func(w http.ResponseWriter) error {
		w.Header().Set("Content-Type", "text/csv")
		w.Header().Set("Content-Length", "5")
		w.WriteHeader(http.StatusNotModified)
		return write(w, "")
	},
	"past the length": func(w http.ResponseWriter) error {
		w.Header().Set("Content-Length", "2")
		_ = write(w, "ab")
		return write(w, "c")
	},
	"deadlines": func(w http.ResponseWriter) error {
		c := http.NewResponseController(w)
		return write(w, fmt.Sprint(c.SetReadDeadline(time.Time{}), c.SetWriteDeadline(time.Time{}), c.EnableFullDuplex()))
	},
}

func TestResponsesAreThoseOfARealServer(t *testing.T) {
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			told := make(chan error, 1)
			handler := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { told <- script(w) })
			server := httptest.NewUnstartedServer(handler)
			server.Config.ErrorLog = slog.NewLogLogger(slog.DiscardHandler, slog.LevelError)
			server.Start()
			defer server.Close()

			for _, method := range []string{http.MethodGet, http.MethodHead} {
				status, header, body := fetch(t, server, method)
				want := summary(status, header, body, <-told)
				res := mvctest.New(t, handler).Do(method, "/")
				if got := summary(res.Status, res.Header, res.Body, <-told); got != want {
					t.Errorf("%s:\n got %s\nwant %s", method, got, want)
				}
			}
		})
	}
}

func fetch(t *testing.T, server *httptest.Server, method string) (int, http.Header, string) {
	t.Helper()
	req, err := http.NewRequestWithContext(t.Context(), method, server.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	req.Close = true // some scripts leave the connection unfit for another request
	res, err := server.Client().Do(req)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = res.Body.Close() }()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		t.Fatal(err)
	}
	return res.StatusCode, res.Header, string(body)
}

func summary(status int, header http.Header, body string, told error) string {
	header.Del("Date")
	header.Del("Content-Length")
	return fmt.Sprintf("%d %q %q, the handler was told %v", status, header, body, told)
}

func TestHeadMayDeclareALength(t *testing.T) {
	handler := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.Header().Set("Content-Length", "9") })
	mvctest.New(t, handler).Head("/").WantStatus(200).WantHeader("Content-Length", "9").WantBody("")
}
