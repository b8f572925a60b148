package render

import (
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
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
// candidate fits, the answer is 406.
func Negotiating(defaultViews ...web.View) web.ViewResolver {
	n := &negotiating{defaults: slices.Clone(defaultViews)}
	n.Site = mistake.Caller("render.Negotiating")
	for i, view := range defaultViews {
		if plan.IsNil(view) {
			n.Refuse("default view %d is nil; remove it", i+1)
		} else if _, ok := mediatype.Parse(view.ContentType()); !ok {
			n.Refuse("the ContentType of default view %d is %q, which is not a media type; return one such as text/csv", i+1, view.ContentType())
		}
	}
	return n
}

type negotiating struct {
	component.Origin
	defaults []web.View
	renderer *Renderer
}

func (*negotiating) Order() int { return math.MinInt }

// OwnKey keeps strict routes from refusing the format parameter.
func (*negotiating) OwnKey() string { return formatParam }

func (n *negotiating) attach(to *Renderer, _ mistake.Reporter) web.ViewResolver {
	attached := *n
	attached.renderer = to
	return &attached
}

func (n *negotiating) ResolveView(x *web.Exchange, name string) (web.View, error) {
	f := plan.FrameOf(x)
	query, _ := f.Query()
	format, _ := query.First(formatParam)
	format = strings.ToLower(format)
	candidates, err := n.candidates(f, name, format)
	if err != nil || len(candidates) == 0 && len(n.renderer.plainResolvers) > 0 && format == "" && f.Accept().PrefersHTML() {
		return nil, err // a misspelt name must not show a browser the raw data
	}
	if i := slices.IndexFunc(candidates, isDiversion); i >= 0 {
		return candidates[i], nil
	}
	if format == "" {
		plan.VaryAccept(f.W.Header())
	}
	candidates = append(candidates, n.defaults...)
	var best web.View
	var wish mediatype.Preference
	var offered []mediatype.Type
	for _, view := range candidates {
		media, _ := mediatype.Parse(view.ContentType())
		if format != "" && isFormat(media, format) {
			return view, nil
		}
		if rating := f.Accept().Rate(media); format == "" && rating.Acceptable() && (best == nil || rating.Compare(wish) > 0) {
			best, wish = view, rating
		}
		offered = append(offered, mediatype.Type{Main: media.Main, Sub: media.Sub})
	}
	switch {
	case best != nil || len(candidates) == 0:
		return best, nil
	case f.Err != nil: // an error keeps its status
		return candidates[0], nil
	default:
		return nil, plan.NotAcceptable(slices.Compact(offered))
	}
}

func isDiversion(view web.View) bool {
	switch view.(type) {
	case diversion, plan.Redirect:
		return true
	default:
		return false
	}
}

// candidates returns every resolver's views for the name and its extensions.
func (n *negotiating) candidates(f *plan.Frame, name, format string) ([]web.View, error) {
	names := []string{name}
	for _, extension := range extensions(f.Accept(), format) {
		names = append(names, name+"."+extension)
	}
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
		if strings.Contains(name, "#") {
			names = names[:1]
		}
	}
	return views, nil
}

// formats are the extensions that are looked for. They are a fixed list, so
// that a client's text never becomes part of a view's name.
var formats = []struct {
	extension string
	media     mediatype.Type
}{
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

func extensions(accept mediatype.Accept, format string) []string {
	var list []string
	for _, known := range formats {
		if known.extension == format || format == "" && accept.Rate(known.media).Named() {
			list = append(list, known.extension)
		}
	}
	return slices.Compact(list)
}

func isFormat(media mediatype.Type, format string) bool {
	for _, known := range formats {
		if known.extension == format && known.media.Includes(media) {
			return true
		}
	}
	return media.Sub == format
}

// JSON returns a view that writes its data as a JSON body. As a default view of
// [Negotiating] it shows all the data of every page, so give those pages only
// data that their users may read.
func JSON() web.View { return converted{mediatype.JSON} }

// XML is [JSON] for application/xml.
func XML() web.View { return converted{mediatype.Type{Main: "application", Sub: "xml"}} }

// converted is a view that uses the application's message converters.
type converted struct{ media mediatype.Type }

func (v converted) ContentType() string { return v.media.String() }

func (v converted) Render(w io.Writer, x *web.Exchange, data any) error {
	if plan.IsNil(data) {
		return fmt.Errorf("mvc: the view for %s has no data", v.media)
	}
	write, err := plan.FrameOf(x).App.Writer(reflect.TypeOf(data), v.media)
	if err != nil {
		if plan.FrameOf(x).Result.View == nil { // the client asked for it, and the page has no such form
			return fmt.Errorf("%w: %w", plan.NotAcceptable(nil), err)
		}
		return err
	}
	return write(w, data)
}

// Writer returns the function that writes a t as media.
func (r *Renderer) Writer(t reflect.Type, media mediatype.Type) (web.BodyWriter, error) {
	w, err := r.writerFor(t, media)
	if err == nil && w.write == nil {
		return nil, fmt.Errorf("mvc: text and bytes are not data for a view of %s", media)
	}
	return w.write, err
}
