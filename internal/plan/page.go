package plan

import (
	"maps"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/web"
)

// The prefixes of view names that are not views.
const (
	RedirectPrefix = "redirect:"
	ForwardPrefix  = "forward:"
)

// IsDiversion reports whether a view name redirects or forwards.
func IsDiversion(name string) bool {
	return strings.HasPrefix(name, RedirectPrefix) || strings.HasPrefix(name, ForwardPrefix)
}

// ForwardTarget parses what follows "forward:".
func ForwardTarget(target string) (*url.URL, bool) {
	to, err := url.Parse(target)
	return to, err == nil && to.Scheme == "" && to.Host == "" && to.Path != ""
}

// RedirectOf returns the redirect that a result is, and its usual status, which
// is 0 for any other result.
func RedirectOf(r *web.Result) (Redirect, int) {
	if redirect, ok := r.View.(Redirect); ok {
		return redirect, http.StatusSeeOther
	}
	if target, ok := strings.CutPrefix(r.ViewName, RedirectPrefix); ok && r.View == nil {
		return Redirect{Target: target}, http.StatusFound
	}
	return Redirect{}, 0
}

// Model returns the request's model.
func (f *Frame) Model() web.Model {
	m := f.extra()
	if m.model == nil {
		m.model = web.Model{}
	}
	return m.model
}

// PreparePage moves a result's model into the request's, and gives it its dot
// if it has none: the bound form, else the model.
func (f *Frame) PreparePage(r *web.Result) {
	model := f.Model()
	maps.Copy(model, r.Model)
	r.Model = model
	switch {
	case r.Data != nil:
	case f.more.bound != nil && f.more.bound.Dot != nil:
		r.Data = f.more.bound.Dot
	default:
		r.Data = model
	}
}
