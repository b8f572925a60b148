package argresolve

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// boundStruct is the plan for a struct whose fields have source tags.
type boundStruct struct {
	*Compiler
	plan        *binding.Plan
	query, form *keyedFields     // nil without such fields
	others      []*binding.Field // those of the path, headers, cookies, matrix and session
	rules       *validate.Plan
	fileSizes   fileSizes
	routed      bool // findVariables has tied the path fields to a route's pattern
	hasParts    bool // some field takes JSON parts that are read as bodies
}

// boundStructOf plans the struct t for a route, or nil. loaded says that it is for Exchange.Bind.
func (c *Compiler) boundStructOf(t reflect.Type, route *plan.Route, report diag.Reporter, loaded bool) *boundStruct {
	b := &planner{Compiler: c, report: report, loaded: loaded, route: route, around: c.surroundingsOf(route), structs: map[nestedType]*binding.Plan{}}
	r := &boundStruct{Compiler: c, plan: b.structOf(t, "")}
	for _, f := range r.plan.Fields {
		switch f.In {
		case inQuery:
			r.query = r.query.with(f)
		case inForm:
			r.form = r.form.with(f)
		default:
			r.others = append(r.others, f)
		}
	}
	r.hasParts = len(b.parts) > 0
	r.rules = c.rulesOf(t, "", c.namingWith(b.parts), report, b.refused...)
	if r.form != nil && r.rules != nil {
		r.fileSizes = c.fileSizesOf(r.plan, route, report)
	}
	return r
}

// rulesOf compiles the validation rules of t and reports their mistakes, except on the
// refused fields, which have been reported already.
func (c *Compiler) rulesOf(
	t reflect.Type, in string, naming validate.Naming, report diag.Reporter, refused ...declaredField,
) *validate.Plan {
	options := validate.Options{In: in, Naming: naming, MaxErrors: c.limits.FieldErrors, CarriesStatus: c.carriesStatus}
	options.Warn = func(text string) { report.Warnf("field %s", text) }
	rules, errs := c.validator.Compile(t, options)
	for _, err := range errs {
		if e, ok := errors.AsType[*validate.TagError](err); !ok {
			report.Check(err)
		} else if !slices.Contains(refused, declaredField{e.Owner, e.Field}) {
			report.Addf("field %w", err)
		}
	}
	return rules
}

func (s *argsPlan) addStruct(p web.Parameter) {
	r := s.boundStructOf(reflectx.Pointee(p.Type), s.method.Route, s.report(p.Index), false)
	if s.method.Route != nil {
		r.findVariables(s.method.Route.Pattern, s.report(p.Index))
	}
	s.noteStruct(p.Index, r)
	s.structs = append(s.structs, r)
	s.pathRules = s.pathRules || r.hasPathRules()
	s.inputs = append(s.inputs, indexed[binderFunc]{p.Index, func(f *frame.Frame, dst reflect.Value) error {
		if dst.Kind() == reflect.Pointer {
			dst.Set(reflect.New(r.plan.Type))
		}
		shown := s.method.Route != nil && (s.method.Page || s.result >= 0)
		return r.bind(f, dst, false, shown)
	}})
}

// bind fills a struct, or what target points to, from all its sources, and only then
// validates it. loaded is as in [binder]. shown says that a page may show the struct
// again, so what the user typed must be kept.
func (r *boundStruct) bind(f *frame.Frame, target reflect.Value, loaded, shown bool) error {
	dst := reflect.Indirect(target)
	b := binder{Compiler: r.Compiler, frame: f, loaded: loaded}
	if shown {
		b.bound = f.Lazy().Bound()
	}
	from := len(f.FieldErrors)
	b.allocateEmbedded(r.plan, dst)
	for _, field := range r.others {
		r.bindOther(&b, field, field.ValueIn(dst))
	}
	if r.query != nil {
		query, err := input.Query(f)
		if err != nil {
			return err
		}
		r.query.bind(&b, query, dst)
	}
	if r.form != nil {
		form, err := formFor(f, r.fileSizes)
		if err != nil {
			return err
		}
		r.form.bind(&b, form, dst)
	}
	if b.fatal != nil {
		return b.fatal
	}
	var err error
	switch {
	case r.rules == nil:
	case r.hasParts:
		err = r.checkWithParts(f, dst, from, b.unset)
	default:
		f.FieldErrors, err = r.rules.CheckFor(f, dst, f.FieldErrors, from, b.unset...)
	}
	if len(f.FieldErrors) > from {
		r.sortErrors(&b, f.FieldErrors[from:])
	}
	if shown {
		r.remember(&b, target)
	}
	return err
}

// sortErrors puts errors in the order of the struct's fields, and gives nested ones
// the names that the client used.
func (r *boundStruct) sortErrors(b *binder, errs []web.FieldError) {
	position := func(e web.FieldError) int {
		if i := r.fieldHolding(e.In, e.Field); i >= 0 {
			return i
		}
		return len(r.plan.Fields)
	}
	slices.SortStableFunc(errs, func(a, b web.FieldError) int { return position(a) - position(b) })
	for i, e := range errs {
		errs[i].Field = b.sentAs.Of(e.Field)
		if b.bound != nil {
			noteError(b.bound, errs[i], e.Field)
		}
	}
}

// fieldHolding returns the position of the field that name is or lies within, or -1.
// An empty in matches any source.
func (r *boundStruct) fieldHolding(in, name string) int {
	return slices.IndexFunc(r.plan.Fields, func(f *binding.Field) bool {
		return (in == "" || in == f.In) && binding.PathWithin(name, f.Name)
	})
}

func (r *boundStruct) hasPathRules() bool {
	return r.rules != nil && slices.ContainsFunc(r.others, func(f *binding.Field) bool { return f.In == inPath })
}

// loadedPlan is the plan of Exchange.Bind for one type, or the reason why there is
// none.
type loadedPlan struct {
	*boundStruct
	// fill is the bind method of the struct's plan, whichever tags it has.
	fill func(f *frame.Frame, target reflect.Value, loaded, shown bool) error
	err  error
	// warnings are logged by the first Bind.
	warnings []error
	warned   sync.Once
}

// Bind binds the request over the struct that dst points to. The type appears in no
// method's signature, so start-up cannot check it, and its mistakes are returned here.
func (c *Compiler) Bind(f *frame.Frame, dst any) (*web.BindingResult, error) {
	t := reflect.TypeOf(dst)
	if reflectx.IsNil(dst) || t.Kind() != reflect.Pointer {
		return nil, fmt.Errorf("mvc: Bind got %s; pass a pointer to a struct that is loaded", reflectx.TypeName(t))
	}
	l := c.loadedPlanOf(t)
	if l.err != nil {
		return nil, l.err
	}
	l.warned.Do(func() {
		for _, warning := range l.warnings {
			f.App.Log().Warn("mvc: "+warning.Error(), "app", f.App.Name)
		}
	})
	outer := takeFieldErrors(f) // those of a binding that is still in progress
	err := l.fill(f, reflect.ValueOf(dst), true, true)
	errs := takeFieldErrors(f)
	translate.FieldErrors(f, errs)
	f.FieldErrors = outer
	switch {
	case err != nil:
		return nil, err
	case !c.pathIsValid(errs, l.hasPathRules()):
		return nil, &web.BindError{Errors: errs}
	default:
		return newBindingResult(f, errs, bindingTargets{structs: []*boundStruct{l.boundStruct}}), nil
	}
}

// loadedPlanOf returns the plan for t, a pointer.
func (c *Compiler) loadedPlanOf(t reflect.Type) *loadedPlan {
	return c.loadedPlans.Get(t, c.compileLoaded)
}

func (c *Compiler) compileLoaded(t reflect.Type) *loadedPlan {
	var mistakes diag.List
	report := mistakes.At(diag.Site{Name: "Bind(" + reflectx.TypeName(t) + ")"})
	if t.Elem().Kind() == reflect.Struct && !hasSourceTags(t) && c.decoder.hasTags(t) {
		r := c.schemaStructOf(t.Elem(), report, true)
		return &loadedPlan{boundStruct: r.boundStruct, fill: r.bind, err: mistakes.Err(), warnings: mistakes.Warnings()}
	}
	if t.Elem().Kind() != reflect.Struct || !hasSourceTags(t) {
		report.Addf("nothing in it can be filled; pass a pointer to a struct whose fields have tags such as form")
		return &loadedPlan{err: mistakes.Err()}
	}
	r := c.boundStructOf(t.Elem(), nil, report, true)
	return &loadedPlan{boundStruct: r, fill: r.bind, err: mistakes.Err(), warnings: mistakes.Warnings()}
}
