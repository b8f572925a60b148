package render_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/mvc/mvc/mvctest"
)

var errDisk = errors.New("disk failed")

func TestALongReaderIsSentWhole(t *testing.T) {
	long := strings.Repeat("0123456789", 10_000)
	client(t, returning(iotest.DataErrReader(strings.NewReader(long)))).Get("/").WantBody(long)
	client(t, returning(strings.NewReader(""))).Get("/").WantStatus(200).WantBody("")
	client(t, returning(strings.NewReader(long))).Head("/").WantStatus(200).WantBody("")
}

func TestAReaderThatFailsAtOnceIsAnOrdinaryError(t *testing.T) {
	app, log := start(t, returning(iotest.ErrReader(errDisk)))
	mvctest.New(t, app).Get("/").WantStatus(500).WantJSONAt("status", 500)
	log.Want(t, "disk failed")
}

func TestAReaderThatFailsLaterBreaksTheConnection(t *testing.T) {
	app, log := start(t, returning(io.MultiReader(strings.NewReader("half"), iotest.ErrReader(errDisk))))
	server := httptest.NewServer(app)
	res, err := server.Client().Get(server.URL)
	if err != nil {
		t.Fatal(err)
	}
	body, err := io.ReadAll(res.Body)
	if string(body) != "half" || !errors.Is(errors.Join(err, res.Body.Close()), io.ErrUnexpectedEOF) {
		t.Errorf("read %q, %v; want half of a response", body, err)
	}
	server.Close()
	log.Want(t, "disk failed")
}

func TestAPipeIsPassedOnAsItComesAndClosedWhenTheClientLeaves(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		app, _ := start(t, returning(r))
		ctx, leave := context.WithCancel(t.Context())
		response := httptest.NewRecorder()
		var ended any
		go func() {
			defer func() { ended = recover() }()
			app.ServeHTTP(response, httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil))
		}()
		fmt.Fprint(w, "first")
		if synctest.Wait(); !response.Flushed || response.Body.String() != "first" {
			t.Errorf("flushed %v, body %q", response.Flushed, response.Body)
		}
		leave()
		if synctest.Wait(); ended != http.ErrAbortHandler {
			t.Errorf("the request ended with %v", ended)
		}
	})
}
