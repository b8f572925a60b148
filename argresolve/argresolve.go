package argresolve

import (
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// Compiler compiles the parameters of one application's methods.
type Compiler struct {
	// Converters read bodies. They are set after New, since the built-in ones are
	// themselves made with [Compiler.Default]. JSON is the built-in one for JSON.
	Converters []*plan.Converter
	JSON       *jsoncodec.Converter

	limits        plan.Limits
	types         *declared.Types
	resolvers     []web.ArgumentResolver
	conversions   map[reflect.Type]*component.Conversion
	validator     *validate.Engine
	decoder       *schemaDecoder
	carriesStatus func(error) bool
	zoned         bool                        // a locale resolver may give requests a time zone
	hasScoped     bool                        // the application has a mvc.Scoped
	loadedPlans   reflectx.Cache[*loadedPlan] // for Exchange.Bind and the template function field
	valueRules    reflectx.Cache[*valueRules] // for Exchange.Validate
}

// New returns a Compiler with the users' resolvers, and the conversions and rules
// among the components, whose settings it checks by those rules. carriesStatus reports whether an error has an HTTP status of
// its own; such an error from a conversion becomes the response, in place of a field
// error.
func New(
	settings *plan.Settings, resolvers []web.ArgumentResolver, components []*component.Component, carriesStatus func(error) bool,
) *Compiler {
	c := &Compiler{
		limits: settings.Limits, types: settings.Types, resolvers: resolvers, carriesStatus: carriesStatus,
		conversions: map[reflect.Type]*component.Conversion{}, validator: validate.New(), decoder: newSchemaDecoder(components),
		zoned: len(component.All[web.LocaleResolver](components)) > 0,
	}
	c.validator.Types = c.types
	c.validator.Converts = func(t reflect.Type) bool { return c.conversions[t] != nil }
	if own := component.Library[*validator.Validate](components, "*validator.Validate"); own != nil {
		own.Report.Check(c.validator.Adopt(own.Value.(*validator.Validate)))
	}
	for _, each := range components {
		switch v := each.Value.(type) {
		case *component.Conversion:
			c.conversions[v.Serves] = v
		case *scoped:
			c.hasScoped = true
			checkScoped(each, components)
		case *component.Rule:
			if err := c.validator.Add(v.Rule); err != nil {
				// The report names the rule already, so the error's own prefix is dropped.
				each.Report.Addf("%s", strings.TrimPrefix(err.Error(), fmt.Sprintf("rule %q: ", v.Name)))
			}
		}
	}
	for _, each := range components {
		c.checkSettings(each)
	}
	return c
}

// Rules returns the engine that checks the application's validate tags.
func (c *Compiler) Rules() *validate.Engine { return c.validator }

// Arguments is the compiled parameters of a method.
type Arguments struct {
	Fill        call.Fill
	TakesWriter bool
	// TakesBody and NeedsBody say whether it has a mvc.Body or a mvc.MergePatch, and whether that is required.
	TakesBody, NeedsBody bool
}

// customFunc sets one argument by user code.
type customFunc func(f *frame.Frame, dst reflect.Value) error

// objectFunc sets one argument, to which dst points, from the request's own state.
type objectFunc func(f *frame.Frame, dst any) error

// binderFunc binds one argument from what the client sent, and adds its field errors to f.
type binderFunc func(f *frame.Frame, dst reflect.Value) error

// indexed pairs a function with the index of the parameter that it fills.
type indexed[T any] struct {
	index int
	run   T
}

// argsPlan says how each parameter of one method is filled. A request runs custom,
// then inputs, then objects, then scoped.
type argsPlan struct {
	*Compiler
	method *plan.Method
	Arguments

	custom    []indexed[customFunc]
	scoped    []indexed[customFunc]
	objects   []indexed[objectFunc]
	inputs    []indexed[binderFunc]
	structs   []*boundStruct
	schemas   []*schemaStruct
	scalars   []int          // parameters that take path variables
	body      int            // the index of the mvc.Body or mvc.MergePatch, or -1
	result    int            // the index of the *mvc.BindingResult, or -1
	advised   bool           // request body advice sees the value that was read
	pathRules bool           // some path value may have validation rules
	refused   bool           // some parameter is unsupported, which may cause further mistakes
	strict    frame.Step     // rejects unknown keys; nil unless the route or the user's *schema.Decoder asks for that
	targets   bindingTargets // for the BindingResult
}

// Compile plans m's parameters. hooks returns its request body advice, and is
// called only if it takes a body.
func (c *Compiler) Compile(m *plan.Method, hooks func() frame.BodyHooks) Arguments {
	s := &argsPlan{Compiler: c.withSplitBudget(m.Type()), method: m, body: -1, result: -1}
	t := m.Type()
	if t.IsVariadic() {
		m.Report.Check(handlerrules.Variadic(reflectx.TypeName(t.In(t.NumIn() - 1).Elem())))
		return Arguments{}
	}
	m.Arguments = make([]plan.Argument, t.NumIn()-1)
	for i := range t.NumIn() - 1 {
		s.add(web.Parameter{Method: m.Public, Index: i, Type: t.In(i + 1)}, hooks)
	}
	s.addPathVariables()
	reflectx.Sort(s.inputs, func(a, b indexed[binderFunc]) int { return a.index - b.index })
	s.checkTogether()
	s.warnOfForeignPaths()
	if m.Route != nil && (m.Route.Strict || (len(s.schemas) > 0 && s.decoder.refusesUnknown)) {
		s.strict = s.strictKeys()
	}
	structs := slices.Clip(s.structs)
	for _, r := range s.schemas {
		structs = append(structs, r.boundStruct)
	}
	s.targets = bindingTargets{structs: structs, hasBody: s.body >= 0}
	s.limitFiles()
	s.Fill = s.fill
	return s.Arguments
}

func (s *argsPlan) report(index int) diag.Reporter {
	return s.method.Report.In("parameter %d (%s)", index+1, reflectx.TypeName(s.method.Type().In(index+1)))
}

// add gives a parameter to the first resolver that supports it.
func (s *argsPlan) add(p web.Parameter, hooks func() frame.BodyHooks) {
	if s.method.Route == nil && p.Index == s.method.Caught {
		s.objects = append(s.objects, indexed[objectFunc]{p.Index, caught})
		s.note(p.Index, plan.FromError)
		return
	}
	if i := slices.IndexFunc(s.resolvers, func(r web.ArgumentResolver) bool { return r.SupportsParameter(p) }); i >= 0 {
		resolve := indexed[customFunc]{p.Index, custom(s.resolvers[i], p)}
		if _, isScoped := s.resolvers[i].(*scoped); isScoped {
			s.scoped = append(s.scoped, resolve)
		} else {
			s.custom = append(s.custom, resolve)
		}
		s.note(p.Index, plan.FromResolver).Resolver = s.resolvers[i]
		return
	}
	if object, ok := requestObjects[p.Type]; ok {
		s.objects = append(s.objects, indexed[objectFunc]{p.Index, object})
		s.note(p.Index, plan.FromRequest)
		s.TakesWriter = s.TakesWriter || p.Type == writerType
		return
	}
	switch {
	case p.Type == bindingResultType:
		if s.result >= 0 {
			s.report(p.Index).Addf("parameter %d takes the field errors already; keep one", s.result+1)
		}
		s.result = p.Index
		s.note(p.Index, plan.FromBinding)
	case reflectx.IsGeneric(p.Type, "Body"):
		s.addBody(p, hooks)
	case isMergePatch(p.Type):
		s.addMergePatch(p, hooks)
	case !s.isDeclaredScalar(p.Type) && hasSourceTags(p.Type):
		s.addStruct(p)
	case s.takesVariable(p.Type):
		s.scalars = append(s.scalars, p.Index)
	case s.decoder.hasTags(p.Type):
		s.addSchemaStruct(p)
	default:
		s.refused = true
		s.report(p.Index).Addf("%s", s.explainUnsupported(p.Type))
	}
}

// checkTogether reports the mistakes that lie in a combination of parameters.
func (s *argsPlan) checkTogether() {
	if s.result >= 0 && s.body < 0 && len(s.structs)+len(s.schemas) == 0 && !s.refused {
		s.report(s.result).Addf("the method binds nothing that could have field errors; take a tagged struct or a mvc.Body too, or remove it")
	}
	if s.body >= 0 {
		s.checkBodyTags()
	}
	route := s.method.Route
	if s.body >= 0 && route != nil && !route.ReadsOnly() && s.takesForm() {
		s.report(s.body).Addf("the form fields of another parameter read the body too; keep one of the two, or tag those fields query")
	}
}

// takesForm reports whether some parameter has a field with a form tag.
func (s *argsPlan) takesForm() bool {
	return slices.ContainsFunc(s.structs, func(r *boundStruct) bool { return r.form != nil })
}

// fill sets all the arguments for one request.
func (s *argsPlan) fill(f *frame.Frame, args *call.Arguments) error {
	for _, arg := range s.custom {
		if err := arg.run(f, args.Values[arg.index]); err != nil {
			return err
		}
	}
	if len(s.inputs) > 0 || s.strict != nil {
		if err := s.bind(f, args.Values); err != nil {
			return err
		}
	}
	if len(s.objects) > 0 {
		if err := s.fillObjects(f, args); err != nil {
			return err
		}
	}
	if len(s.scoped) > 0 {
		if err := s.openScoped(f, args); err != nil {
			return err
		}
	}
	if f.Verbose {
		f.Log(frame.LevelTrace, "calling", slog.String("method", s.method.Public.Name()+reflectx.Signature(s.method.Type(), 1)))
	}
	return nil
}

// fillObjects sets the arguments that are objects of the request itself.
func (s *argsPlan) fillObjects(f *frame.Frame, args *call.Arguments) error {
	for _, arg := range s.objects {
		if err := arg.run(f, args.Pointers[arg.index]); err != nil {
			return err
		}
	}
	return nil
}

// bind binds and validates all that the client sent. The field errors go to the
// method's BindingResult if it takes one, and are otherwise returned.
func (s *argsPlan) bind(f *frame.Frame, args []reflect.Value) error {
	f.FieldErrors = nil
	for _, arg := range s.inputs {
		if err := arg.run(f, args[arg.index]); err != nil {
			return err
		}
	}
	if s.strict != nil {
		if err := s.strict(f); err != nil {
			return err
		}
	}
	if f.FieldErrors == nil && s.result < 0 {
		return nil
	}
	errs := takeFieldErrors(f)
	translate.FieldErrors(f, errs)
	switch {
	case s.result >= 0 && s.pathIsValid(errs, s.pathRules):
		args[s.result].Set(reflect.ValueOf(newBindingResult(f, errs, s.targets)))
	case len(errs) > 0:
		return &web.BindError{Errors: errs}
	}
	return nil
}

// Arg returns the value of the mvc.Arg or the mvc.Scoped for t.
func (c *Compiler) Arg(f *frame.Frame, t reflect.Type) (any, error) {
	for _, r := range c.resolvers {
		if origin, ok := component.OriginOf(r); ok && origin.Serves == t {
			return r.ResolveArgument(f.Exchange(), web.Parameter{Type: t})
		}
	}
	return nil, fmt.Errorf("mvc: ArgOf[%s]: no mvc.Arg gives that type; register one", reflectx.TypeName(t))
}
