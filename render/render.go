package render

import (
	"cmp"
	"fmt"
	"io/fs"
	"net/http"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/wiring"
	"github.com/mvc/mvc/render/internal/files"
	"github.com/mvc/mvc/web"
)

// renderer writes the results of one application.
type renderer struct {
	converters    []*plan.Converter
	writers       sync.Map // writerKey to writerOrError
	types         *declared.Types
	redirectHosts []string
	development   bool
	hasBaseURL    bool
	// untagged writes the results that no method's tags apply to.
	untagged *output
	// resolvers is the chain, and plainResolvers those in it that do not negotiate.
	resolvers, plainResolvers []web.ViewResolver
	helpers                   *helpers
}

// New is wiring for package mvc. It returns the step that asks the converters
// in order, and the view resolvers among the components.
func New(settings *plan.Settings, converters []*plan.Converter, components []*component.Component, redirectHosts []string) wiring.Renderer {
	r := &renderer{converters: withTypes(converters, settings.Types), types: settings.Types, redirectHosts: redirectHosts, development: settings.Development}
	r.helpers = chooseHelpers(components)
	r.hasBaseURL = settings.BaseURL != ""
	r.untagged = &output{renderer: r}
	r.addViews(components)
	r.checkExpectations(components)
	return r
}

// output writes the results of one handler.
type output struct {
	*renderer
	// showsPage says that the method's result is a view's name or its data.
	showsPage bool
	produces  []mediatype.Type
	// declared is the body type in the method's signature. Its offers are made at start-up.
	declared       reflect.Type
	declaredOffers *offers
	// otherOffers caches the offers of any other type: reflect.Type to *offers.
	otherOffers reflectx.Cache[*offers]
}

// Render writes a result which no method's tags apply to.
func (r *renderer) Render(f *frame.Frame) error { return r.untagged.render(f) }

// Compile returns the ways to write m's results. It reports a body that cannot
// be written, unless advice may yet change its type.
func (r *renderer) Compile(m *plan.Method, body plan.Body, advised bool) wiring.Output {
	o := &output{renderer: r, produces: m.Produces, showsPage: body.Kind == plan.PageResult || (m.Page && m.Result.Type == nil)}
	compiled := wiring.Output{Render: o.render, Vary: o.vary}
	if body.Dot != nil {
		m.Report.In("result %s", reflectx.TypeName(body.Dot)).Check(cmp.Or(checkBody(body.Dot), checkNoReply(body.Dot)))
	}
	if m.Result.Type == nil {
		compiled.Direct = writeNothing
		compiled.Frameless = framelessEmpty
	}
	if body.Type == nil {
		return compiled
	}

	offers := r.makeOffers(body.Type, m.Produces)
	offers.report(body.Type, advised, m.Report)
	r.warnOfLosses(offers, body.Type, advised, m.Report)
	offers.warnOfColumns(body.Type, m.Report)
	offers.checkHeartbeat(m)
	o.declared, o.declaredOffers = body.Type, offers
	m.Result.Formats = offers.formats()
	if body.Type.Kind() != reflect.Interface { // whose nil is no result
		compiled.Direct = directWriter(body.Type, offers)
		compiled.Frameless = framelessWriter(m, body.Type, offers)
	}

	// Bytes are sent whatever the client accepts, and so is text whose media type the method can set.
	alwaysSent := isRaw(body.Type) || (body.MaySetContentType && body.Type == stringType)
	if offers.err == nil && m.Route != nil && !alwaysSent && httpx.AllowsBody(m.Status) {
		compiled.CheckAccept = offers.checkAccept
	}
	return compiled
}

// render writes the frame's result, unless the response has begun.
func (o *output) render(f *frame.Frame) error {
	result := &f.Result
	if f.Status != 0 {
		return nil
	}
	if result.Written {
		f.Work().CommitUnwritten()
		return nil
	}
	result.Status = cmp.Or(result.Status, f.Handler.SuccessStatus(http.StatusOK))
	if result.Status < http.StatusOK || result.Status > maxStatus {
		return fmt.Errorf("mvc: %d is not the status of a response", result.Status)
	}
	if own := f.ResultHeader(); own != nil {
		httpx.MergeHeader(f.W.Header(), own)
	}
	if result.View != nil {
		return o.page(f)
	}
	switch body := result.Body.(type) {
	case *web.Problem:
		if body != nil {
			return o.problem(f, *body)
		}
	case web.Problem:
		return o.problem(f, body)
	case web.File, *web.File:
		if file := frame.FileIn(body); file != nil && result.ViewName == "" {
			return files.Serve(f, *file)
		}
	}
	if result.ViewName != "" {
		return o.page(f)
	}
	if reflectx.IsNil(result.Body) || !httpx.AllowsBody(result.Status) {
		return sendEmpty(f)
	}
	body := asDeclared(f, result.Body)
	chosen, err := o.negotiate(f, reflect.TypeOf(body))
	if err != nil {
		return err
	}
	if done, err := handleConditional(f); done {
		return err
	}
	return writeBody(f, chosen, body)
}

// sendEmpty sends a result that has no body. One with an error status goes to Config.ErrorPath, if that is set.
func sendEmpty(f *frame.Frame) error {
	if f.Result.Status >= http.StatusBadRequest && f.App.ErrorPath != "" {
		f.App.PageClients.AcceptErrorPage(f)
		if responded := f.App.Dispatcher.DispatchError(f, f.Result.Status); responded {
			return nil
		}
	}
	if done, err := handleConditional(f); done {
		return err
	}
	f.WriteHeader(f.Result.Status)
	return nil
}

// maxStatus is the highest status that net/http sends.
const maxStatus = 999

// negotiate picks the way to write a body of type t.
func (o *output) negotiate(f *frame.Frame, t reflect.Type) (*offer, error) {
	if label := f.W.Header()["Content-Type"]; len(label) > 0 {
		return o.labelled(label[0], t)
	}
	offers := o.offersFor(t)
	if offers.err != nil {
		return nil, fmt.Errorf("mvc: a body of type %s: %w", reflectx.TypeName(t), offers.err)
	}
	chosen, varies := offers.choose(f.Accept())
	if varies {
		f.Scratch.Slab.VaryAccept(f.W.Header())
	}
	if chosen == nil {
		// An error keeps its status, and bytes have no other form to offer.
		if f.Err == nil && !isRaw(t) {
			return nil, offers.notAcceptable()
		}
		chosen = &offers.list[0]
	}
	if chosen.media == mediatype.Bytes {
		f.W.Header()["X-Content-Type-Options"] = f.Scratch.Slab.Value("nosniff")
	}
	return chosen, nil
}

// offersFor returns the route's offers for a body of type t.
func (o *output) offersFor(t reflect.Type) *offers {
	if t == o.declared {
		return o.declaredOffers
	}
	return o.otherOffers.Get(t, func(t reflect.Type) *offers { return o.makeOffers(t, o.produces) })
}

// labelled is the offer for a Content-Type that user code has set. Text and
// bytes are then taken to be in that format already.
func (o *output) labelled(label string, t reflect.Type) (*offer, error) {
	if t == stringType || isRaw(t) {
		return &offer{contentType: label}, nil
	}
	media, ok := mediatype.Parse(label)
	if !ok {
		return nil, fmt.Errorf("mvc: the response's Content-Type %q is not a media type", label)
	}
	w, err := o.writerFor(t, media)
	if err != nil {
		return nil, fmt.Errorf("mvc: a body of type %s: %w", reflectx.TypeName(t), err)
	}
	return &offer{media, label, w}, nil
}

// Static returns the Handle step of a mvc.Static route.
func (*renderer) Static(fsys fs.FS, route *plan.Route) frame.Step {
	return files.Static(fsys, route)
}
