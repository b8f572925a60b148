package i18n

import (
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/locales"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// ChangeInterceptor changes the language when the query or a urlencoded form
// has param, as in ?lang=de-CH or ?lang=de_CH. A value that is not offered
// gives that request the default, and leaves the user's choice as it was.
//
// It needs a resolver that can save, such as [Cookie] or [Session]. Its order
// is -1000, so it runs before other interceptors.
func ChangeInterceptor(param string) interface {
	PreHandle(x *web.Exchange) (bool, error)
} {
	return preference.NewInterceptor(diag.Caller("i18n.ChangeInterceptor"), "locale", param, func(x *web.Exchange, value string) error {
		tag, _ := locales.Parse(value) // language.Und is never offered
		return x.SetLocale(tag)
	})
}
