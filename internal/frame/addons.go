package frame

import (
	"net/http"
	"slices"

	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
)

// This file is what add-ons change in the responses to some kind of client. The
// hooks that set it are in addons.go of the root package.

// HeaderCondition is mvc.HeaderCondition.
type HeaderCondition struct {
	Vary  []string
	Holds func(http.Header) bool
}

// IsMetBy reports whether the request meets c, and notes that the response depends on that.
func (c HeaderCondition) IsMetBy(f *Frame) bool {
	f.Lazy().varyByAll(c.Vary)
	return c.Holds(f.Original().Header)
}

// PageClients are the clients that add-ons count as browsers, whatever they accept.
type PageClients []HeaderCondition

// Include reports whether the request is from one of them.
func (p PageClients) Include(f *Frame) bool {
	return slices.ContainsFunc(p, func(c HeaderCondition) bool { return c.IsMetBy(f) })
}

// AcceptErrorPage gives a request from one of them a browser's Accept, for the response to its failure.
func (p PageClients) AcceptErrorPage(f *Frame) {
	if len(p) > 0 && p.Include(f) {
		f.accept = mediatype.ParseAccept("text/html,*/*;q=0.8")
	}
}

// IsPageClient is PageClients.Include for a filter that responds without a frame. It adds to the response's Vary.
func (a *App) IsPageClient(request, response http.Header) bool {
	return slices.ContainsFunc(a.PageClients, func(c HeaderCondition) bool {
		for _, name := range c.Vary {
			httpx.Vary(response, name)
		}
		return c.Holds(request)
	})
}

// RedirectRewriter changes the redirects that are sent to some clients.
type RedirectRewriter struct {
	When    HeaderCondition
	Rewrite func(r *http.Request, status int, header http.Header) int
}

// rewriteRedirect returns the status to send in place of status. It runs after beforeHeader,
// so the flash and the recordings have seen the redirect as it was.
func rewriteRedirect(f *Frame, status int) int {
	if lazy := f.PeekLazy(); lazy != nil && lazy.muted != nil {
		return status
	}
	return f.App.rewriteRedirect(f.Original(), status, f.W.Header())
}

// rewriteRedirect has the add-ons change the header of a response to r, and returns its status.
func (a *App) rewriteRedirect(r *http.Request, status int, header http.Header) int {
	for _, each := range a.RedirectRewriters {
		if status/100 != 3 || status == http.StatusNotModified || httpx.FirstValue(header, "Location") == "" {
			break
		}
		for _, name := range each.When.Vary {
			httpx.Vary(header, name)
		}
		if each.When.Holds(r.Header) {
			status = each.Rewrite(r, status, header)
		}
	}
	return status
}

// Block is the part of a route's own view that some requests get in place of the page.
type Block struct {
	Name string
	When HeaderCondition
	// View returns the name of the route's own view.
	View func(*Frame) string
}
