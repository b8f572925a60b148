package pattern

import (
	"net/url"
	"strings"
)

// ParseDecoded is Parse for a path that is decoded already: each slash is a
// separator, and a semicolon is text.
func (p *Path) ParseDecoded(text string) error {
	u := url.URL{Path: text}
	u.RawPath = strings.ReplaceAll(u.EscapedPath(), ";", "%3B")
	return p.Parse(&u)
}
