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
		Language: x.Locale().String(), Zone: x.TimeZone().String(), Languages: languages,
		url: x.Request().URL, routed: x.Pattern() != "",
	}
}

// Page is where the user is, and with which settings.
type Page struct {
	Language, Zone string
	Languages      []Language

	url    *url.URL
	routed bool
}

// Section returns the path's first segment, for the menu to mark.
func (p Page) Section() string {
	section, _, _ := strings.Cut(strings.TrimPrefix(p.url.Path, "/"), "/")
	return section
}

// Switch returns a link to this page that changes "lang" or "theme". Where no
// route matched no interceptor runs either, so from there it leads home.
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
