package preference

import (
	"errors"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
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
