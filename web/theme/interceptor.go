package theme

import (
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// ChangeInterceptor changes the theme when the query or a urlencoded form has
// param, as in ?theme=dark. A name that is not offered gives that request the
// default, and leaves the user's choice as it was.
//
// It needs a resolver that can save, such as [Cookie] or [Session]. Its order
// is -1000, so it runs before other interceptors.
func ChangeInterceptor(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.NewInterceptor(diag.Caller("theme.ChangeInterceptor"), "theme", param, (*web.Exchange).SetTheme)
}
