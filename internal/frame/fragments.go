package frame

import (
	"errors"
	"io"

	"github.com/mvc/mvc/web"
)

// Fragments is the View of a result that was returned as web.Fragments. Package render
// knows it, and renders the views that it names.
type Fragments struct{ Views web.Fragments }

// ContentType is that of a result without any fragment. Otherwise their views give it.
func (*Fragments) ContentType() string { return "text/html; charset=utf-8" }

// Render fails, as it has no view resolvers.
func (*Fragments) Render(io.Writer, *web.Exchange, any) error {
	return errors.New("mvc: the view of mvc.Fragments can be rendered only as a result's View; leave it there, or replace it")
}

// BeginFragment puts the data and the model of one fragment into the result, until end is called.
// It returns the fragment's dot: data, else the bound form, else the model.
func (f *Frame) BeginFragment(data any, model web.Model) (dot any, end func()) {
	lazy := f.Lazy()
	f.Guard.Lock()
	defer f.Guard.Unlock()
	outerData, outerModel := f.Result.Data, f.Result.Model
	dot = lazy.dotFor(data, model)
	f.Result.Data, f.Result.Model = dot, model
	return dot, func() {
		f.Guard.Lock()
		defer f.Guard.Unlock()
		f.Result.Data, f.Result.Model = outerData, outerModel
	}
}
