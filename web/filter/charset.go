package filter

import (
	"mime"
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input/charset"
	"github.com/mvc/mvc/web"
)

// DefaultCharset returns a filter that adds a charset, such as "windows-1252"
// or "shift_jis", to the Content-Type of a form or a text/* body that names
// none, and so would be read as UTF-8. JSON and XML are left alone, as each has
// its own rule. So are the query and the response.
//
// The filter only labels the body. An application decodes it when it binds it.
func DefaultCharset(label string) web.Filter {
	serve, wrong := labelBodies("DefaultCharset", label, false)
	return wrong.or(func(next http.Handler) http.Handler { return newHandler(next, serve) })
}

// ForceCharset is [DefaultCharset] for clients that name the wrong charset: it
// replaces the one in Content-Type, and also applies to JSON and XML.
func ForceCharset(label string) web.Filter {
	serve, wrong := labelBodies("ForceCharset", label, true)
	return wrong.or(func(next http.Handler) http.Handler { return newHandler(next, serve) })
}

func labelBodies(name, label string, force bool) (serveFunc, *mistakes) {
	wrong := &mistakes{filter: name}
	if c, ok := charset.Lookup(label); !ok || label == "" || label != strings.TrimSpace(label) {
		wrong.addf(`%q is not a known charset; write a label that browsers know, such as "utf-8", "windows-1252" or "shift_jis"`, label)
	} else if c.IsUTF16() {
		wrong.addf("no form can be in %s; remove the filter, and let those clients send a byte order mark or name the charset", label)
	}
	serve := func(next http.Handler, w http.ResponseWriter, r *http.Request) {
		contentType := labelled(r.Header.Get("Content-Type"), label, force)
		if contentType == "" {
			next.ServeHTTP(w, r)
			return
		}
		inner := *r
		inner.Header = withHeader(r.Header, "Content-Type", contentType)
		serveCopy(next, w, r, &inner)
	}
	return serve, wrong
}

// labelled returns contentType with the charset, or "" to leave it as it is.
// A malformed one is left for the handler to refuse.
func labelled(contentType, label string, force bool) string {
	t, _ := mediatype.Parse(contentType)
	applies := t.Main == "text" || mediatype.Form.Includes(t) || mediatype.FormData.Includes(t)
	if t.IsJSON() || t.IsXML() {
		applies = force
	}
	if !applies {
		return ""
	}
	essence, params, err := mime.ParseMediaType(contentType)
	if err != nil || (params["charset"] != "" && !force) {
		return ""
	}
	params["charset"] = label
	return mime.FormatMediaType(essence, params)
}
