package mvctest

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/net/html"
)

const multipartType = "multipart/form-data"

// Submit sends a form of the page res as a browser would, and returns the response. It
// follows no redirect. The CSS selector's first match is the form, or the submit button
// that is pressed. A button is also pressed if values has its name and value. No other is sent.
//
// The form's own values are sent, hidden ones included, in the page's order. A key of
// values replaces all those of that name, so an empty list unticks a checkbox. Only the
// hidden input beside a checkbox of its name stays. Each file goes to the file input that
// its Field names.
//
// Submit stops the test if there is no such form, or if a name belongs to no control that
// could send it. It checks no value: neither required nor the options of a select.
func (c *Client) Submit(res *Response, selector string, values url.Values, files ...File) *Response {
	c.t.Helper()
	f, err := findForm(res.parse(markOwners(res.Body)), selector)
	if err != nil {
		res.fatalf("cannot submit %s: %v", selector, err)
	}
	method, target, options, err := f.request(res, values, files)
	if err != nil {
		res.fatalf("cannot submit %s: %v", selector, err)
	}
	return c.Do(method, target, options...)
}

// request returns what a browser on the page res sends for the form.
func (f *form) request(res *Response, values url.Values, files []File) (method, target string, options []Option, err error) {
	f.pressNamedButton(values)
	entries, err := f.entries(values, files)
	if err != nil {
		return "", "", nil, err
	}
	action, err := f.action(res.url)
	if err != nil {
		return "", "", nil, err
	}
	method = strings.ToUpper(f.setting("method"))
	enctype := strings.ToLower(f.setting("enctype"))
	switch {
	case method == "DIALOG":
		return "", "", nil, fmt.Errorf("its method is %q, which sends nothing", f.setting("method"))
	case len(files) > 0 && (method != http.MethodPost || enctype != multipartType):
		return "", "", nil, fmt.Errorf(`a browser would send only the name of the file; give the form method="post" and enctype=%q`, multipartType)
	case method == http.MethodPost:
		options = append(options, encodeBody(enctype, entries))
	default:
		method = http.MethodGet
		action.RawQuery = encodeURL(entries)
	}
	return method, action.String(), append(options, f.browserHeaders(res, method, action)...), nil
}

// setting returns an attribute of the form, or what the pressed button has in its place.
func (f *form) setting(name string) string {
	if f.submitter != nil {
		if value, ok := attribute(f.submitter, "form"+name); ok {
			return value
		}
	}
	return attributeValue(f.element, name)
}

// action returns the absolute URL that the form is sent to.
func (f *form) action(pageURL *url.URL) (*url.URL, error) {
	text := strings.TrimSpace(f.setting("action"))
	base := pageURL
	if element := first(f.page, "base[href]"); element != nil && text != "" {
		if own, err := pageURL.Parse(attributeValue(element, "href")); err == nil {
			base = own
		}
	}
	action, err := base.Parse(text)
	if err != nil || (action.Scheme != "http" && action.Scheme != "https") {
		return nil, fmt.Errorf("its action, %q, is not an HTTP URL", text)
	}
	action.Fragment = ""
	return action, nil
}

// encodeBody falls back on URL encoding for an enctype that it does not know, as a browser does.
func encodeBody(enctype string, entries []entry) Option {
	switch enctype {
	case multipartType:
		return multipartBody(entries)
	case "text/plain":
		var body strings.Builder
		for _, e := range entries {
			body.WriteString(e.name + "=" + e.value + "\r\n")
		}
		return Body(enctype, body.String())
	default:
		return Body("application/x-www-form-urlencoded", encodeURL(entries))
	}
}

// browserEscapes are where the URL standard's encoding of a form differs from url.QueryEscape.
var browserEscapes = strings.NewReplacer("%2A", "*", "~", "%7E")

func encodeURL(entries []entry) string {
	pairs := make([]string, len(entries))
	for i, e := range entries {
		pairs[i] = url.QueryEscape(e.name) + "=" + url.QueryEscape(e.value)
	}
	return browserEscapes.Replace(strings.Join(pairs, "&"))
}

// browserHeaders returns Accept, and the headers that say where the request comes from.
// A header that an option of the client has set stays.
func (f *form) browserHeaders(res *Response, method string, action *url.URL) []Option {
	policy := referrerPolicy(res, f.page)
	referer, origin := provenance(policy, res.url, action)
	if method == http.MethodGet {
		origin = ""
	}
	options := []Option{
		defaultHeader("Accept", "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"),
		defaultHeader("Referer", referer),
		defaultHeader("Origin", origin),
	}
	// Under no-referrer the origin is null, and only this header tells a server that the form is its own.
	if origin == "null" && action.Scheme == "https" && originOf(action) == originOf(res.url) {
		options = append(options, defaultHeader("Sec-Fetch-Site", "same-origin"))
	}
	return options
}

func defaultHeader(name, value string) Option {
	return func(r *http.Request) { Header(name, cmp.Or(r.Header.Get(name), value))(r) }
}

// referrerPolicy returns that of the page's meta element, else the last of its header, else "".
func referrerPolicy(res *Response, page *html.Node) string {
	policies := strings.Join(res.Header.Values("Referrer-Policy"), ",")
	if meta := first(page, "meta[name=referrer i][content]"); meta != nil {
		policies = attributeValue(meta, "content")
	}
	return strings.ToLower(strings.TrimSpace(policies[strings.LastIndexByte(policies, ',')+1:]))
}

// provenance returns the Referer and the Origin of a form's request, by the Fetch standard.
func provenance(policy string, from, to *url.URL) (referer, origin string) {
	origin = originOf(from)
	whole, hostOnly := origin+from.RequestURI(), origin+"/"
	sameOrigin := origin == originOf(to)
	downgrades := from.Scheme == "https" && to.Scheme != "https"
	switch {
	case policy == "no-referrer", policy == "same-origin" && !sameOrigin:
		return "", "null"
	case policy == "unsafe-url":
		return whole, origin
	case policy == "origin", policy == "origin-when-cross-origin" && !sameOrigin:
		return hostOnly, origin
	case downgrades:
		return "", "null"
	case policy == "no-referrer-when-downgrade", sameOrigin && policy != "strict-origin":
		return whole, origin
	default:
		return hostOnly, origin
	}
}

func originOf(u *url.URL) string { return u.Scheme + "://" + u.Host }
