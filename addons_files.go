package mvc

import (
	"io/fs"
	"net/http"

	"github.com/mvc/mvc/internal/component"
)

// The hooks by which an add-on builds on Static, as addon/assets does.

// Files returns the file system that was given to [Static], or nil for any other route.
func (r *RouteSetup) Files() fs.FS {
	if entry, ok := r.route.Target.(*component.URL); ok && entry.Err == nil {
		return entry.Files
	}
	return nil
}

// ChooseFile has a route of [Static] ask choose what to send. name is the file that the request
// asks for, such as docs/index.html for the folder docs/. If there is no such file, name is the
// rest of the path, with its trailing slash, and the response is 404 unless the choice names another.
//
// choose is not asked for a dot file, and cannot choose one. It must not change the request.
func (r *RouteSetup) ChooseFile(choose func(r *http.Request, name string) FileChoice) {
	switch {
	case choose == nil:
		r.setup.Refuse("ChooseFile was given a nil function; pass one")
	case r.Files() == nil:
		r.Refuse("ChooseFile was called for it, but it has no files; call that for a route of mvc.Static")
	case r.route.ChooseFile != nil:
		r.Refuse("two add-ons choose its files; keep one")
	default:
		r.route.ChooseFile = choose
	}
}
