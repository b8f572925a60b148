package files_test

import (
	"archive/zip"
	"bytes"
	"embed"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/internal/test/apptest"
	"github.com/mvc/mvc/mvctest"
)

//go:embed testdata/site
var embedded embed.FS

var site = map[string]string{
	"index.html":               "home",
	"app.css":                  digits,
	"favicon.ico":              "icon",
	"hello 개?/index.html":      "greeting",
	"docs/index.html":          "docs",
	"img/logo.svg":             "<svg/>",
	".env":                     "hidden",
	"img/.git/config":          "hidden",
	".well-known/security.txt": "contact",
	".well-known/.draft":       "hidden",
}

func siteFS() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, content := range site {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
	}
	return fsys
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write(t *testing.T, name, content string) {
	t.Helper()
	if err := errors.Join(os.WriteFile(name, []byte(content), 0o600), os.Chtimes(name, modTime, modTime)); err != nil {
		t.Fatal(err)
	}
}

func static(t *testing.T, fsys fs.FS, components ...any) *mvctest.Client {
	t.Helper()
	return apptest.Serve(t, append(components, mvc.Static("/s/**", fsys))...)
}

func TestEveryKindOfFileSystem(t *testing.T) {
	dir := t.TempDir()
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	if err := errors.Join(os.CopyFS(dir, siteFS()), zipped.AddFS(siteFS()), zipped.Close()); err != nil {
		t.Fatal(err)
	}
	root := must(os.OpenRoot(dir))
	defer func() { _ = root.Close() }()
	for name, fsys := range map[string]fs.FS{
		"map": siteFS(), "dir": os.DirFS(dir), "root": root.FS(),
		"zip": must(zip.NewReader(bytes.NewReader(archive.Bytes()), int64(archive.Len()))),
	} {
		t.Run(name, func(t *testing.T) {
			c := static(t, fsys)
			etag := c.Get("/s/app.css").WantStatus(200).WantBody(digits).WantHeader("Content-Type", "text/css; charset=utf-8").
				WantHeader("Cache-Control", "no-cache").WantHeader("X-Content-Type-Options", "nosniff").Header.Get("Etag")
			c.Head("/s/app.css").WantStatus(200).WantHeader("Content-Length", "10").WantHeader("Etag", etag)
			c.Get("/s/app.css", mvctest.Header("If-None-Match", etag)).WantStatus(304).WantHeader("Cache-Control", "no-cache")
			res := c.Get("/s/app.css", mvctest.Header("If-Range", etag), mvctest.Header("Range", "bytes=7-8,1-2"))
			if got := partsOf(t, res); got != "[bytes 7-8/10 78][bytes 1-2/10 12]" {
				t.Errorf("got %s", got)
			}
			c.Get("/s/img/logo.svg").WantBody("<svg/>").WantHeader("Content-Security-Policy", "").WantHeader("Content-Disposition", "")
			c.Get("/s/.well-known/security.txt").WantBody("contact")
			c.Get("/s/").WantBody("home").WantHeader("Content-Type", "text/html; charset=utf-8")
			c.Get("/s/docs/index.html").WantBody("docs")
			c.Follow(c.Get("/s").WantStatus(301)).WantBody("home")
			c.Follow(c.Get("/s/docs?v=1").WantHeader("Location", "/s/docs/?v=1")).WantBody("docs")
			c.Follow(c.Get("/s/hello%20개%3F")).WantBody("greeting")
			for _, miss := range []string{
				"none", "img", "img/", "app.css/", "app.css/x", ".env", "%2Eenv", ".env;v=1", "img/.git/config", ".well-known/.draft",
				"img%2Flogo.svg", "img%5Clogo.svg", "app.css%00", "%FF", strings.Repeat("x", 5000),
			} {
				wantProblem(c.Get("/s/"+miss), 404).WantHeader("Cache-Control", "")
			}
			c.Get("/s/img/%2E%2E/app.css").WantStatus(400)
			c.Post("/s/app.css").WantStatus(405)
		})
	}
}

func TestPatterns(t *testing.T) {
	c := mvctest.New(t, apptest.New(t, mvc.Config{}, mvc.Static("/favicon.ico", siteFS()), mvc.Static("/docs", siteFS()),
		mvc.Tagged(`cacheControl:"max-age=60, immutable"`, mvc.Static("/v/{version}/{*file}", siteFS()))))
	c.Get("/favicon.ico").WantBody("icon")
	c.Get("/docs").WantStatus(404)
	c.Get("/v/7/img/logo.svg").WantBody("<svg/>").WantHeader("Cache-Control", "max-age=60, immutable")
}

func TestLinkOutOfARoot(t *testing.T) {
	dir, outside := t.TempDir(), filepath.Join(t.TempDir(), "outside")
	write(t, outside, "hidden")
	if err := os.Symlink(outside, filepath.Join(dir, "link")); err != nil {
		t.Skip(err)
	}
	root := must(os.OpenRoot(dir))
	defer func() { _ = root.Close() }()
	static(t, root.FS()).Get("/s/link").WantStatus(404)
}

// watched counts what is done to the files of a file system, or fails.
type watched struct {
	fs.FS
	open, read int
	err        error
}

type watchedFile struct {
	fs.File
	io.Seeker
	owner *watched
}

func (w *watched) Open(name string) (fs.File, error) {
	if w.err != nil {
		return nil, w.err
	}
	file, err := w.FS.Open(name)
	if err != nil {
		return nil, err
	}
	w.open++
	seeker, _ := file.(io.Seeker) // a folder may have none, and needs none
	return &watchedFile{file, seeker, w}, nil
}

func (f *watchedFile) Read(p []byte) (int, error) {
	f.owner.read++
	return f.File.Read(p)
}

func (f *watchedFile) Close() error {
	f.owner.open--
	return f.File.Close()
}

func etagOf(c *mvctest.Client, target string) string {
	return c.Head(target).WantStatus(200).Header.Get("Etag")
}

func TestEmbeddedFilesAreHashedOnce(t *testing.T) {
	fsys := &watched{FS: must(fs.Sub(embedded, "testdata/site"))}
	c := static(t, fsys)
	a, b := etagOf(c, "/s/a.css"), etagOf(c, "/s/b.css")
	if a == b || !strings.HasPrefix(a, `"`) || a != etagOf(static(t, fsys), "/s/a.css") {
		t.Errorf("got %s and %s, want strong tags that depend on the content alone", a, b)
	}
	fsys.read = 0
	c.Get("/s/a.css", mvctest.Header("If-None-Match", a)).WantStatus(304).WantHeader("Last-Modified", "")
	if fsys.read != 0 || fsys.open != 0 {
		t.Errorf("%d reads, %d files left open", fsys.read, fsys.open)
	}
	fsys.err = errDisk
	wantProblem(c.Get("/s/a.css"), 500)
}

func TestETagFollowsAChange(t *testing.T) {
	dir := t.TempDir()
	name := filepath.Join(dir, "a")
	for _, row := range []struct {
		fsys   fs.FS
		change func(fsys fs.FS, content string)
	}{
		{os.DirFS(dir), func(_ fs.FS, content string) { write(t, name, content) }},
		{fstest.MapFS{}, func(fsys fs.FS, content string) { fsys.(fstest.MapFS)["a"] = &fstest.MapFile{Data: []byte(content)} }},
	} {
		row.change(row.fsys, "one")
		c := static(t, row.fsys)
		etag := etagOf(c, "/s/a")
		row.change(row.fsys, "two") // the same size and time
		c.Get("/s/a", mvctest.Header("If-None-Match", etag)).WantStatus(200).WantBody("two")
	}
}

func TestSettledFilesAreHashedOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		file := &fstest.MapFile{Data: []byte("one"), ModTime: time.Now().Add(-time.Minute)}
		fsys := &watched{FS: fstest.MapFS{"a": file, "film": {Data: make([]byte, 17<<20), ModTime: time.Now()}}}
		c := static(t, fsys)
		first := etagOf(c, "/s/a")
		fsys.read = 0
		if etagOf(c, "/s/a") != first || etagOf(c, "/s/film") == "" || fsys.read != 0 {
			t.Errorf("%d reads, want none", fsys.read)
		}
		file.Data, file.ModTime = []byte("two"), file.ModTime.Add(time.Second)
		if etagOf(c, "/s/a") == first {
			t.Error("the tag outlived the content")
		}
	})
}

type postHandle func(*mvc.Result) error

func (p postHandle) PostHandle(_ *mvc.Exchange, r *mvc.Result) error { return p(r) }

func TestPostHandleCanChangeTheResponse(t *testing.T) {
	fsys := &watched{FS: siteFS()}
	static(t, fsys, postHandle(func(r *mvc.Result) error {
		r.Header.Set("Cache-Control", "private")
		r.Header.Set("Content-Type", "text/plain")
		return nil
	})).Get("/s/app.css").WantBody(digits).WantHeader("Cache-Control", "private").WantHeader("Content-Type", "text/plain")
	static(t, fsys, postHandle(func(r *mvc.Result) error {
		*r = mvc.Result{Status: http.StatusAccepted, Body: "other"}
		return nil
	})).Get("/s/app.css").WantStatus(202).WantBody("other")
	wantProblem(static(t, fsys, postHandle(func(*mvc.Result) error { return errDisk })).Get("/s/app.css"), 500)
	if fsys.open != 0 {
		t.Errorf("%d files left open", fsys.open)
	}
}

func TestAForwardKeepsNoStoreOnAnyLineAndInAnyCase(t *testing.T) {
	private := mvc.Filter(func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header()["Cache-Control"] = []string{"private", "No-Store"}
			next.ServeHTTP(w, r)
		})
	})
	c := apptest.Serve(t, private, mvc.Static("/files/**", apptest.Files("a.txt", "text")), mvc.ViewController("/a", "forward:/files/a.txt"))
	c.Get("/a").WantBody("text").WantHeader("Cache-Control", "private, No-Store")
}
