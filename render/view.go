package render

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/web"
)

// page renders a result that has a view or the name of one.
func (o *output) page(f *frame.Frame) error {
	result := &f.Result
	if to, usual := frame.RedirectOf(f, result); usual != 0 {
		return o.redirect(f, to, usual)
	}
	if target, ok := strings.CutPrefix(result.ViewName, plan.ForwardPrefix); ok && result.View == nil {
		f.PreparePage(result)
		return f.App.Dispatcher.Forward(f, f.App.Links.Unprefixed(f, target), forwardStatus(f))
	}
	if fragments, ok := result.View.(*frame.Fragments); ok {
		return o.showFragments(f, fragments.Views)
	}
	if !httpx.AllowsBody(result.Status) {
		f.WriteHeader(result.Status)
		return nil
	}
	view := result.View
	if view == nil {
		var err error
		view, err = resolve(f, o.resolvers, wantedView(f, result.ViewName))
		if err != nil {
			return err
		}
		if view == nil {
			return fmt.Errorf("mvc: no view is named %q%s", result.ViewName, o.hint(result.ViewName))
		}
		if alias, ok := view.(aliasView); ok {
			result.ViewName = alias.name
			return o.page(f)
		}
		if to, ok := view.(plan.Redirect); ok {
			return o.redirect(f, to, http.StatusSeeOther)
		}
	}
	if done, err := handleConditional(f); done {
		return err
	}
	if _, isTemplate := view.(frameView); isTemplate {
		o.labelTemplate(f)
	}
	return show(f, view)
}

// wantedView returns name, or that of one of its blocks if the request asks for only that of its route's view.
func wantedView(f *frame.Frame, name string) string {
	block := wantedBlock(f)
	if block == nil || name != block.View(f) {
		return name
	}
	page, _, _ := strings.Cut(name, "#")
	return page + "#" + block.Name
}

// wantedBlock returns the block that the request asks for, or nil.
func wantedBlock(f *frame.Frame) *frame.Block {
	if h := f.Handler; h != nil && h.Block != nil && !f.Dispatch().InErrorPath && h.Block.When.IsMetBy(f) {
		return h.Block
	}
	return nil
}

// labelTemplate gives a template the type that its route produces, unless that may be HTML.
func (o *output) labelTemplate(f *frame.Frame) {
	if !o.labelsTemplates() || f.W.Header()["Content-Type"] != nil {
		return
	}
	if offers := o.offersFor(stringType); offers.err == nil {
		chosen, varies := offers.choose(f.Accept())
		if varies {
			f.Scratch.Slab.VaryAccept(f.W.Header())
		}
		f.W.Header()["Content-Type"] = f.Scratch.Slab.Value(cmp.Or(chosen, &offers.list[0]).contentType)
	}
}

// labelsTemplates reports whether the route produces types of which none may be HTML.
func (o *output) labelsTemplates() bool {
	return len(o.produces) > 0 && !slices.ContainsFunc(o.produces, includesHTML)
}

func includesHTML(media mediatype.Type) bool { return media.Includes(mediatype.HTML) }

// forwardStatus returns the status that replaces any success of a forward's
// target, or 0 if the forwarding handler chose none.
func forwardStatus(f *frame.Frame) int {
	if isDefaultStatus(f) {
		return 0
	}
	return f.Result.Status
}

// frameResolver is render.Templates. As an interface, it keeps the parser out of a program that has no templates.
type frameResolver interface {
	find(f *frame.Frame, name string) (web.View, error)
	hasVariants() bool
	readFile(name string) ([]byte, error)
}

// frameView is a *templates.Page. As an interface, it keeps html/template and the
// page compiler out of a program that has no templates.
type frameView interface {
	web.View
	Show(w io.Writer, f *frame.Frame, data any) error
	IsText() bool
}

var _ frameView = (*templates.Page)(nil)

// resolve asks the resolvers in turn. It returns nil if none has the view.
func resolve(f *frame.Frame, resolvers []web.ViewResolver, name string) (web.View, error) {
	for _, resolver := range resolvers {
		var view web.View
		var err error
		if own, ok := resolver.(frameResolver); ok {
			view, err = own.find(f, name) // without an Exchange, the frame stays in its pool
		} else {
			view, err = resolver.ResolveView(f.Exchange(), name)
		}
		if reflectx.ErrorOrNil(err) != nil {
			return nil, err
		}
		if !reflectx.IsNil(view) {
			return view, nil
		}
	}
	return nil, nil
}

// show renders the result's data into a buffer, and sends it only if all went well.
func show(f *frame.Frame, view web.View) error {
	f.PreparePage(&f.Result)
	if err := f.App.Attributes.Run(f); err != nil || f.Status != 0 {
		return err
	}
	if own, ok := view.(frameView); ok {
		return showTemplate(f, own)
	}
	var page bytes.Buffer
	err := view.Render(&page, f.Exchange(), f.Result.Data)
	if err := reflectx.ErrorOrNil(err); err != nil || f.Status != 0 {
		return err
	}
	sendPage(f, view, page.Bytes())
	return nil
}

func showTemplate(f *frame.Frame, template frameView) error {
	page := buffers.Get().(*bytes.Buffer)
	defer recycle(page)
	if err := template.Show(page, f, f.Result.Data); err != nil || f.Status != 0 {
		return err
	}
	sendPage(f, template, page.Bytes())
	return nil
}

// sendPage sends what view has rendered, as the view's media type unless one has been set.
func sendPage(f *frame.Frame, view web.View, page []byte) {
	var contentType string
	if set := f.W.Header()["Content-Type"]; len(set) > 0 {
		contentType = set[0]
	} else {
		contentType = view.ContentType()
	}
	if contentType == "" {
		contentType = mediatype.Bytes.String()
		f.W.Header()["X-Content-Type-Options"] = f.Scratch.Slab.Value("nosniff")
	}
	if isTextView(view) {
		contentType = labelText(f, contentType)
	}
	translate.LabelLanguage(f)
	send(f, contentType, page)
}

// isTextView reports whether view is one of render.TextFiles, which escape nothing.
func isTextView(view web.View) bool {
	if defined, ok := view.(definedView); ok {
		view = defined.View
	}
	page, ok := view.(frameView)
	return ok && page.IsText()
}

// labelText keeps a browser from reading a text view as markup. It returns
// the media type to send: wanted, unless that is HTML or XML.
func labelText(f *frame.Frame, wanted string) string {
	f.W.Header()["X-Content-Type-Options"] = f.Scratch.Slab.Value("nosniff")
	media, ok := mediatype.Parse(wanted)
	if ok && !isMarkup(media) {
		return wanted
	}
	f.App.WarnOnce(f.Context(), "a text view escapes nothing, so it is sent as text/plain and not as markup; make it an .html view", "", wanted)
	delete(f.W.Header(), "Content-Type")
	return templates.TextContentType
}

// isMarkup reports whether a browser parses the type as HTML or XML, and so runs its scripts.
func isMarkup(media mediatype.Type) bool {
	return media.Sub == "html" || media.Sub == "xml" || media.Sub == "xsl" || strings.HasSuffix(media.Sub, "+xml")
}

// aliasView is the view of a bundle's definition that is "redirect:…" or
// "forward:…". It is never rendered: page starts again with its name.
type aliasView struct{ name string }

func (aliasView) ContentType() string                        { return "" }
func (aliasView) Render(io.Writer, *web.Exchange, any) error { return nil }

// isRedirectOrForward reports whether view sends the request elsewhere, and so has no body.
func isRedirectOrForward(view web.View) bool {
	switch view.(type) {
	case aliasView, plan.Redirect:
		return true
	default:
		return false
	}
}
