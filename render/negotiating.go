package render

import (
	"math"
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// formatParam is the query parameter by which [Negotiating] is asked for a format.
const formatParam = "format"

// Negotiating returns a resolver that picks a view by media type. Its
// candidates are the views that the other resolvers have for the name, and for
// the name with an extension such as .csv, and then the default views, which
// serve any name. It is asked first, wherever it is passed.
//
// The client chooses by Accept, or by the query parameter format, which outranks
// it: html, json, xml, or any other subtype of a candidate, such as csv. If no
// candidate fits, the response is 406.
//
// The extensions are json, xml, txt, csv, ics, md, pdf, atom, rss, svg and xlsx. On a
// tie the first candidate wins. Data that has no such form, as a map has none in XML,
// is a 406 too.
func Negotiating(defaultViews ...web.View) web.ViewResolver {
	n := &negotiating{defaults: slices.Clone(defaultViews)}
	n.Site = diag.Caller("render.Negotiating")
	for i, view := range defaultViews {
		if reflectx.IsNil(view) {
			n.refuse("default view %d is nil; remove it", i+1)
		} else if own, ok := view.(dataView); ok {
			n.defaults[i] = dataView{media: own.media, byDefault: true}
		} else if _, ok := mediatype.Parse(view.ContentType()); !ok {
			n.refuse("the ContentType of default view %d is %q, which is not a media type; return one such as text/csv",
				i+1, view.ContentType())
		}
	}
	return n
}

type negotiating struct {
	builtin
	defaults []web.View
	renderer *renderer
}

func (*negotiating) Order() int { return math.MinInt }

// OwnKey keeps strict routes from refusing the format parameter.
func (*negotiating) OwnKey() string { return formatParam }

func (n *negotiating) attach(to *renderer) web.ViewResolver {
	attached := *n
	attached.renderer = to
	return &attached
}

func (n *negotiating) checkChain(r *renderer, _ []web.ViewResolver, report diag.Reporter) {
	if first, _ := r.resolvers[0].(*negotiating); first != nil && first != n {
		report.Addf("%s negotiates already; give all the default views to one", first.Site)
	} else if len(n.defaults)+len(r.plainResolvers) == 0 {
		report.Addf("it has no views to choose from; give it default views, or pass render.Templates too")
	}
}

func (n *negotiating) ResolveView(x *web.Exchange, name string) (web.View, error) {
	if n.renderer == nil {
		return nil, n.errWrapped()
	}
	f := frame.Of(x)
	format := askedFormat(f)
	candidates, err := n.candidates(f, name, format)
	if err != nil {
		return nil, err
	}
	if len(candidates) == 0 && len(n.renderer.plainResolvers) > 0 && format == "" && f.Accept().PrefersHTML() {
		return nil, nil // a misspelt name must not show a browser the raw data
	}
	if i := slices.IndexFunc(candidates, isRedirectOrForward); i >= 0 {
		return candidates[i], nil
	}
	if format == "" {
		f.Scratch.Slab.VaryAccept(f.W.Header())
	}
	return chooseView(f, append(candidates, n.defaults...), format)
}

// negotiates reports whether the chain of resolvers has a [Negotiating].
func (r *renderer) negotiates() bool { return len(r.resolvers) > len(r.plainResolvers) }

// askedFormat returns the format that the query asks for, in lower case, or "".
func askedFormat(f *frame.Frame) string {
	query, _ := input.Query(f)
	format, _ := query.First(formatParam)
	return strings.ToLower(format)
}

// chooseView returns the first candidate of the given format or, if format is
// empty, the one that the Accept header ranks highest.
func chooseView(f *frame.Frame, candidates []web.View, format string) (web.View, error) {
	var best web.View
	var bestRating mediatype.Preference
	var offered []mediatype.Type
	for _, view := range candidates {
		media, ok := mediatype.Parse(view.ContentType())
		if !ok {
			media = mediatype.Bytes
		}
		if format != "" && isFormat(media, format) {
			return view, nil
		}
		rating := f.Accept().Rate(media)
		if format == "" && rating.Acceptable() && (best == nil || rating.Compare(bestRating) > 0) {
			best, bestRating = view, rating
		}
		if bare := (mediatype.Type{Main: media.Main, Sub: media.Sub}); !slices.Contains(offered, bare) {
			offered = append(offered, bare)
		}
	}
	switch {
	case best != nil || len(candidates) == 0:
		return best, nil
	case f.Err != nil: // an error keeps its status
		return candidates[0], nil
	case format != "":
		return nil, &web.Problem{
			Status: http.StatusNotAcceptable,
			Detail: "The format parameter must name one of: " + mediatype.Join(offered) + ".",
		}
	default:
		return nil, plan.NotAcceptable(offered)
	}
}

// candidates returns every resolver's views for the name, and for the name with
// the extensions that the client names. If there is none, any extension will do.
func (n *negotiating) candidates(f *frame.Frame, name, wanted string) ([]web.View, error) {
	views, err := n.viewsOf(f, name, func(known format) bool {
		return known.extension == wanted || (wanted == "" && f.Accept().Rate(known.media).Named())
	})
	if err != nil || len(views) > 0 {
		return views, err
	}
	return n.viewsOf(f, name, func(format) bool { return true })
}

// viewsOf returns every resolver's views for the name, and for the name with each wanted extension.
func (n *negotiating) viewsOf(f *frame.Frame, name string, wanted func(format) bool) ([]web.View, error) {
	names := []string{name}
	for _, known := range formats {
		if name == withoutFragment(name) && wanted(known) {
			names = append(names, name+"."+known.extension)
		}
	}
	names = slices.Compact(names)
	var views []web.View
	for i := range n.renderer.plainResolvers {
		for _, each := range names {
			view, err := resolve(f, n.renderer.plainResolvers[i:i+1], each)
			if err != nil {
				return nil, err
			}
			if view != nil {
				views = append(views, view)
			}
		}
	}
	return views, nil
}

// format is an extension of a view's name, and a media type that it stands for.
type format struct {
	extension string
	media     mediatype.Type
}

// formats are the extensions that are looked for. They are a fixed list, so
// that a client's text never becomes part of a view's name.
var formats = []format{
	{"json", mediatype.JSON},
	{"xml", mediatype.Type{Main: "application", Sub: "xml"}},
	{"xml", mediatype.Type{Main: "text", Sub: "xml"}},
	{"txt", mediatype.Text},
	{"csv", mediatype.Type{Main: "text", Sub: "csv"}},
	{"ics", mediatype.Type{Main: "text", Sub: "calendar"}},
	{"md", mediatype.Type{Main: "text", Sub: "markdown"}},
	{"pdf", mediatype.Type{Main: "application", Sub: "pdf"}},
	{"atom", mediatype.Type{Main: "application", Sub: "atom+xml"}},
	{"rss", mediatype.Type{Main: "application", Sub: "rss+xml"}},
	{"svg", mediatype.Type{Main: "image", Sub: "svg+xml"}},
	{"xlsx", mediatype.Type{Main: "application", Sub: "vnd.openxmlformats-officedocument.spreadsheetml.sheet"}},
}

func isFormat(media mediatype.Type, format string) bool {
	for _, known := range formats {
		if known.extension == format && known.media.Includes(media) {
			return true
		}
	}
	return media.Sub == format
}
