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
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/translate"
	"github.com/mvc/mvc/render/internal/templates"
	"github.com/mvc/mvc/web"
)

// page answers with a result that has a view or the name of one.
func (o *output) page(f *frame.Frame) error {
	result := &f.Result
	if to, usual := frame.RedirectOf(result); usual != 0 {
		return o.redirect(f, to, usual)
	}
	if target, ok := strings.CutPrefix(result.ViewName, plan.ForwardPrefix); ok && result.View == nil {
		f.PreparePage(result)
		return f.App.Dispatcher.Forward(f, f.App.Links.Unprefixed(f, target), keptStatus(f))
	}
	if !allowsBody(result.Status) {
		f.WriteHeader(result.Status)
		return nil
	}
	view := result.View
	if view == nil {
		var err error
		if view, err = resolve(f, o.resolvers, result.ViewName); err != nil {
			return err
		}
		if view == nil {
			return fmt.Errorf("mvc: no view is named %q%s", result.ViewName, o.hint(result.ViewName))
		}
		if alias, ok := view.(diversion); ok {
			result.ViewName = alias.name
			return o.page(f)
		}
		if to, ok := view.(plan.Redirect); ok {
			return o.redirect(f, to, http.StatusSeeOther)
		}
	}
	if done, err := conditional(f); done {
		return err
	}
	if _, isTemplate := view.(*templates.Page); isTemplate {
		o.labelTemplate(f)
	}
	return show(f, view)
}

// labelTemplate gives a template the type that its route produces, unless that may be HTML.
func (o *output) labelTemplate(f *frame.Frame) {
	isHTML := func(media mediatype.Type) bool { return media.Includes(mediatype.HTML) }
	if len(o.produces) == 0 || slices.ContainsFunc(o.produces, isHTML) || f.W.Header()["Content-Type"] != nil {
		return
	}
	if menu := o.menu(stringType); menu.err == nil {
		chosen, varies := menu.choose(f.Accept())
		if varies {
			httpx.VaryAccept(f.W.Header())
		}
		f.W.Header()["Content-Type"] = cmp.Or(chosen, &menu.offers[0]).header
	}
}

// keptStatus is the status that a forward's target cannot turn into a plain success.
func keptStatus(f *frame.Frame) int {
	if isDefaultStatus(f) {
		return 0
	}
	return f.Result.Status
}

// resolve asks the resolvers in turn. It returns nil if none has the view.
func resolve(f *frame.Frame, resolvers []web.ViewResolver, name string) (web.View, error) {
	for _, resolver := range resolvers {
		var view web.View
		var err error
		if own, ok := resolver.(*templateResolver); ok {
			view, err = own.find(f, name) // without an Exchange, the frame stays in its pool
		} else {
			view, err = resolver.ResolveView(f.Exchange(), name)
		}
		if err = reflectx.ErrorOrNil(err); err != nil {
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
	if own, ok := view.(*templates.Page); ok {
		return showTemplate(f, own)
	}
	var page bytes.Buffer
	if err := reflectx.ErrorOrNil(view.Render(&page, f.Exchange(), f.Result.Data)); err != nil || f.Status != 0 {
		return err
	}
	contentType := f.W.Header()["Content-Type"]
	if len(contentType) == 0 {
		contentType = []string{view.ContentType()}
	}
	sendPage(f, contentType, page.Bytes())
	return nil
}

var templateType = []string{templates.ContentType}

func showTemplate(f *frame.Frame, template *templates.Page) error {
	page := buffers.Get().(*bytes.Buffer)
	defer recycle(page)
	if err := template.Show(page, f, f.Result.Data); err != nil || f.Status != 0 {
		return err
	}
	contentType := f.W.Header()["Content-Type"]
	if len(contentType) == 0 {
		contentType = templateType
	}
	sendPage(f, contentType, page.Bytes())
	return nil
}

func sendPage(f *frame.Frame, contentType []string, page []byte) {
	if contentType[0] == "" {
		contentType = []string{mediatype.Bytes.String()}
		f.W.Header()["X-Content-Type-Options"] = nosniff
	}
	translate.LabelLanguage(f)
	send(f, contentType, page)
}

// diversion is a view whose name is "redirect:…" or "forward:…". It has no
// body: the renderer knows the type.
type diversion struct{ name string }

func (diversion) ContentType() string                        { return "" }
func (diversion) Render(io.Writer, *web.Exchange, any) error { return nil }

func isDiversion(view web.View) bool {
	switch view.(type) {
	case diversion, plan.Redirect:
		return true
	default:
		return false
	}
}
