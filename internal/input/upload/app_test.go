package upload_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
	"github.com/mvc/mvc/web/filter"
)

type album struct {
	Title  string                  `form:"title" validate:"max=5"`
	Cover  *multipart.FileHeader   `form:"cover"`
	Photos []*multipart.FileHeader `form:"photos"`
	Rows   []struct {
		Note string                `form:"note"`
		Scan *multipart.FileHeader `form:"scan" validate:"required"`
	} `form:"rows"`
}

type albums struct {
	mvc.RestController

	_ mvc.Route `path:"/" method:"POST PUT" handler:"Save"`
	_ mvc.Post  `path:"/small" handler:"Save" maxBody:"300"`
	_ mvc.Post  `path:"/unread" handler:"Unread"`
	_ mvc.Post  `path:"/own" handler:"Own"`
	_ mvc.Post  `path:"/both" handler:"Both"`

	// during runs inside each handler, when the files are there.
	during func() error
}

func (c *albums) run() error {
	if c.during == nil {
		return nil
	}
	return c.during()
}

func (c *albums) Save(r *http.Request, a album) (string, error) {
	words := []string{r.Method, a.Title}
	add := func(label string, h *multipart.FileHeader) {
		switch {
		case h == nil:
		case h.Size > 100:
			words = append(words, fmt.Sprint(label, h.Size))
		default:
			words = append(words, label+"<"+h.Filename+">"+contentOf(h))
		}
	}
	add("cover", a.Cover)
	for _, photo := range a.Photos {
		add("photo", photo)
	}
	for _, row := range a.Rows {
		add(row.Note, row.Scan)
	}
	return strings.Join(words, " "), c.run()
}

func (*albums) Unread() {}

func (c *albums) Own(r *http.Request) error {
	if err := r.ParseMultipartForm(0); err != nil { //nolint:gosec // the framework limits it
		return err
	}
	return c.run()
}

func (*albums) Both(r *http.Request, a album) (string, error) {
	file, h, err := r.FormFile("cover")
	if err != nil {
		return "", err
	}
	return a.Title + " " + r.FormValue("title") + " " + r.FormValue("q") + " " + contentOf(h), file.Close()
}

var cover = mvctest.File{Field: "cover", Name: "c.png", Content: "pixels"}

// spilling returns settings under which every file of the tests goes to disk.
func spilling(t *testing.T) mvc.Config {
	return mvc.Config{UploadDir: tempDir(t), UploadMemoryBytes: 1, Logger: slog.New(slog.DiscardHandler)}
}

func TestBinding(t *testing.T) {
	c := apptest.Client(t, spilling(t), &albums{}, filter.HiddenMethod())
	c.Post("/", mvctest.Multipart(url.Values{"_method": {"put"}, "title": {"제주"}, "rows[0].note": {"x-ray"}}, cover,
		mvctest.File{Field: "photos", Name: `C:\a.png`, Content: "AA"}, mvctest.File{Field: "photos"},
		mvctest.File{Field: "photos", Name: `"b".png`}, mvctest.File{Field: "rows[0].scan", Name: "s", Content: "SS"})).
		WantBody(`PUT 제주 cover<c.png>pixels photo<a.png>AA photo<"b".png> x-ray<s>SS`)
	c.Post("/", mvctest.Multipart(nil, mvctest.File{Field: "cover"})).WantBody("POST ")
	c.Post("/", mvctest.Form(url.Values{"_method": {"PUT"}, "title": {"a"}})).WantBody("PUT a")
	c.Post("/", mvctest.Multipart(url.Values{"rows[0].note": {"a"}}, mvctest.File{Field: "rows[0].scan"})).
		WantStatus(422).WantFieldError("rows[0].scan", "required")
	c.Post("/", mvctest.Multipart(url.Values{"title": {"%+&=;"}})).WantBody("POST %+&=;")
	c.Post("/", mvctest.Multipart(url.Values{"cover": {"c.png"}})).WantStatus(400).WantFieldError("cover", "type")
	c.Post("/", mvctest.Multipart(nil, mvctest.File{Field: "title", Name: "t", Content: "a"})).WantStatus(400).WantFieldError("title", "type")
	c.Post("/", mvctest.Body("multipart/form-data; boundary=a=b@c", "--a=b@c--")).WantBody("POST ")
	c.Post("/", mvctest.Body("multipart/form-data", body())).WantStatus(400)
	c.Post("/", mvctest.Body(formType, apptest.Part("name=title", "a"))).WantStatus(400)
	c.Post("/both?q=1", mvctest.Multipart(url.Values{"title": {"a"}}, cover)).WantBody("a a 1 pixels")
}

type preHandle func(*mvc.Exchange) (bool, error)

func (p preHandle) PreHandle(x *mvc.Exchange) (bool, error) { return p(x) }

func TestBodyIsReadOnlyWhenBound(t *testing.T) {
	guard := preHandle(func(x *mvc.Exchange) (bool, error) { return x.Pattern() != "/small", nil })
	c := apptest.Client(t, spilling(t), &albums{}, guard)
	unreadable := func(r *http.Request) { r.Body = io.NopCloser(panicking{}) }
	for target, want := range map[string]int{"/nowhere": 404, "/small": 403, "/unread": 204, "/": 500} {
		c.Post(target, mvctest.Multipart(nil, cover), unreadable).WantStatus(want)
	}
}

func TestConfiguredLimits(t *testing.T) {
	sent := body(apptest.Part("name=title", "abc"), apptest.Part("name=cover; filename=x", strings.Repeat("x", 400)))
	exact := spilling(t)
	exact.MaxUploadBytes, exact.MaxFileBytes, exact.MaxBodyBytes, exact.MaxParts = int64(len(sent)), 400, 3, 2
	for _, length := range []mvctest.Option{func(*http.Request) {}, apptest.Chunked} {
		post := func(target string, change func(*mvc.Config)) *mvctest.Response {
			cfg := exact
			change(&cfg)
			return apptest.Client(t, cfg, &albums{}).Post(target, mvctest.Body(formType, sent), length)
		}
		post("/", func(*mvc.Config) {}).WantBody("POST abc cover400")
		post("/small", func(*mvc.Config) {}).WantStatus(413).WantBodyContains("300 bytes")
		post("/", func(c *mvc.Config) { c.MaxUploadBytes-- }).WantStatus(413).WantBodyContains("MaxUploadBytes")
		post("/own", func(c *mvc.Config) { c.MaxUploadBytes = 300 }).WantStatus(413)
		post("/", func(c *mvc.Config) { c.MaxFileBytes-- }).WantStatus(413).WantFieldError("cover", "size")
		post("/", func(c *mvc.Config) { c.MaxBodyBytes-- }).WantStatus(413).WantBodyContains("MaxBodyBytes")
		post("/", func(c *mvc.Config) { c.MaxParts-- }).WantStatus(400).WantBodyContains("MaxParts")
		wantEmpty(t, exact.UploadDir)
	}
}

func TestDefaultLimits(t *testing.T) {
	cfg := mvc.Config{UploadDir: tempDir(t)}
	c := apptest.Client(t, cfg, &albums{})
	streamed := func(size int64) mvctest.Option {
		return func(r *http.Request) {
			r.Header.Set("Content-Type", formType)
			r.Body, r.ContentLength = io.NopCloser(largeBody(1, size)), -1
		}
	}
	wantSmallHeap(t, func() { c.Post("/", streamed(60<<20)).WantBody("POST  photo62914560") })
	c.Post("/", streamed(64<<20)).WantStatus(413)
	c.Post("/", mvctest.Multipart(url.Values{"x": make([]string, 1000)})).WantStatus(200)
	c.Post("/", mvctest.Multipart(url.Values{"x": make([]string, 1000)}, cover)).WantStatus(400)
	wantEmpty(t, cfg.UploadDir)
}

type key struct{}

func swappingFilter(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), key{}, 1)))
	})
}

var swappingInterceptor = preHandle(func(x *mvc.Exchange) (bool, error) {
	x.SetContext(context.WithValue(x.Context(), key{}, 2))
	return true, nil
})

func TestFilesAreRemovedWhateverHappens(t *testing.T) {
	for around, components := range map[string][]any{
		"nothing": nil, "filter": {swappingFilter}, "interceptor": {swappingInterceptor},
		"all": {filter.HiddenMethod(), swappingFilter, swappingInterceptor},
	} {
		for ending, end := range map[string]func() error{
			"success": func() error { return nil },
			"error":   func() error { return errors.New("failed") },
			"panic":   func() error { panic("failed") },
			"abort":   func() error { panic(http.ErrAbortHandler) },
		} {
			for _, target := range []string{"/", "/own"} {
				t.Run(around+" "+ending+" "+target, func(t *testing.T) {
					cfg, seen := spilling(t), 0
					app := apptest.New(t, cfg, append(components, &albums{during: func() error {
						seen = countFiles(t, cfg.UploadDir)
						return end()
					}})...)
					r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, target, nil)
					mvctest.Multipart(nil, cover)(r)
					func() {
						defer func() { _ = recover() }()
						app.ServeHTTP(httptest.NewRecorder(), r)
					}()
					if seen == 0 {
						t.Error("the handler saw no file on disk")
					}
					wantEmpty(t, cfg.UploadDir)
				})
			}
		}
	}
}

func TestFilesOfAnInvalidFormAreRemoved(t *testing.T) {
	cfg := spilling(t)
	apptest.Client(t, cfg, &albums{}).Post("/", mvctest.Multipart(url.Values{"title": {"too long"}}, cover)).WantStatus(422)
	wantEmpty(t, cfg.UploadDir)
}

func TestFormParsedByAnInterceptor(t *testing.T) {
	cfg := spilling(t)
	cfg.MaxUploadBytes, cfg.MaxFileBytes, cfg.MaxBodyBytes, cfg.MaxParts = 1000, 6, 3, 3
	careless := preHandle(func(x *mvc.Exchange) (bool, error) {
		_ = x.Request().ParseMultipartForm(0) //nolint:gosec // the framework limits it
		return true, nil
	})
	c := apptest.Client(t, cfg, &albums{}, careless, swappingInterceptor)
	file := func(content string) mvctest.File {
		return mvctest.File{Field: "cover", Name: `C:\c.png`, Content: content}
	}
	c.Post("/", mvctest.Multipart(url.Values{"title": {"abc"}}, file("pixels"), mvctest.File{Field: "photos"})).WantBody("POST abc cover<c.png>pixels")
	c.Post("/", mvctest.Multipart(nil, file("pixels!"))).WantStatus(413).WantFieldError("cover", "size")
	c.Post("/", mvctest.Multipart(url.Values{"title": {"abcd"}})).WantStatus(413)
	c.Post("/", mvctest.Multipart(nil, cover, cover, cover, cover)).WantStatus(400)
	c.Post("/", mvctest.Multipart(nil, file(strings.Repeat("x", 1100)), cover), apptest.Chunked).WantStatus(413)
	wantEmpty(t, cfg.UploadDir)
}

func TestClientLeavesHalfWay(t *testing.T) {
	cfg := spilling(t)
	app, done := apptest.New(t, cfg, &albums{during: func() error {
		t.Error("the handler was given half an upload")
		return nil
	}}), make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer close(done)
		app.ServeHTTP(w, r)
	}))
	defer server.Close()
	conn, err := net.Dial("tcp", server.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	fmt.Fprintf(conn, "POST / HTTP/1.1\r\nHost: a\r\nContent-Type: %s\r\nContent-Length: 9000000\r\n\r\n", formType)
	if _, err := io.CopyN(conn, largeBody(2, 1<<20), 3<<19); errors.Join(err, conn.Close()) != nil {
		t.Fatal(err)
	}
	<-done
	wantEmpty(t, cfg.UploadDir)
}

func TestFolderThatVanishes(t *testing.T) {
	var log bytes.Buffer
	cfg := spilling(t)
	cfg.Logger, cfg.UploadDir = slog.New(slog.NewTextHandler(&log, nil)), filepath.Join(cfg.UploadDir, "uploads")
	if err := os.Mkdir(cfg.UploadDir, 0o700); err != nil {
		t.Fatal(err)
	}
	c := apptest.Client(t, cfg, &albums{})
	if err := os.Remove(cfg.UploadDir); err != nil {
		t.Fatal(err)
	}
	if res := c.Post("/", mvctest.Multipart(nil, cover)).WantStatus(500); strings.Contains(res.Body, "uploads") || !strings.Contains(log.String(), "UploadDir") {
		t.Errorf("responded with %s and logged %s", res.Body, &log)
	}
}

// standardResolver parses with mime/multipart, everything to disk.
type standardResolver struct{ calls int }

func (s *standardResolver) ResolveMultipart(x *mvc.Exchange) (*multipart.Form, error) {
	s.calls++
	parts, err := x.Request().MultipartReader()
	if err != nil {
		return nil, err
	}
	return parts.ReadForm(0)
}

func TestUsersResolver(t *testing.T) {
	cfg, resolver := spilling(t), &standardResolver{}
	c := apptest.Client(t, cfg, &albums{}, resolver)
	c.Post("/unread", mvctest.Multipart(nil, cover)).WantStatus(204)
	c.Post("/", mvctest.Multipart(nil, cover, mvctest.File{Field: "photos"})).WantBody("POST  cover<c.png>pixels")
	if resolver.calls != 1 {
		t.Errorf("%d calls, want 1", resolver.calls)
	}
	c.Post("/small", mvctest.Multipart(nil, cover, cover), apptest.Chunked).WantStatus(413)
	wantEmpty(t, cfg.UploadDir)
}
