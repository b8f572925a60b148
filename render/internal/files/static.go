package files

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"strconv"
	"strings"
	"syscall"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

const indexPage = "index.html"

// Static returns the step whose result is the file of fsys that the route's
// catch-all names, or without a catch-all the path's last segment. A missing or
// hidden file is a *web.NoHandlerError.
func Static(fsys fs.FS, route *plan.Route) func(f *frame.Frame) error {
	s := &static{fsys: fsys, cacheControl: cmp.Or(route.Builtin.Get("cacheControl"), "no-cache"), choose: route.ChooseFile}
	return s.handle
}

type static struct {
	fsys         fs.FS
	cacheControl string
	choose       func(*http.Request, string) web.FileChoice // or nil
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
	name = cmp.Or(name, ".")
	file, isFolder, err := s.locate(name)
	hasSlash := strings.HasSuffix(whole, "/")
	switch {
	case err == nil && isFolder == hasSlash:
		choice := s.chosen(f, file)
		if choice.Name == "" {
			choice.Name = file
			return s.setFile(f, choice)
		}
		return s.setChosenFile(f, choice)
	case err == nil && isFolder && pattern.HasCatchAll():
		s.redirectToFolder(f, whole)
		return nil
	case err != nil && !isMiss(err):
		return err
	case !isPublic(name):
		return fs.ErrNotExist
	}
	if hasSlash {
		name += "/"
	}
	return s.setChosenFile(f, s.chosen(f, name))
}

// chosen returns what an add-on wants sent for name.
func (s *static) chosen(f *frame.Frame, name string) web.FileChoice {
	if s.choose == nil {
		return web.FileChoice{}
	}
	return s.choose(f.R, name)
}

// setChosenFile is setFile for a name that has not been located yet.
func (s *static) setChosenFile(f *frame.Frame, choice web.FileChoice) error {
	_, isFolder, err := s.locate(choice.Name)
	if isFolder {
		return fs.ErrNotExist
	}
	if err != nil {
		return err
	}
	return s.setFile(f, choice)
}

// redirectToFolder adds the slash that the relative links of a folder's page need.
func (s *static) redirectToFolder(f *frame.Frame, folder string) {
	target := url.URL{Path: folder + "/", RawQuery: strings.ReplaceAll(f.R.URL.RawQuery, "#", "%23")}
	target.RawPath = strings.ReplaceAll(target.EscapedPath(), ";", "%3B") // or it would begin a parameter
	f.SetResult(web.Result{
		Status: http.StatusMovedPermanently,
		Header: http.Header{"Cache-Control": {cacheControlFor(f, s.cacheControl)}},
		View:   plan.Redirect{Target: target.String()},
	})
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

// setFile makes a regular file the result.
func (s *static) setFile(f *frame.Frame, choice web.FileChoice) error {
	file, etag, err := s.open(f, choice)
	if err != nil {
		return err
	}
	header := http.Header{"Etag": {etag}}
	maps.Copy(header, choice.Header.Clone())
	header.Set("Cache-Control", cacheControlFor(f, cmp.Or(header.Get("Cache-Control"), s.cacheControl)))
	name := choice.Name
	if header.Get("Content-Encoding") != "" {
		name = strings.TrimSuffix(name, path.Ext(name))
		size, err := sizeOf(file.Content)
		if err != nil {
			return err
		}
		header.Set("Content-Length", strconv.FormatInt(size, 10)) // http.ServeContent leaves it out of an encoded response
	}
	// With a type and no name, Serve adds neither a sandbox nor a disposition.
	file.ContentType = typeByName(name)
	f.SetResult(web.Result{Status: http.StatusOK, Header: header, Body: file})
	return nil
}

// open returns the content of a choice, and its entity tag.
func (s *static) open(f *frame.Frame, choice web.FileChoice) (_ web.File, etag string, _ error) {
	if choice.Content != nil {
		content := bytes.NewReader(choice.Content)
		etag, err := hash(content)
		return web.File{Content: content}, etag, err
	}
	file, err := s.fsys.Open(choice.Name)
	if err != nil {
		return web.File{}, "", err
	}
	content := seekable(s.fsys, choice.Name, file)
	f.CloseLater(content)
	info, err := file.Stat()
	if err != nil {
		return web.File{}, "", err
	}
	etag, err = s.etags.of(choice.Name, info, content)
	return web.File{ModTime: info.ModTime(), Content: content}, etag, err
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
func cacheControlFor(f *frame.Frame, usual string) string {
	if header := f.W.Header(); f.Dispatch().Depth > 0 && httpx.NoStore(header) {
		return strings.Join(header["Cache-Control"], ", ")
	}
	return usual
}
