package render

import (
	"cmp"
	"fmt"
	"io/fs"
	"net/http"
	"reflect"
	"sync"

	"github.com/mvc/mvc/internal/component"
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
	writers       sync.Map // writerKey to compiled
	redirectHosts []string
	development   bool
	// untagged writes the results that no method's tags apply to.
	untagged *output
	// resolvers is the chain, and plainResolvers those in it that do not negotiate.
	resolvers, plainResolvers []web.ViewResolver
}

// New is wiring for package mvc. It returns the step that asks the converters
// in order, and the view resolvers among the components.
func New(converters []*plan.Converter, components []*component.Component, redirectHosts []string, development bool) wiring.Renderer {
	r := &renderer{converters: converters, redirectHosts: redirectHosts, development: development}
	r.untagged = &output{renderer: r}
	r.addViews(components)
	return r
}

// output writes the results of one handler.
type output struct {
	*renderer
	produces []mediatype.Type
	// The menu of the type that the method declares, and those of any others.
	declared     reflect.Type
	declaredMenu *menu
	menus        sync.Map
}

// Render writes a result which no method's tags apply to.
func (r *renderer) Render(f *frame.Frame) error { return r.untagged.render(f) }

// Compile returns the ways to write m's results. It reports a body that cannot
// be written, unless advice may yet change its type.
func (r *renderer) Compile(m *plan.Method, body plan.Body, advised bool) wiring.Output {
	o := &output{renderer: r, produces: m.Produces}
	compiled := wiring.Output{Render: o.render}
	if body.Dot != nil {
		m.Report.In("result %s", reflectx.TypeName(body.Dot)).Check(checkBody(body.Dot))
	}
	if m.Result.Type == nil {
		compiled.Direct = writeNothing
		compiled.Frameless = framelessEmpty{}
	}
	if body.Type == nil {
		return compiled
	}

	menu := r.menuFor(body.Type, m.Produces)
	menu.report(body.Type, advised, m.Report)
	o.declared, o.declaredMenu = body.Type, menu
	m.Result.Formats = menu.formats()
	compiled.Direct = directWriter(body.Type, menu)
	compiled.Frameless = framelessWriter(m, body.Type, menu)

	// Bytes are sent whatever the client accepts, and so is text whose media type the method can set.
	alwaysSent := isRaw(body.Type) || (body.Labelled && body.Type == stringType)
	if menu.err == nil && m.Route != nil && !alwaysSent && allowsBody(m.Status) {
		compiled.CheckAccept = menu.checkAccept
	}
	return compiled
}

func (o *output) render(f *frame.Frame) error {
	result := &f.Result
	if result.Written || f.Status != 0 {
		return nil
	}
	result.Status = cmp.Or(result.Status, f.SuccessStatus(http.StatusOK))
	if result.Status < http.StatusOK || result.Status > maxStatus {
		return fmt.Errorf("mvc: %d is not the status of an answer", result.Status)
	}
	if result.Header != nil {
		httpx.MergeHeader(f.W.Header(), result.Header)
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
	if reflectx.IsNil(result.Body) || !allowsBody(result.Status) {
		if result.Status >= http.StatusBadRequest && f.App.ErrorPath != "" && f.App.Dispatcher.DispatchError(f, result.Status) {
			return nil
		}
		if done, err := conditional(f); done {
			return err
		}
		f.WriteHeader(result.Status)
		return nil
	}
	chosen, err := o.negotiate(f, reflect.TypeOf(result.Body))
	if err != nil {
		return err
	}
	if done, err := conditional(f); done {
		return err
	}
	return write(f, chosen, result.Body)
}

// maxStatus is the highest status that net/http sends.
const maxStatus = 999

func allowsBody(status int) bool {
	return status != http.StatusNoContent && status != http.StatusResetContent && status != http.StatusNotModified
}

// negotiate picks the way to write a body of type t.
func (o *output) negotiate(f *frame.Frame, t reflect.Type) (*offer, error) {
	if label := f.W.Header()["Content-Type"]; len(label) > 0 {
		return o.labelled(label, t)
	}
	menu := o.menu(t)
	if menu.err != nil {
		return nil, fmt.Errorf("mvc: a body of type %s: %w", reflectx.TypeName(t), menu.err)
	}
	chosen, varies := menu.choose(f.Accept())
	if varies {
		httpx.VaryAccept(f.W.Header())
	}
	if chosen == nil {
		// An error keeps its status, and bytes have no other form to offer.
		if f.Err == nil && !isRaw(t) {
			return nil, menu.refusal()
		}
		chosen = &menu.offers[0]
	}
	if chosen.media == mediatype.Bytes {
		f.W.Header()["X-Content-Type-Options"] = nosniff
	}
	return chosen, nil
}

var nosniff = []string{"nosniff"}

func (o *output) menu(t reflect.Type) *menu {
	if t == o.declared {
		return o.declaredMenu
	}
	m, ok := o.menus.Load(t)
	if !ok {
		m, _ = o.menus.LoadOrStore(t, o.menuFor(t, o.produces))
	}
	return m.(*menu)
}

// labelled is the offer for a Content-Type that user code has set. Text and
// bytes are then taken to be in that format already.
func (o *output) labelled(label []string, t reflect.Type) (*offer, error) {
	if t == stringType || isRaw(t) {
		return &offer{header: label}, nil
	}
	media, ok := mediatype.Parse(label[0])
	if !ok {
		return nil, fmt.Errorf("mvc: the answer's Content-Type %q is not a media type", label[0])
	}
	w, err := o.writerFor(t, media)
	if err != nil {
		return nil, fmt.Errorf("mvc: a body of type %s: %w", reflectx.TypeName(t), err)
	}
	return &offer{media, label, w}, nil
}

// Static returns the Handle step of a mvc.Static route.
func (*renderer) Static(fsys fs.FS, cacheControl string) frame.Step {
	return files.Static(fsys, cacheControl)
}
