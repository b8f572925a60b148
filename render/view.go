package render

import (
	"bytes"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/web"
)

func (o *output) view(f *plan.Frame, view web.View) error {
	if redirect, ok := view.(plan.Redirect); ok {
		return o.redirect(f, redirect)
	}
	if done, err := conditional(f); done {
		return err
	}
	if !allowsBody(f.Result.Status) {
		f.WriteHeader(f.Result.Status)
		return nil
	}
	var page bytes.Buffer
	if err := plan.Failure(view.Render(&page, f.Exchange(), f.Result.Data)); err != nil || f.Status != 0 {
		return err
	}
	contentType := f.W.Header()["Content-Type"]
	if len(contentType) == 0 {
		contentType = []string{view.ContentType()}
	}
	if contentType[0] == "" {
		contentType = []string{mediatype.Bytes.String()}
		f.W.Header()["X-Content-Type-Options"] = nosniff
	}
	send(f, contentType, page.Bytes())
	return nil
}
