package files_test

import (
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

const (
	digits   = "0123456789"
	modified = "Wed, 04 Mar 2026 09:30:00 GMT"
	earlier  = "Tue, 03 Mar 2026 09:30:00 GMT"
)

var modTime = time.Date(2026, 3, 4, 9, 30, 0, 5e8, time.UTC)

type downloads struct {
	mvc.RestController

	_ mvc.Route `path:"/file" method:"GET POST" handler:"File"`
	_ mvc.Get   `path:"/gone" handler:"File" status:"410"`
	_ mvc.Get   `path:"/reset" handler:"Reset"`
	_ mvc.Get   `path:"/tagged" handler:"Tagged"`

	open func() mvc.File
}

func (d *downloads) File() mvc.File { return d.open() }

func (d *downloads) Tagged() mvc.Entity[mvc.File] {
	return mvc.Entity[mvc.File]{Header: http.Header{"ETag": {"v1"}, "Cache-Control": {"max-age=60"}}, Body: d.open()}
}

func (d *downloads) Reset() mvc.Entity[mvc.File] {
	return mvc.Entity[mvc.File]{Status: http.StatusResetContent, Body: d.open()}
}

// serving returns a client of an app that responds with file, whose content is text.
func serving(t *testing.T, file mvc.File, text string, components ...any) *mvctest.Client {
	t.Helper()
	return mvctest.New(t, apptest.New(t, mvc.Config{}, append(components, &downloads{open: func() mvc.File {
		file.Content = strings.NewReader(text)
		return file
	}})...))
}

// wantProblem checks that a response is a problem with nothing of the file about it.
func wantProblem(res *mvctest.Response, status int) *mvctest.Response {
	res.WantStatus(status).WantHeader("Content-Type", "application/problem+json").WantJSONAt("status", status)
	return res.WantHeader("Content-Disposition", "").WantHeader("Etag", "").WantHeader("Last-Modified", "")
}

func TestWholeFile(t *testing.T) {
	c := serving(t, mvc.File{Name: "a.pdf", ModTime: modTime}, digits)
	for method, body := range map[string]string{"GET": digits, "HEAD": ""} {
		c.Do(method, "/file", mvctest.Header("Accept", "application/pdf")).WantStatus(200).WantBody(body).
			WantHeader("Content-Type", "application/pdf").WantHeader("Content-Length", "10").
			WantHeader("Accept-Ranges", "bytes").WantHeader("Last-Modified", modified)
	}
	serving(t, mvc.File{}, "").Get("/file", mvctest.Header("Range", "bytes=-5")).
		WantStatus(200).WantHeader("Content-Length", "0").WantHeader("Last-Modified", "")
}

func TestRanges(t *testing.T) {
	c := serving(t, mvc.File{Name: "a.bin", ModTime: modTime}, digits)
	for ranges, want := range map[string][2]string{"2-4": {"2-4", "234"}, "7-": {"7-9", "789"}, "-2": {"8-9", "89"}, "8-99": {"8-9", "89"}} {
		c.Get("/file", mvctest.Header("Range", "bytes="+ranges)).
			WantStatus(206).WantHeader("Content-Range", "bytes "+want[0]+"/10").WantBody(want[1])
	}
	for _, ranges := range []string{"bytes=10-", "bytes=5-2", "bytes=-0", "bytes=x", "bytes=0-0" + strings.Repeat(",0-0", maxRanges)} {
		wantProblem(c.Get("/tagged", mvctest.Header("Range", ranges)), 416).
			WantHeader("Content-Range", "bytes */10").WantHeader("Cache-Control", "")
	}
}

const maxRanges = 100

// partsOf joins the ranges of a multipart/byteranges response.
func partsOf(t *testing.T, res *mvctest.Response) string {
	t.Helper()
	_, params, _ := mime.ParseMediaType(res.WantStatus(206).Header.Get("Content-Type"))
	var all strings.Builder
	for parts := multipart.NewReader(strings.NewReader(res.Body), params["boundary"]); ; {
		part, err := parts.NextPart()
		if err == io.EOF {
			return all.String()
		}
		if err != nil {
			t.Fatal(err)
		}
		content, _ := io.ReadAll(part)
		fmt.Fprintf(&all, "[%s %s]", part.Header.Get("Content-Range"), content)
	}
}

func TestSeveralRanges(t *testing.T) {
	c := serving(t, mvc.File{}, digits).With(mvctest.Header("Range", "bytes=7-8,0-1"))
	if got := partsOf(t, c.Get("/file")); got != "[bytes 7-8/10 78][bytes 0-1/10 01]" {
		t.Errorf("got %s", got)
	}
	c.Head("/file").WantStatus(206)
}

func TestConditions(t *testing.T) {
	c := serving(t, mvc.File{Name: "a.bin", ModTime: modTime}, digits).With(mvctest.Header("Range", "bytes=0-1"))
	for _, row := range []struct {
		header, value string
		want          int
	}{
		{"If-None-Match", `W/"v1"`, 304}, {"If-None-Match", "*", 304}, {"If-None-Match", `"v0"`, 206},
		{"If-Modified-Since", modified, 304}, {"If-Modified-Since", earlier, 206},
		{"If-Match", `"v1"`, 206}, {"If-Match", `"v0"`, 412},
		{"If-Unmodified-Since", modified, 206}, {"If-Unmodified-Since", earlier, 412},
		{"If-Range", `"v1"`, 206}, {"If-Range", `W/"v1"`, 200}, {"If-Range", modified, 206}, {"If-Range", earlier, 200},
	} {
		res := c.Get("/tagged", mvctest.Header(row.header, row.value))
		if row.want == 412 {
			wantProblem(res, 412)
		} else {
			res.WantStatus(row.want).WantHeader("Etag", `"v1"`).WantHeader("Cache-Control", "max-age=60")
		}
	}
	c.Get("/file", mvctest.Header("If-Modified-Since", modified)).WantStatus(304).WantHeader("Content-Type", "")
}

func TestOnlyAPlainReadIsNegotiated(t *testing.T) {
	c := serving(t, mvc.File{}, digits).With(mvctest.Header("Range", "bytes=0-1"), mvctest.Header("If-None-Match", "*"))
	c.Post("/file").WantStatus(200).WantBody(digits).WantHeader("Accept-Ranges", "")
	c.Get("/reset").WantStatus(205).WantBody("").WantHeader("Content-Length", "")
	c.Get("/gone").WantStatus(410).WantBody(digits).WantHeader("Content-Length", "10")
}

func TestTypes(t *testing.T) {
	for _, row := range []struct{ name, given, want, policy string }{
		{"page", "", "application/octet-stream", ""},
		{"a.PNG", "", "image/png", ""},
		{"a.woff2", "", "font/woff2", ""},
		{"a.html", "", "text/html; charset=utf-8", "sandbox"},
		{"a.svg", "", "image/svg+xml", "sandbox"},
		{"a.html", "text/html", "text/html", ""},
	} {
		serving(t, mvc.File{Name: row.name, ContentType: row.given}, "<html><p>").Get("/file").WantHeader("Content-Type", row.want).
			WantHeader("X-Content-Type-Options", "nosniff").WantHeader("Content-Security-Policy", row.policy)
	}
	policy := func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", "img-src 'self'")
			next.ServeHTTP(w, r)
		})
	}
	serving(t, mvc.File{Name: "a.xml"}, "<a/>", policy).Get("/file").WantHeader("Content-Security-Policy", "img-src 'self', sandbox")
}

func TestNames(t *testing.T) {
	for name, want := range map[string]string{
		"":               `attachment`,
		"a b;c.txt":      `attachment; filename="a b;c.txt"`,
		"résumé 1.pdf":   `attachment; filename="r_sum_ 1.pdf"; filename*=UTF-8''r%C3%A9sum%C3%A9%201.pdf`,
		"개.png":          `attachment; filename="_.png"; filename*=UTF-8''%EA%B0%9C.png`,
		`a"; b='%41`:     `attachment; filename="a_; b='_41"; filename*=UTF-8''a%22%3B%20b%3D%27%2541`,
		`/srv/C:\x\a.gz`: `attachment; filename="a.gz"`,
		"a\r\nB: c":      `attachment; filename="aB: c"`,
	} {
		serving(t, mvc.File{Name: name, Attachment: true}, digits).Get("/file").WantHeader("Content-Disposition", want)
	}
	serving(t, mvc.File{Name: "a.png"}, digits).Get("/file").WantHeader("Content-Disposition", `inline; filename="a.png"`)
	serving(t, mvc.File{}, digits).Get("/file").WantHeader("Content-Disposition", "")
}
