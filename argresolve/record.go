package argresolve

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/state"
	"github.com/mvc/mvc/internal/typename"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

var bindingResultType = reflect.TypeFor[*web.BindingResult]()

// record is the plan for a struct whose fields have source tags.
type record struct {
	*Compiler
	shape       *shape
	query, form *keyed   // nil without such fields
	others      []*field // those of the path, headers, cookies and matrix
	rules       *validate.Plan
	routed      bool // the path fields know their variables
}

func (c *Compiler) recordOf(t reflect.Type, report mistake.Reporter, loaded bool) *record {
	b := &shaper{Compiler: c, report: report, loaded: loaded, structs: map[nestedType]*shape{}}
	r := &record{Compiler: c, shape: b.structOf(t, "")}
	for _, f := range r.shape.fields {
		switch f.in {
		case inQuery:
			r.query = r.query.with(f)
		case inForm:
			r.form = r.form.with(f)
		default:
			r.others = append(r.others, f)
		}
	}
	r.rules = c.rulesOf(t, "", nameOf, report, b.refused...)
	return r
}

// rulesOf compiles the rules of t, and reports their mistakes but for those of the refused fields.
func (c *Compiler) rulesOf(t reflect.Type, in string, naming validate.Naming, report mistake.Reporter, refused ...declared) *validate.Plan {
	rules, errs := c.validator.Compile(t, validate.Options{In: in, Naming: naming, MaxErrors: c.limits.FieldErrors, CarriesStatus: c.carriesStatus})
	for _, err := range errs {
		if e, ok := errors.AsType[*validate.TagError](err); !ok {
			report.Check(err)
		} else if !slices.Contains(refused, declared{e.Owner, e.Field}) {
			report.Addf("field %w", err)
		}
	}
	return rules
}

func (s *signature) addRecord(p web.Parameter) {
	r := s.recordOf(indirect(p.Type), s.report(p.Index), false)
	if s.method.Route != nil {
		r.findVariables(s.method.Route.Pattern, s.report(p.Index))
	}
	s.noteRecord(p.Index, r)
	s.records, s.pathRules = append(s.records, r), s.pathRules || r.hasPathRules()
	s.inputs = append(s.inputs, at[input]{p.Index, func(f *plan.Frame, dst reflect.Value) error {
		if dst.Kind() == reflect.Pointer {
			dst.Set(reflect.New(r.shape.typ))
		}
		return r.bind(f, dst, false, s.method.Route != nil && (s.method.Page || s.result >= 0))
	}})
}

// bind fills a struct, or what target points to, from all its sources, and only
// then validates it. shown says that a page may show it again.
func (r *record) bind(f *plan.Frame, target reflect.Value, loaded, shown bool) error {
	dst := reflect.Indirect(target)
	b := binder{Compiler: r.Compiler, frame: f, loaded: loaded}
	if shown {
		b.bound = f.Bound()
	}
	from := len(f.Invalid)
	b.prepare(r.shape, dst)
	for _, field := range r.others {
		r.bindOther(&b, field, field.within(dst))
	}
	if r.query != nil {
		query, err := f.Query()
		if err != nil {
			return err
		}
		r.query.bind(&b, query, dst)
	}
	if r.form != nil {
		form, err := formOf(f)
		if err != nil {
			return err
		}
		r.form.bind(&b, form, dst)
	}
	if b.fatal != nil {
		return b.fatal
	}
	var err error
	if r.rules != nil {
		f.Invalid, err = r.rules.Check(dst, f.Invalid, from)
	}
	if len(f.Invalid) > from {
		r.arrange(&b, f.Invalid[from:])
	}
	if shown {
		r.remember(&b, target)
	}
	return err
}

// arrange puts errors in the order of the fields, under the names that were sent.
func (r *record) arrange(b *binder, errs []web.FieldError) {
	position := func(e web.FieldError) int {
		if i := r.fieldAbove(e.In, e.Field); i >= 0 {
			return i
		}
		return len(r.shape.fields)
	}
	slices.SortStableFunc(errs, func(a, b web.FieldError) int { return position(a) - position(b) })
	for i, e := range errs {
		errs[i].Field = rename(e.Field, b.sentAs)
		if b.bound != nil {
			noteError(b.bound, errs[i], e.Field)
		}
	}
}

// fieldAbove returns the position of the field that name is or lies within, or -1.
func (r *record) fieldAbove(in, name string) int {
	return slices.IndexFunc(r.shape.fields, func(f *field) bool {
		rest, ok := strings.CutPrefix(name, f.name)
		return ok && (in == "" || in == f.in) && (rest == "" || rest[0] == '.' || rest[0] == '[')
	})
}

func (r *record) hasPathRules() bool {
	return r.rules != nil && slices.ContainsFunc(r.others, func(f *field) bool { return f.in == inPathTag })
}

// pathIsSound reports whether a handler may be given errs, and so be run with
// the values of its path. Rules stop at the limit of errors, so a full list
// does not show that those of the path hold.
func (c *Compiler) pathIsSound(errs []web.FieldError, hasRules bool) bool {
	return (!hasRules || len(errs) < c.limits.FieldErrors) &&
		!slices.ContainsFunc(errs, func(e web.FieldError) bool { return e.In == inPathTag })
}

// describer returns the function that makes the error of a field which a
// handler rejects, with the source that the field has.
func describer(records []*record, hasBody bool) func(field, code string) web.FieldError {
	return func(field, code string) web.FieldError {
		e := web.FieldError{Field: field, Code: code, Message: validate.Message(code, "")}
		for _, r := range records {
			if i := r.fieldAbove("", field); i >= 0 {
				e.In = r.shape.fields[i].in
				return e
			}
			if r.form != nil {
				e.In = inForm
			}
		}
		if hasBody {
			e.In = inBody
		}
		return e
	}
}

// newBindingResult makes a result whose rejections are named and translated as
// the errors of binding are.
func newBindingResult(f *plan.Frame, errs []web.FieldError, describe func(field, code string) web.FieldError) *web.BindingResult {
	x := f.Exchange() // keeps the frame out of the pool, since the handler may keep the result
	return (*web.BindingResult)(state.NewBinding(errs, func(field, code string) web.FieldError {
		f := plan.FrameOf(x)
		e := []web.FieldError{describe(field, code)}
		e[0].Field = rename(field, f.Bound().SentAs)
		f.Translate(e)
		noteError(f.Bound(), e[0], field)
		return e[0]
	}))
}

// loaded is the plan of Exchange.Bind for one type.
type loaded struct {
	*record
	err error
}

// Bind binds the request over the struct that dst points to. No signature shows
// the type at start-up, so its mistakes are errors of the request.
func (c *Compiler) Bind(f *plan.Frame, dst any) (*web.BindingResult, error) {
	t := reflect.TypeOf(dst)
	if plan.IsNil(dst) || t.Kind() != reflect.Pointer {
		return nil, fmt.Errorf("mvc: Bind got %s; pass a pointer to a struct that is loaded", typename.Of(t))
	}
	l := c.loaded(t)
	if l.err != nil {
		return nil, l.err
	}
	outer := f.TakeInvalid()
	err := l.bind(f, reflect.ValueOf(dst), true, true)
	errs := f.TakeInvalid()
	f.Translate(errs)
	f.Invalid = outer
	switch {
	case err != nil:
		return nil, err
	case !c.pathIsSound(errs, l.hasPathRules()):
		return nil, &web.BindError{Errors: errs}
	default:
		return newBindingResult(f, errs, describer([]*record{l.record}, false)), nil
	}
}

// loaded returns the plan for t, a pointer.
func (c *Compiler) loaded(t reflect.Type) *loaded {
	cached, ok := c.records.Load(t)
	if !ok {
		cached, _ = c.records.LoadOrStore(t, c.loadedOf(t))
	}
	return cached.(*loaded)
}

func (c *Compiler) loadedOf(t reflect.Type) *loaded {
	var mistakes mistake.List
	report := mistakes.At(mistake.Site{Name: "Bind(" + typename.Of(t) + ")"})
	if t.Elem().Kind() != reflect.Struct || !hasSourceTags(t) {
		report.Addf("nothing in it can be filled; pass a pointer to a struct whose fields have tags such as form")
		return &loaded{err: mistakes.Err()}
	}
	r := c.recordOf(t.Elem(), report, true)
	return &loaded{r, mistakes.Err()}
}
