package render

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/web"
)

// handleConditional checks a GET's or HEAD's conditional headers against the
// result's ETag and Last-Modified. It reports whether the request ends here,
// either with a 304 that it has sent or with the error for a 412.
func handleConditional(f *frame.Frame) (bool, error) {
	if own := f.ResultHeader(); len(own) == 0 || !hasValidator(own) {
		return false, nil
	}
	header := f.W.Header()
	etag := httpx.QuoteETag(httpx.FirstValue(header, "Etag"))
	modTime, _ := http.ParseTime(httpx.FirstValue(header, "Last-Modified"))
	if etag != "" {
		header["Etag"] = []string{etag}
	}
	hasNeither := etag == "" && modTime.IsZero()
	if hasNeither || f.Result.Status != http.StatusOK || !httpx.IsGetOrHead(f.R.Method) || f.Err != nil {
		return false, nil
	}
	err := f.App.Renderer.CheckPreconditions(f, etag, modTime)
	if err == frame.ErrNotModified { //nolint:errorlint // returned as it is
		f.App.Renderer.NotModified(f)
		return true, nil
	}
	return err != nil, err
}

// hasValidator reports whether h has an ETag or a Last-Modified. It ignores case,
// since an interceptor may have put a key that is not canonical in the map.
func hasValidator(h http.Header) bool {
	for key := range h {
		if strings.EqualFold(key, "Etag") || strings.EqualFold(key, "Last-Modified") {
			return true
		}
	}
	return false
}

// CheckPreconditions evaluates the request's conditional headers.
func (*renderer) CheckPreconditions(f *frame.Frame, etag string, modTime time.Time) error {
	etag = httpx.QuoteETag(etag)
	if httpx.IsGetOrHead(f.R.Method) {
		if etag != "" {
			etag = wantedETag(f, etag)
			f.W.Header().Set("Etag", etag)
		}
		if !modTime.IsZero() {
			f.W.Header().Set("Last-Modified", modTime.UTC().Format(http.TimeFormat))
		}
	}
	switch httpx.CheckPreconditions(f.R, etag, modTime) {
	case http.StatusNotModified:
		f.SawNotModified = true
		return frame.ErrNotModified
	case http.StatusPreconditionFailed:
		return &web.Problem{
			Status: http.StatusPreconditionFailed,
			Detail: "The resource is not in the state that the request's conditions ask for.",
		}
	default:
		return nil
	}
}

// wantedETag returns the tag of a block, if the request asks for one, and else the page's etag. A browser offers the
// tag of what it has kept even if Vary does not match, and after a 304 would show a block as the page.
func wantedETag(f *frame.Frame, etag string) string {
	const mark = `#block"`
	if wantedBlock(f) == nil || strings.HasSuffix(etag, mark) {
		return etag
	}
	return strings.TrimSuffix(etag, `"`) + mark
}

// NotModified sends 304, with the headers that have been set so far.
func (*renderer) NotModified(f *frame.Frame) {
	// A cache replaces the Vary that it has stored by this one (RFC 9110, 15.4.5).
	if h := f.Handler; h != nil && h.Vary != nil {
		h.Vary(f)
	}
	wantedBlock(f) // for the Vary that it notes
	delete(f.W.Header(), "Content-Type")
	delete(f.W.Header(), "Content-Length")
	f.Result.Status = http.StatusNotModified
	f.WriteHeader(http.StatusNotModified)
}

// vary adds to a 304 the Vary that rendering the method's result would have added,
// as far as that can be told without rendering it.
func (o *output) vary(f *frame.Frame) {
	isPage, t := o.showsPage, o.declared
	if f.Progress == frame.Ready {
		if f.Result.View == nil && f.Result.ViewName == "" {
			return // a body has been negotiated by now
		}
		isPage = true
	}
	if isPage {
		o.varyAsPage(f)
		return
	}
	varies := len(o.produces) > 1
	if t != nil && o.declaredOffers.err == nil {
		_, varies = o.declaredOffers.choose(f.Accept())
	}
	if varies {
		f.Scratch.Slab.VaryAccept(f.W.Header())
	}
}

// varyAsPage asks for all that a page may depend on. Which of it a template
// would use is not known until it runs.
func (o *output) varyAsPage(f *frame.Frame) {
	negotiatesByAccept := o.negotiates() && askedFormat(f) == ""
	labelsByAccept := len(o.produces) > 1 && o.labelsTemplates()
	if negotiatesByAccept || labelsByAccept {
		f.Scratch.Slab.VaryAccept(f.W.Header())
	}
	if f.App.Languages.Messages != nil || f.App.Languages.Resolver != nil || o.hasLanguageVariants() {
		preference.Locale(f)
	}
	if f.App.Themes.Resolver != nil {
		preference.Theme(f)
	}
}

// hasLanguageVariants reports whether a template or a bundle has a view for a particular language.
func (r *renderer) hasLanguageVariants() bool {
	return slices.ContainsFunc(r.plainResolvers, func(resolver web.ViewResolver) bool {
		switch resolver := resolver.(type) {
		case frameResolver:
			return resolver.hasVariants()
		case *bundle:
			return len(resolver.languages) > 1
		default:
			return false
		}
	})
}
