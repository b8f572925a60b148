package argresolve

import (
	"maps"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/web"
)

var toDots = strings.NewReplacer("[]", "", "[", ".", "]", "")

// placeOf gives lines[0].qty, lines[0][qty] and lines.0.qty one name. Binding
// notes values and errors under it while it still knows the rows' positions, so
// a page never has to work them out from the indices that were sent.
func placeOf(name string) string { return toDots.Replace(name) }

// noteTyped keeps the text that was sent for a place, if a page may show it.
func (b *binder) noteTyped(f *boundField, name string, g sentValues) {
	if b.bound == nil || len(g.values) == 0 && !g.marked {
		return
	}
	texts := make([]string, 0, len(g.values)) // a copy, since g.values is on the stack
	for _, value := range g.values {
		if !strings.HasPrefix(value, urlencoded.UploadPlaceholder) {
			texts = append(texts, value)
		}
	}
	if b.bound.Typed == nil {
		b.bound.Typed = map[frame.Place][]string{}
	}
	b.bound.Typed[frame.Place{In: f.In, Name: placeOf(name)}] = texts
}

// noteError keeps the error of a field, whose name counts rows from 0.
func noteError(bound *frame.Bound, e web.FieldError, name string) {
	bound.Errors = append(bound.Errors, frame.PlacedError{FieldError: e, Place: placeOf(name)})
}

// remember keeps a struct that has been bound. The dot is a handler's first
// form, unless x.Bind loads another.
func (r *boundStruct) remember(b *binder, dst reflect.Value) {
	f, bound, value := b.frame, b.bound, dst.Interface()
	bound.Values = append(bound.Values, value)
	if r.form != nil {
		form, _ := formOf(f) // bind has read it
		bound.Texts = append(bound.Texts, form)
		if bound.Dot == nil || b.loaded {
			bound.Dot = value
		}
	}
	if r.query != nil {
		query, _ := input.Query(f)
		bound.Texts = append(bound.Texts, query)
	}
	if bound.SentAs == nil {
		bound.SentAs = b.sentAs
	} else {
		maps.Copy(bound.SentAs, b.sentAs)
	}
}
