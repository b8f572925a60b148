package mvc

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/returnvalue"
)

// The hooks by which an add-on adapts responses to one kind of client, as addon/htmx does.

// HeaderCondition tells one kind of client, such as a script in a page, by its requests' headers.
type HeaderCondition struct {
	// Vary names the fields that Holds reads. Each response that depends on the
	// condition has them in its own Vary, whether it holds or not.
	Vary []string
	// Holds must not change the header.
	Holds func(http.Header) bool
}

// condition returns a copy of c. It refuses one that is incomplete, which was given to hook.
func (s *Setup) condition(hook string, c HeaderCondition) frame.HeaderCondition {
	if c.Holds == nil || len(c.Vary) == 0 {
		s.Refuse("%s was given a HeaderCondition without Holds or without Vary; give it a function, and the header fields that it reads", hook)
	}
	return frame.HeaderCondition{Vary: slices.Clone(c.Vary), Holds: c.Holds}
}

// PreferHTML counts the requests that meet when as a browser's, whatever they accept:
// their errors are pages, and [PrefersHTML] is true. Other results are negotiated as before.
func (s *Setup) PreferHTML(when HeaderCondition) {
	app := s.startup.app
	app.PageClients = append(app.PageClients, s.condition("PreferHTML", when))
}

// RewriteRedirects calls rewrite for each 3xx with a Location that is about to be sent to a request
// that meets when, whoever wrote it. rewrite may change header, and returns the status to send.
// r is as from [OriginalRequest]. If it leaves a redirect, it may be called for it again, outside the filters.
//
// The request's work has been committed and its flash saved by then, and a [Recording] keeps the redirect as it was.
func (s *Setup) RewriteRedirects(when HeaderCondition, rewrite func(r *http.Request, status int, header http.Header) int) {
	if rewrite == nil {
		s.Refuse("RewriteRedirects was given a nil function; pass one that returns the status to send")
	}
	app := s.startup.app
	app.RedirectRewriters = append(app.RedirectRewriters, frame.RedirectRewriter{When: s.condition("RewriteRedirects", when), Rewrite: rewrite})
}

// ShowBlock gives the requests that meet when only the named block of the route's own view. Any other
// view and an error page stay whole, and a forward's target follows its own route. A view that lacks
// the block stops start-up. An ETag that the handler gives is marked, so that no cache takes the block for the page.
func (r *RouteSetup) ShowBlock(name string, when HeaderCondition) {
	s := r.setup.startup
	block := &frame.Block{Name: name, When: r.setup.condition("ShowBlock", when)}
	s.deferred = append(s.deferred, func() { s.attachBlock(r.route, block) })
}

// attachBlock checks block against the view of route, which has been compiled, and gives it to the route's handler.
func (s *startup) attachBlock(route *plan.Route, block *frame.Block) {
	h := s.handlers[slices.Index(s.routes, route)]
	if h.Block != nil {
		route.Report.Addf("it is to show both the block %q and the block %q; keep one", h.Block.Name, block.Name)
	}
	h.Block = block

	view, isDefault := ownView(route)
	block.View = func(*frame.Frame) string { return view }
	page, _, _ := strings.Cut(view, "#")
	switch renderer, translator := s.dispatcher.renderer, s.adapter.translator; {
	case view == "" || plan.IsRedirectOrForward(view):
		route.Report.Addf("it is to show the block %q of its view, but it shows no view; have it show a page, or remove the tag", block.Name)
	case isDefault && translator != nil: // only a request can tell the name
		block.View = func(f *frame.Frame) string { return translator.ViewName(f.Exchange()) }
	case !renderer.LacksView(page):
		renderer.CheckView(page+"#"+block.Name, route.Report)
	case isDefault: // a view tag that names nothing has been reported
		route.Report.Addf("it is to show the block %q of its default view %q, which does not exist; name its view in a view tag", block.Name, view)
	}
}

// ownView returns the view that route shows unless its result names another, or "" if it shows none.
func ownView(route *plan.Route) (name string, isDefault bool) {
	if entry, ok := route.Target.(*component.URL); ok {
		return entry.View, false
	}
	switch m := route.Compiled; {
	case m == nil || (!m.Page && !returnvalue.NamesView(m)):
		return "", false
	case m.View != "":
		return m.View, false
	default:
		return returnvalue.DefaultView(route.Pattern), true
	}
}
