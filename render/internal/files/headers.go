package files

import (
	"cmp"
	"fmt"
	"mime"
	"net/http"
	"path"
	"strings"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input/upload"
	"github.com/mvc/mvc/web"
)

// setContentHeaders sets the Content-Type and Content-Disposition of file in h.
// One in the result's own header wins, so that PostHandle can change either.
func setContentHeaders(h, result http.Header, file web.File) {
	name := upload.BaseName(file.Name)
	contentType := httpx.CleanHeaderValue(cmp.Or(result.Get("Content-Type"), file.ContentType, h.Get("Content-Type")))
	if contentType == "" {
		contentType = typeByName(name)
		// An uploader may have chosen the name, so its scripts must not run. Browsers
		// enforce every policy that is sent, so a filter's stays in force.
		if isActive(contentType) {
			h.Add("Content-Security-Policy", "sandbox")
		}
	}
	h.Set("Content-Type", contentType)
	h.Set("X-Content-Type-Options", "nosniff")
	if (name != "" || file.Attachment) && h.Get("Content-Disposition") == "" {
		h.Set("Content-Disposition", disposition(name, file.Attachment))
	}
}

// webTypes are those that package mime knows only if the host has a table of
// types, as a small container does not.
var webTypes = map[string]string{
	".map":         "application/json",
	".md":          "text/markdown; charset=utf-8",
	".otf":         "font/otf",
	".ttf":         "font/ttf",
	".webmanifest": "application/manifest+json",
	".woff":        "font/woff",
	".woff2":       "font/woff2",
}

func typeByName(name string) string {
	ext := strings.ToLower(path.Ext(name))
	return cmp.Or(webTypes[ext], mime.TypeByExtension(ext), "application/octet-stream")
}

// isActive reports whether a browser that shows this type may run scripts in it.
func isActive(contentType string) bool {
	t, _, _ := strings.Cut(contentType, ";")
	switch t {
	case "text/html", "text/xml", "text/xsl", "application/xml", "message/rfc822":
		return true
	default:
		return strings.HasSuffix(t, "+xml") || strings.HasPrefix(t, "multipart/")
	}
}

// disposition returns a Content-Disposition, by RFC 6266. In the quoted filename,
// _ replaces what is not ASCII or some browser would unescape. If that changes
// the name, filename* has the real one.
func disposition(name string, attachment bool) string {
	value := "inline"
	if attachment {
		value = "attachment"
	}
	if name == "" {
		return value
	}
	fallback := strings.Map(func(r rune) rune {
		if r > '~' || strings.ContainsRune(`"%?`, r) {
			return '_'
		}
		return r
	}, name)
	value += `; filename="` + fallback + `"`
	if fallback != name {
		value += "; filename*=UTF-8''" + percentEncode(name)
	}
	return value
}

// percentEncode escapes more than url.PathEscape, which leaves =, : and @.
func percentEncode(s string) string {
	var b strings.Builder
	for _, c := range []byte(s) {
		isAlphanumeric := ('a' <= c && c <= 'z') || ('A' <= c && c <= 'Z') || ('0' <= c && c <= '9')
		if isAlphanumeric || strings.IndexByte("-._~", c) >= 0 {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "%%%02X", c)
		}
	}
	return b.String()
}
