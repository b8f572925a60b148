package argresolve

import (
	"cmp"
	"reflect"

	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/opaque"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

var bindingResultType = reflect.TypeFor[*web.BindingResult]()

// bindingTargets are what a BindingResult has the errors of.
type bindingTargets struct {
	structs []*boundStruct
	hasBody bool
}

// sourceOf returns the source of a field. For an unknown one, that is the body or else the form.
func (t bindingTargets) sourceOf(field string) (in string) {
	for _, r := range t.structs {
		if i := r.fieldHolding("", field); i >= 0 {
			return r.plan.Fields[i].In
		}
		if r.form != nil {
			in = inForm
		}
	}
	if t.hasBody {
		return inBody
	}
	return in
}

// bindingRequest ties a BindingResult to the page and the units of work of its request.
type bindingRequest struct {
	bindingTargets
	// exchange keeps the frame out of the pool, since the handler may keep the result.
	exchange *web.Exchange
	// rejected says that the frame counts the result among those with errors.
	rejected bool
}

func newBindingResult(f *frame.Frame, errs []web.FieldError, targets bindingTargets) *web.BindingResult {
	r := &bindingRequest{bindingTargets: targets, exchange: f.Exchange()}
	if len(errs) > 0 {
		r.noteRejection(f)
	}
	return (*web.BindingResult)(opaque.NewBinding(errs, r))
}

func (r *bindingRequest) noteRejection(f *frame.Frame) {
	if !r.rejected {
		r.rejected = true
		f.Work().NoteRejection()
	}
}

// Reject names and translates a handler's error as the errors of binding are.
func (r *bindingRequest) Reject(e web.FieldError) web.FieldError {
	f := frame.Of(r.exchange)
	r.noteRejection(f)
	name := e.Field
	if !r.hasBody && e.In == "" {
		warnOfRejected(f, name, r.structs)
	}
	e.In = cmp.Or(e.In, r.sourceOf(name))
	e.Field = f.Lazy().Bound().SentAs.Of(name)
	e.Message = cmp.Or(e.Message, validate.Message(e.Code, e.Param))
	errs := []web.FieldError{e}
	translate.FieldErrors(f, errs)
	noteError(f.Lazy().Bound(), errs[0], name)
	return errs[0]
}

// Clear leaves the page the bound structs, from which field knows the types and the options.
func (r *bindingRequest) Clear() {
	f := frame.Of(r.exchange)
	if r.rejected {
		r.rejected = false
		f.Work().ForgetRejection()
	}
	bound := f.Lazy().Bound()
	*bound = formstate.Bound{Dot: r.emptied(f, bound.Dot), Values: bound.Values, SentAs: bound.SentAs, Cleared: true}
	for i, form := range bound.Values {
		bound.Values[i] = r.emptied(f, form)
	}
}

// emptied returns a copy of form whose form fields are as if nothing had been sent, if the
// method took it by value. Otherwise the method can reset it, and it is returned as it is.
func (r *bindingRequest) emptied(f *frame.Frame, form any) any {
	for _, s := range r.structs {
		if s.form == nil || reflect.TypeOf(form) != s.plan.Type {
			continue
		}
		dst := reflectx.ShallowCopy(reflect.ValueOf(form))
		for _, index := range s.plan.Embedded { // the method's copy has the same pointers
			if pointer := dst.FieldByIndex(index); !pointer.IsNil() {
				pointer.Set(reflectx.ShallowCopy(pointer.Elem()).Addr())
			}
		}
		b := binder{Compiler: s.Compiler, frame: f}
		for _, field := range s.form.Fields {
			field.ValueIn(dst).SetZero()
			b.absent(field, field.Name, field.ValueIn(dst))
		}
		return dst.Interface()
	}
	return form
}
