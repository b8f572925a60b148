package render

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

// ViewText renders a view for App.Render. Nothing negotiates, and no model attribute runs.
func (r *renderer) ViewText(f *frame.Frame, name string, data any) ([]byte, error) {
	var view web.View = aliasView{name}
	if !plan.IsRedirectOrForward(name) {
		var err error
		view, err = resolve(f, r.plainResolvers, name)
		if err != nil {
			return nil, err
		}
	}
	switch {
	case len(r.plainResolvers) == 0:
		return nil, fmt.Errorf("mvc: no view is named %q, as there is no view resolver; pass render.Templates to mvc.New", name)
	case view == nil:
		return nil, fmt.Errorf("mvc: no view is named %q%s", name, r.hint(name))
	case isRedirectOrForward(view):
		return nil, fmt.Errorf("mvc: the view %q redirects or forwards, which needs a request; name a template", name)
	}
	var text bytes.Buffer
	if err := renderFragment(&text, f, view, web.ModelAndView{Data: data}); err != nil {
		return nil, err
	}
	if f.Status != 0 {
		return nil, errors.New("mvc: the view wrote a response, and app.Render has no request; let it write to its io.Writer")
	}
	return text.Bytes(), nil
}
