package files_test

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

var errDisk = errors.New("the disk is gone")

// faulty is content that gives good bytes and then calls fail.
type faulty struct {
	io.ReadSeeker
	good   int
	fail   func() error
	closed int
}

func (c *faulty) Read(p []byte) (int, error) {
	if c.good == 0 {
		return 0, c.fail()
	}
	n, err := c.ReadSeeker.Read(p[:min(len(p), c.good)])
	c.good -= n
	return n, err
}

func (c *faulty) Close() error {
	c.closed++
	return nil
}

// unseekable fails every seek but the one that finds its size.
type unseekable struct{ io.Reader }

func (unseekable) Seek(offset int64, _ int) (int64, error) {
	if offset != 0 {
		return 0, errDisk
	}
	return 10, nil
}

// outcome passes on the error of each request.
type outcome chan error

func (o outcome) AfterCompletion(_ *mvc.Exchange, err error) { o <- err }

func appWith(t *testing.T, content io.ReadSeeker) (*mvc.App, outcome) {
	t.Helper()
	ended := make(outcome, 1)
	return apptest.New(t, mvc.Config{}, &ended, &downloads{open: func() mvc.File { return mvc.File{Name: "a.html", ModTime: modTime, Content: content} }}), ended
}

var failures = map[string]func() error{
	"error":     func() error { return errDisk },
	"early end": func() error { return io.EOF },
	"panic":     func() error { panic(errDisk) },
}

func TestFailureBeforeTheFirstByte(t *testing.T) {
	for name, fail := range failures {
		for _, ranges := range []string{"", "bytes=1-2", "bytes=1-2,5-6"} {
			t.Run(name+" "+ranges, func(t *testing.T) {
				content := &faulty{ReadSeeker: strings.NewReader(digits), fail: fail}
				app, ended := appWith(t, content)
				wantProblem(mvctest.New(t, app).Get("/tagged", mvctest.Header("Range", ranges)), 500).WantHeader("Content-Range", "")
				if err := <-ended; err == nil || content.closed != 1 {
					t.Errorf("ended with %v, closed %d times", err, content.closed)
				}
			})
		}
	}
	for _, content := range []io.ReadSeeker{nil, (*os.File)(nil), unseekable{}} {
		app, _ := appWith(t, content)
		wantProblem(mvctest.New(t, app).Get("/file", mvctest.Header("Range", "bytes=1-2")), 500)
	}
}

func get(t *testing.T, h http.Handler, ranges string) (*http.Response, error) {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	r, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, server.URL+"/file", nil)
	r.Header.Set("Range", ranges)
	return server.Client().Do(r) //nolint:gosec // the test's own server
}

func download(t *testing.T, h http.Handler, ranges string) (string, error) {
	res, err := get(t, h, ranges)
	if err != nil {
		return "", err
	}
	body, err := io.ReadAll(res.Body)
	return string(body), errors.Join(err, res.Body.Close())
}

func TestLateFailureBreaksTheConnection(t *testing.T) {
	for name, fail := range failures {
		for _, ranges := range []string{"", "bytes=1-2,5-8"} {
			app, ended := appWith(t, &faulty{ReadSeeker: strings.NewReader(digits), good: 3, fail: fail})
			if body, err := download(t, app, ranges); err == nil || <-ended == nil {
				t.Errorf("%s %s: got %q, %v, and want a failure on both sides", name, ranges, body, err)
			}
		}
	}
}

func TestContentIsClosedOnce(t *testing.T) {
	for _, header := range [][2]string{{"Range", ""}, {"Range", "bytes=99-"}, {"If-None-Match", "*"}, {"If-Match", `"v0"`}} {
		for _, target := range []string{"/file", "/tagged"} {
			content := &faulty{ReadSeeker: strings.NewReader(digits), good: 99}
			app, _ := appWith(t, content)
			if res := mvctest.New(t, app).Get(target, mvctest.Header(header[0], header[1])); content.closed != 1 {
				t.Errorf("%s, %d: closed %d times", target, res.Status, content.closed)
			}
		}
	}
}

func onDisk(t *testing.T, content string) *os.File {
	t.Helper()
	name := filepath.Join(t.TempDir(), "file")
	write(t, name, content)
	file, err := os.OpenFile(name, os.O_RDWR, 0) //nolint:gosec // the test's own folder
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestFileOnDisk(t *testing.T) {
	content := strings.Repeat(digits, 10_000)
	for ranges, want := range map[string]string{"": content, "bytes=3-70002": content[3:70003]} {
		app, ended := appWith(t, onDisk(t, content))
		if got, err := download(t, app, ranges); got != want || errors.Join(err, <-ended) != nil {
			t.Errorf("%q: got %d of %d bytes, %v", ranges, len(got), len(want), err)
		}
	}
}

func TestLargeFileInterrupted(t *testing.T) {
	for _, shrinks := range []bool{false, true} {
		file := onDisk(t, "")
		if err := file.Truncate(1 << 30); err != nil { // more than a connection buffers
			t.Fatal(err)
		}
		app, ended := appWith(t, file)
		res, err := get(t, app, "")
		if err != nil {
			t.Fatal(err)
		}
		if shrinks {
			if err := os.Truncate(file.Name(), 0); err != nil {
				t.Skip("an open file cannot be shortened here:", err)
			}
			if _, err := io.Copy(io.Discard, res.Body); err == nil {
				t.Error("the client took a part for the whole")
			}
		}
		_ = res.Body.Close()
		if err := <-ended; (err != nil) != shrinks {
			t.Errorf("shrinks = %v: ended with %v", shrinks, err)
		}
	}
}
