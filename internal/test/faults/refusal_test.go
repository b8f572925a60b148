package faults_test

import (
	"bufio"
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
)

// refusals has a route for each way to respond before an upload has ended.
type refusals struct {
	mvc.RestController

	_ mvc.Post `path:"/guarded" handler:"Take"`
	_ mvc.Post `path:"/limited" handler:"Take" maxBody:"1MiB"`
	_ mvc.Post `path:"/failing" handler:"Fail"`
	_ mvc.Post `path:"/panicking" handler:"Panic"`
	_ mvc.Post `path:"/closing" handler:"Close"`
	_ mvc.Post `path:"/flushing" handler:"Flush"`
}

func (*refusals) Take(upload)                 {}
func (*refusals) Panic()                      { panic("broken") }
func (*refusals) Close(r *http.Request) error { return r.Body.Close() }

func (*refusals) Flush(w http.ResponseWriter) error { return http.NewResponseController(w).Flush() }

func (*refusals) Fail(r *http.Request) error {
	_, err := io.CopyN(io.Discard, r.Body, 1<<20)
	return errors.Join(err, errors.New("the disk is full"))
}

type signInGuard struct{}

func (signInGuard) PreHandle(x *mvc.Exchange) (bool, error) {
	if x.Request().URL.Path != "/guarded" {
		return true, nil
	}
	http.Redirect(x.Response(), x.Request(), "/signin", http.StatusSeeOther)
	return false, nil
}

// sendWhole sends all of r before it reads the response, as a browser does in HTTP/1.1.
func (s *server) sendWhole(t *testing.T, r *http.Request) int {
	t.Helper()
	conn, err := s.dial()
	if err != nil {
		t.Fatal(err)
	}
	if s.protocol == http2 {
		conn = withoutALPN(conn)
	}
	defer conn.Close() //nolint:errcheck // the response has been read
	if err := errors.Join(conn.SetDeadline(time.Now().Add(patience)), r.Write(conn)); err != nil {
		t.Fatal(err)
	}
	res, err := http.ReadResponse(bufio.NewReader(conn), r)
	if err != nil {
		t.Fatal(err)
	}
	_, err = io.Copy(io.Discard, res.Body)
	if err := errors.Join(err, res.Body.Close()); err != nil {
		t.Fatal(err)
	}
	return res.StatusCode
}

// withoutALPN makes a connection speak HTTP/1.1 under TLS.
func withoutALPN(conn net.Conn) net.Conn {
	cert, _ := certificate() // serve has checked it
	config := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: host}
	config.RootCAs.AddCert(cert.Leaf)
	return tls.Client(conn, config)
}

func TestAResponseDuringAnUploadArrives(t *testing.T) {
	body := []byte(uploadHead + strings.Repeat("a", 12<<20))
	app := apptest.New(t, mvc.Config{UploadDir: t.TempDir()}, &refusals{}, signInGuard{})
	plain, secure := serve(t, http1, newLoopback(t), app), serve(t, http2, newLoopback(t), app)
	check := func(way, path string, want int, send func(*testing.T, *http.Request) int) {
		t.Run(way+path, func(t *testing.T) {
			r := plain.request(t.Context(), "POST", path, bytes.NewReader(body))
			r.Header.Set("Content-Type", uploadType)
			if got := send(t, r); got != want {
				t.Errorf("the response is %d, want %d", got, want)
			}
		})
	}
	for path, want := range map[string]int{"/guarded": 303, "/limited": 413, "/failing": 500, "/panicking": 500, "/closing": 204, "/flushing": 200, "/nowhere": 404} {
		check("with a length", path, want, plain.sendWhole)
		if path != "/flushing" { // there the server decides, and since Go 1.27 it closes the body
			check("chunked", path, want, func(t *testing.T, r *http.Request) int { r.ContentLength = -1; return plain.sendWhole(t, r) })
		}
	}
	for way, send := range map[string]func(*testing.T, *http.Request) int{
		"under TLS":         secure.sendWhole,
		"as the last":       func(t *testing.T, r *http.Request) int { r.Close = true; return plain.sendWhole(t, r) },
		"reading meanwhile": func(_ *testing.T, r *http.Request) int { return plain.send(r).status },
		"in HTTP2":          func(_ *testing.T, r *http.Request) int { r.URL.Scheme = "https"; return secure.send(r).status },
	} {
		check(way, "/limited", http.StatusRequestEntityTooLarge, send)
	}
}
