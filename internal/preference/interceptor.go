package preference

import (
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/web"
)

// Interceptor changes a choice when a request has its parameter.
type Interceptor struct {
	component.Origin
	kind, param string
	change      func(x *web.Exchange, value string) error
}

// NewInterceptor returns an interceptor that passes the value of param to
// change. kind is "locale" or "theme".
func NewInterceptor(site diag.Site, kind, param string, change func(x *web.Exchange, value string) error) *Interceptor {
	i := &Interceptor{component.Origin{Site: site}, kind, param, change}
	if strings.TrimSpace(param) == "" {
		i.Err = errors.New(`its parameter has no name; pass one, such as "` + kind + `"`)
	}
	return i
}

// ChangeParam says what it changes, and by which parameter.
func (i *Interceptor) ChangeParam() (kind, param string) { return i.kind, i.param }

// Order puts it before users' interceptors, so that they and their refusals see the change.
func (*Interceptor) Order() int { return -1000 }

// PreHandle makes the change. A blank value is absent. So is one in a form that
// cannot be read: refusing that is left to whatever binds it.
func (i *Interceptor) PreHandle(x *web.Exchange) (bool, error) {
	f := frame.Of(x)
	value, _, err := input.Param(f, i.param, f.Endpoint())
	value = strings.TrimSpace(value)
	if err != nil || value == "" {
		return true, nil
	}
	err = i.change(x, value)
	return err == nil, err
}

// Switch is an Interceptor that then takes its parameter out of the browser's address.
type Switch struct{ *Interceptor }

// PreHandle makes the change, and redirects a GET or HEAD whose query has the parameter.
func (s Switch) PreHandle(x *web.Exchange) (bool, error) {
	if ok, err := s.Interceptor.PreHandle(x); !ok {
		return false, err
	}
	f := frame.Of(x)
	if !httpx.IsGetOrHead(f.R.Method) || f.Original().URL.RawQuery == "" {
		return true, nil
	}
	target, found := withoutParam(httpx.RequestURL(f.Original()), s.param)
	if !found {
		return true, nil
	}
	if err := f.App.Sessions.PassOn(f); err != nil {
		return false, err
	}
	return false, x.Redirect(target)
}

// withoutParam returns a reference to page without the query's key param, and whether it
// was there. The reference is relative, so it holds under any prefix and names no host.
func withoutParam(page *url.URL, param string) (target string, found bool) {
	pairs := slices.DeleteFunc(strings.Split(page.RawQuery, "&"), func(pair string) bool {
		escaped, _, _ := strings.Cut(pair, "=")
		key, _ := url.QueryUnescape(escaped) // "" if it is malformed
		found = found || key == param
		return key == param
	})
	path := page.EscapedPath()
	target = "./" + path[strings.LastIndex(path, "/")+1:]
	if len(pairs) > 0 {
		target += "?" + strings.Join(pairs, "&")
	}
	return target, found
}
