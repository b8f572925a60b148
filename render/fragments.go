package render

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// showFragments renders a result of several views into a buffer, and sends it only if all went well.
func (o *output) showFragments(f *frame.Frame, fragments web.Fragments) error {
	if done, err := handleConditional(f); done {
		return err
	}
	o.labelTemplate(f)
	f.PreparePage(&f.Result)
	if err := f.App.Attributes.Run(f); err != nil || f.Status != 0 {
		return err
	}
	page := new(bytes.Buffer) // not pooled, as a user's view may get it
	first, err := o.renderFragments(page, f, fragments)
	if err != nil || f.Status != 0 {
		return err
	}
	if !httpx.AllowsBody(f.Result.Status) {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	sendPage(f, cmp.Or[web.View](first, &frame.Fragments{}), page.Bytes())
	return nil
}

// renderFragments renders the views one after another. It returns the first, or nil if there is none.
func (r *renderer) renderFragments(to *bytes.Buffer, f *frame.Frame, fragments web.Fragments) (first web.View, err error) {
	for _, fragment := range fragments {
		view, err := r.fragmentView(f, fragment.Name)
		if err != nil {
			return nil, err
		}
		if first == nil {
			first = view
		}
		// What a text view leaves unescaped would be markup in a page.
		if view.ContentType() != first.ContentType() {
			return nil, fmt.Errorf("mvc: the fragment %q is %s, but the first is %s; all must have one media type",
				fragment.Name, view.ContentType(), first.ContentType())
		}
		if err := renderFragment(to, f, view, fragment); err != nil {
			return nil, err
		}
	}
	return first, nil
}

// fragmentView resolves the name of a fragment. Its views are not negotiated, since they share one response.
func (r *renderer) fragmentView(f *frame.Frame, name string) (web.View, error) {
	if name == "" {
		return nil, errors.New("mvc: a fragment or an event names no view; set the Name of its ModelAndView")
	}
	if plan.IsRedirectOrForward(name) {
		return nil, errNotAFragment(name)
	}
	view, err := resolve(f, r.plainResolvers, wantedView(f, name))
	switch {
	case err != nil:
		return nil, err
	case view == nil:
		return nil, fmt.Errorf("mvc: no view is named %q%s", name, r.hint(name))
	case isRedirectOrForward(view):
		return nil, errNotAFragment(name)
	default:
		return view, nil
	}
}

func errNotAFragment(name string) error {
	return fmt.Errorf("mvc: the view %q redirects or forwards, which a fragment or an event cannot; return it by itself", name)
}

// renderFragment renders view with the fragment's data and model. Views find
// those in the frame's result, so they stand in it while this one runs.
func renderFragment(to *bytes.Buffer, f *frame.Frame, view web.View, fragment web.ModelAndView) error {
	model := maps.Clone(f.Model())
	maps.Copy(model, fragment.Model)
	data, restore := beginFragment(f, fragment.Data, model)
	defer restore()
	if template, ok := view.(frameView); ok {
		return template.Show(to, f, data)
	}
	return reflectx.ErrorOrNil(view.Render(to, f.Exchange(), data))
}

// beginFragment puts the data and the model of one fragment into the result, until end is called.
// It returns the fragment's dot: data, else the bound form, else the model.
func beginFragment(f *frame.Frame, data any, model web.Model) (dot any, end func()) {
	lazy := f.Lazy()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	outerData, outerModel := f.Result.Data, f.Result.Model
	dot = lazy.DotFor(data, model)
	f.Result.Data, f.Result.Model = dot, model
	return dot, func() {
		f.Guard.Lock()
		defer f.Guard.Unlock()
		f.Result.Data, f.Result.Model = outerData, outerModel
	}
}

// withViewsRendered returns an item of an event stream, with its data as text if that is views.
func (r *renderer) withViewsRendered(f *frame.Frame, item reflect.Value) (reflect.Value, error) {
	event := eventOf(item.Interface())
	fragments, ok := fragmentsIn(event.Data)
	if !ok {
		return item, nil
	}
	if err := f.App.Attributes.Run(f); err != nil {
		return item, err
	}
	var text bytes.Buffer
	_, err := r.renderFragments(&text, f, fragments)
	event.Data = text.String()
	return reflect.ValueOf(event), err
}

// fragmentsIn returns the views that an event's data is, and whether it is views.
func fragmentsIn(data any) (web.Fragments, bool) {
	switch data := data.(type) {
	case web.ModelAndView:
		return web.Fragments{data}, true
	case web.Fragments:
		return data, true
	case *web.ModelAndView:
		if data != nil {
			return web.Fragments{*data}, true
		}
	case *web.Fragments:
		if data != nil {
			return *data, true
		}
	}
	return nil, false
}
