// Package htmx lets the same handlers serve whole pages and the requests of htmx 2 and 4.
// Pass [Support] to mvc.New, and name the block that htmx is to get in the tag fragment:
//
//	_ mvc.Get `path:"/owners" handler:"List" view:"owners/list" fragment:"table"`
//
// A boosted link or form and a history restore stand for the loading of a page, so they get
// whole pages and ordinary redirects. The package does not serve htmx's script.
package htmx

import (
	"net/http"

	"github.com/mvc/mvc"
)

const (
	tagKey = "fragment"
	// tagOff on a route undoes its controller's tag.
	tagOff = "none"
)

// Support returns the component that adapts responses to htmx. For a request of htmx
// that is neither boosted nor a history restore:
//
//   - A route with the tag fragment renders that block of its own view alone.
//     fragment:"none" undoes a controller's tag. htmx 4 gets the whole page if it asks
//     for that, as it does for hx-select.
//   - A redirect becomes 200 with HX-Redirect, so the browser loads its target, with the flash.
//     A 307 or 308 of a write stays as it is, since it asks for the write to be repeated.
//
// For all of htmx's requests, errors are HTML and keep their status. Each response
// that could differ names the headers of htmx in Vary.
//
// A request for sign-in is such a redirect, and its next is the page that is open. A
// block never has its page's ETag. Any other view that the handler names stays whole,
// and a block that the view lacks stops start-up. htmx 4 accepts only HTML, so a route
// that returns text or JSON gives it 406.
func Support() mvc.Component { return new(support) }

type support struct {
	mvc.Interceptor `claims:"fragment"`
}

// String names the component in messages, and lets it replace a parent application's.
func (*support) String() string { return "htmx.Support" }

// Install sets the hooks, and gives each route with the tag its block.
func (*support) Install(s *mvc.Setup) {
	if isRepeated(s) {
		s.Refuse("the application has more than one htmx.Support; keep one")
		return
	}
	s.PreferHTML(mvc.HeaderCondition{Holds: isFromHTMX, Vary: []string{requestHeader, restoreHeader}})
	s.RewriteRedirects(mvc.HeaderCondition{Holds: isSwap, Vary: []string{requestHeader, boostedHeader, restoreHeader}}, redirectPage)

	partial := mvc.HeaderCondition{Holds: wantsFragment, Vary: []string{requestHeader, boostedHeader, restoreHeader, typeHeader}}
	for _, r := range s.Routes() {
		if block := r.Tag(tagKey); block != "" && block != tagOff {
			r.ShowBlock(block, partial)
		}
	}
}

func isRepeated(s *mvc.Setup) bool {
	count := 0
	for _, c := range s.Components() {
		if _, ok := c.(*support); ok {
			count++
		}
	}
	return count > 1
}

// The headers of the requests of htmx.
const (
	requestHeader = "HX-Request"
	boostedHeader = "HX-Boosted"
	restoreHeader = "HX-History-Restore-Request"
	typeHeader    = "HX-Request-Type"
)

// The functions below index the header with canonical keys, which Header.Get would allocate.

// isFromHTMX reports whether htmx sent the request. A history restore need not have HX-Request.
func isFromHTMX(h http.Header) bool {
	return has(h["Hx-Request"], "true") || has(h["Hx-History-Restore-Request"], "true")
}

// isSwap reports whether htmx will put the response into the page that is open, without going to another.
func isSwap(h http.Header) bool {
	return has(h["Hx-Request"], "true") && !has(h["Hx-Boosted"], "true") && !has(h["Hx-History-Restore-Request"], "true")
}

// wantsFragment is false for a swap that needs the whole page. htmx 4 says so
// when the target is the body, or when hx-select picks from the response.
func wantsFragment(h http.Header) bool { return isSwap(h) && !has(h["Hx-Request-Type"], "full") }

func has(lines []string, value string) bool { return len(lines) > 0 && lines[0] == value }
