package assets

import (
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strings"
)

// This file puts hashes into the URLs of a stylesheet. cssurls.go finds them.

func isStylesheet(name string) bool { return strings.EqualFold(path.Ext(name), ".css") }

// link is a URL in a stylesheet that leads under the stylesheet's own route.
type link struct {
	cssURL
	target string // the file's name
	folder string // the URL before its last segment
	suffix string // its query and fragment
}

// linksOf returns the links in the text of the stylesheet name.
func (c *catalog) linksOf(name, text string) []link {
	var links []link
	for _, u := range findURLs(text) {
		if l, ok := c.resolve(name, u); ok {
			links = append(links, l)
		}
	}
	return links
}

var schemeOrHost = regexp.MustCompile(`^([a-zA-Z][a-zA-Z0-9+.-]*:|//)`)

// resolve finds the file that u leads to from the stylesheet name, as a browser would. A path from
// the root may lack Config.Prefix, which the stylesheet cannot know.
func (c *catalog) resolve(name string, u cssURL) (link, bool) {
	written := strings.Trim(u.value, cssSpace)
	l := link{cssURL: u}
	if i := strings.IndexAny(written, "?#"); i >= 0 {
		written, l.suffix = written[:i], written[i:]
	}
	if written == "" || schemeOrHost.MatchString(written) || strings.HasSuffix(written, "/") {
		return link{}, false
	}
	l.folder, _ = path.Split(written)
	decoded, err := url.PathUnescape(written)
	if err != nil { // a % that begins no escape is meant as text
		decoded = written
		l.folder = escapePath(l.folder)
	}
	root := c.prefix + c.base
	switch {
	case !strings.HasPrefix(written, "/"):
		decoded = root + path.Dir(name) + "/" + decoded
	case !strings.HasPrefix(decoded, root):
		decoded = c.prefix + decoded
		l.folder = escapePath(c.prefix) + l.folder
	}
	var isInside bool
	l.target, isInside = strings.CutPrefix(path.Clean(decoded), root)
	return l, isInside
}

// rewrite returns text with the hashed names of the links' targets, or nil if none has one.
// hashedName returns "" for a missing file, whose link stays as it is.
func rewrite(text string, links []link, hashedName func(target string) string) []byte {
	var out []byte
	copied := 0
	for _, l := range links {
		if hashed := hashedName(l.target); hashed != "" {
			out = append(out, text[copied:l.start]...)
			out = appendEscaped(out, l.folder+escapePath(path.Base(hashed))+l.suffix)
			copied = l.end
		}
	}
	if out == nil {
		return nil
	}
	return append(out, text[copied:]...)
}

// appendEscaped writes a URL so that it can end neither a string nor a url() without quotes.
func appendEscaped(out []byte, value string) []byte {
	for _, c := range []byte(value) {
		if c <= ' ' || c == 0x7f || strings.IndexByte(`"'()\<>`, c) >= 0 {
			out = fmt.Appendf(out, `\%x `, c)
		} else {
			out = append(out, c)
		}
	}
	return out
}
