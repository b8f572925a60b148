package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"path"
	"strings"
	"syscall"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

const indexPage = "index.html"

// Static returns the step whose result is the file of fsys that the route's
// catch-all names, or without a catch-all the path's last segment. An empty
// cacheControl means no-cache. A missing or hidden file is a *web.NoHandlerError.
func Static(fsys fs.FS, cacheControl string) func(f *frame.Frame) error {
	s := &static{fsys: fsys, cacheControl: cmp.Or(cacheControl, "no-cache")}
	return s.handle
}

type static struct {
	fsys         fs.FS
	cacheControl string
	etags        etags
}

func (s *static) handle(f *frame.Frame) error {
	err := s.setResult(f)
	switch {
	case err == nil:
		return nil
	case isMiss(err):
		return &web.NoHandlerError{Method: f.R.Method, Path: f.R.URL.Path}
	default:
		return fmt.Errorf("mvc: reading a static file: %w", err)
	}
}

// setResult makes the result the requested file, or a redirect that adds a folder's slash.
func (s *static) setResult(f *frame.Frame) error {
	whole := f.Path.String()
	pattern := f.Handler.Pattern
	name := whole[strings.LastIndexByte(whole, '/')+1:]
	if pattern.HasCatchAll() {
		name = strings.Trim(pattern.Rest(&f.Path), "/")
	}
	name, isFolder, err := s.locate(cmp.Or(name, "."))
	switch slash := strings.HasSuffix(whole, "/"); {
	case err != nil:
		return err
	case isFolder == slash:
		return s.setFile(f, name)
	case isFolder && pattern.HasCatchAll():
		// The page's relative links need the slash.
		target := url.URL{Path: whole + "/", RawQuery: strings.ReplaceAll(f.R.URL.RawQuery, "#", "%23")}
		target.RawPath = strings.ReplaceAll(target.EscapedPath(), ";", "%3B") // or it would begin a parameter
		f.SetResult(web.Result{
			Status: http.StatusMovedPermanently,
			Header: http.Header{"Cache-Control": {s.cacheControlFor(f)}},
			View:   plan.Redirect{Target: target.String()},
		})
		return nil
	default:
		return fs.ErrNotExist
	}
}

// locate returns the regular file that name stands for: itself, or a folder's
// index page. It opens nothing, since opening a named pipe would block.
func (s *static) locate(name string) (file string, isFolder bool, err error) {
	if !isPublic(name) {
		return "", false, fs.ErrNotExist
	}
	info, err := fs.Stat(s.fsys, name)
	isFolder = err == nil && info.IsDir()
	if isFolder {
		name = path.Join(name, indexPage)
		info, err = fs.Stat(s.fsys, name)
	}
	if err == nil && !info.Mode().IsRegular() {
		err = fs.ErrNotExist
	}
	return name, isFolder, err
}

// setFile opens the file and makes it the result.
func (s *static) setFile(f *frame.Frame, name string) error {
	file, err := s.fsys.Open(name)
	if err != nil {
		return err
	}
	content := seekable(s.fsys, name, file)
	f.CloseLater(content)
	info, err := file.Stat()
	if err != nil {
		return err
	}
	etag, err := s.etags.of(name, info, content)
	if err != nil {
		return err
	}
	f.SetResult(web.Result{
		Status: http.StatusOK,
		Header: http.Header{"Etag": {etag}, "Cache-Control": {s.cacheControlFor(f)}},
		// With a type and no name, Serve adds neither a sandbox nor a disposition.
		Body: web.File{ContentType: typeByName(name), ModTime: info.ModTime(), Content: content},
	})
	return nil
}

// isPublic reports whether name is a valid path without a dot file, .well-known aside.
func isPublic(name string) bool {
	if name == "." {
		return true
	}
	for segment := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(segment, ".") && segment != ".well-known" {
			return false
		}
	}
	return fs.ValidPath(name) && !strings.ContainsAny(name, "\\\x00")
}

// isMiss tells the errors that a client can bring about by its choice of name
// from those of a file system that is out of order.
func isMiss(err error) bool {
	for _, miss := range [...]error{fs.ErrNotExist, fs.ErrInvalid, syscall.ENOTDIR, syscall.ENAMETOOLONG} {
		if errors.Is(err, miss) {
			return true
		}
	}
	// An os.Root has no exported error for a link that leads out of it.
	return strings.HasSuffix(err.Error(), "path escapes from parent")
}

// cacheControlFor keeps the no-store of a route that has forwarded here, since a
// cache would store the file under that route's URL, and serve it past its guard.
func (s *static) cacheControlFor(f *frame.Frame) string {
	earlier := httpx.FirstValue(f.W.Header(), "Cache-Control")
	if f.Dispatch().Depth > 0 && strings.Contains(earlier, "no-store") {
		return earlier
	}
	return s.cacheControl
}
