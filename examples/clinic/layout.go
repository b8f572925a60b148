package main

import (
	"net/url"
	"strings"

	"github.com/mvc/mvc"
	"github.com/mvc/mvc/examples/clinic/store"
)

// Layout gives every page, error pages included, what layout.html shows around it.
type Layout struct {
	mvc.ControllerAdvice

	_ mvc.ModelAttribute `handler:"Staff" name:"staff"`
	_ mvc.ModelAttribute `handler:"Page" name:"page"`
}

// Staff is whoever has signed in.
func (*Layout) Staff(staff store.Staff) store.Staff { return staff }

// Page describes the page that was asked for.
func (*Layout) Page(x *mvc.Exchange) Page {
	return Page{
		Language:  x.Locale().String(),
		Zone:      x.TimeZone().String(),
		Languages: languages,
		url:       x.Request().URL,
		routed:    x.Pattern() != "",
	}
}

// Page tells the layout the current URL, language and time zone.
type Page struct {
	Language, Zone string
	Languages      []Language

	url    *url.URL
	routed bool
}

// Section returns the path's first segment, which the menu highlights.
func (p Page) Section() string {
	section, _, _ := strings.Cut(strings.TrimPrefix(p.url.Path, "/"), "/")
	return section
}

// Switch returns a link to this page that changes "lang" or "theme". If no route
// matched, the change interceptors would not run, so it links to the home page.
func (p Page) Switch(param, value string) string {
	if !p.routed {
		return "/?" + url.Values{param: {value}}.Encode()
	}
	query := p.url.Query()
	query.Del("lang")
	query.Del("theme")
	query.Set(param, value)
	return "?" + query.Encode()
}
