package mvc

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/mvc/mvc/internal/plan"
)

// maxForwards ends a circle of forwards.
const maxForwards = 8

// forward dispatches the request anew, with its method, to a path of this
// application. The target's query comes before the request's own.
func (d *dispatcher) forward(f *plan.Frame, target string, status int) error {
	if f.Diversion().Depth >= maxForwards {
		return fmt.Errorf("mvc: more than %d forwards, the last to %q", maxForwards, target)
	}
	to, err := url.Parse(target)
	if err != nil || to.Scheme != "" || to.Host != "" || to.Path == "" {
		return fmt.Errorf("mvc: cannot forward to %q, which is not a path", target)
	}
	r := f.R.Clone(f.R.Context())
	if !strings.HasPrefix(to.Path, "/") {
		to = r.URL.ResolveReference(to)
	}
	r.URL.Path, r.URL.RawPath, r.Form = to.Path, to.RawPath, nil
	r.URL.RawQuery = strings.Trim(to.RawQuery+"&"+f.R.URL.RawQuery, "&")
	defer f.Divert(r, status, false)()
	d.serve(f)
	return nil
}

// toErrorPath returns the function that dispatches a failure to path, and
// reports whether that answered it.
func (d *dispatcher) toErrorPath(path string) func(f *plan.Frame, status int) bool {
	return func(f *plan.Frame, status int) bool {
		if f.Diversion().ToErrorPath {
			return false
		}
		r := f.R.Clone(f.R.Context())
		r.Method, r.URL, r.Body, r.ContentLength = http.MethodGet, &url.URL{Path: path}, http.NoBody, 0
		r.Form, r.PostForm = nil, nil
		for key := range r.Header {
			if key == "Range" || strings.HasPrefix(key, "If-") || strings.HasPrefix(key, "Content-") {
				delete(r.Header, key)
			}
		}
		failure, result := f.Err, f.Result
		if failure == nil {
			f.Err = &Problem{Status: status}
		}
		resume := f.Divert(r, status, true)
		err := f.Path.Parse(r.URL)
		if err == nil {
			err = f.Run(d.dispatch)
		}
		if err != nil {
			f.LogFailure("the error path failed", err)
			f.DropResult()
		}
		resume()
		if f.Err = failure; f.Status == 0 {
			f.Decide(result)
		}
		return f.Status != 0
	}
}
