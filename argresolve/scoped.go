package argresolve

import (
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/call"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// scoped is the resolver of a mvc.Scoped. It opens the value, and leaves it to the frame
// to commit and to close.
type scoped struct {
	component.Origin
	open func(*web.Exchange) (any, *frame.Unit, error)
}

// opened is a request's value of a mvc.Scoped.
type opened struct {
	value any
	unit  *frame.Unit
}

// Scoped is wiring for package mvc. It returns the resolver of a mvc.Scoped[T] that was
// passed at site. commit and closeValue may be nil.
func Scoped[T any](
	open func(*web.Exchange) (T, error), commit func(*web.Exchange, T) error, closeValue func(*web.Exchange, T), site diag.Site,
) web.ArgumentResolver {
	r := &scoped{Origin: component.Origin{Site: site, Serves: reflect.TypeFor[T]()}}
	r.open = func(x *web.Exchange) (any, *frame.Unit, error) {
		value, err := open(x)
		if reflectx.ErrorOrNil(err) != nil {
			return nil, nil, err
		}
		unit := &frame.Unit{Name: site.Name}
		if commit != nil {
			unit.Commit = func(*frame.Frame) error { return reflectx.ErrorOrNil(commit(x, value)) }
		}
		if closeValue != nil {
			unit.Close = func() { closeValue(x, value) }
		}
		return value, unit, nil
	}
	return r
}

func (r *scoped) SupportsParameter(p web.Parameter) bool { return p.Type == r.Serves }

// ResolveArgument returns the request's value, which it opens on the first call. After
// Commit, ArgOf fails. But an exception handler's parameter still gets the value, or the
// handler could not be called for the error of Commit.
func (r *scoped) ResolveArgument(x *web.Exchange, p web.Parameter) (any, error) {
	f, isParameter := frame.Of(x), p.Method != nil
	if err := f.Work().CheckUnit(nil, isParameter); err != nil {
		return nil, r.unavailable(err)
	}
	result, err := f.Compute(r, func() (any, error) {
		value, unit, err := r.open(x)
		if err != nil {
			return nil, err
		}
		f.Work().AddUnit(unit)
		return opened{value, unit}, nil
	})
	if err == frame.ErrUnresolved { //nolint:errorlint // it is never wrapped
		return nil, fmt.Errorf("mvc: the Open of %s asks for its own value, or has panicked", r.Site)
	}
	if err != nil {
		return nil, err
	}
	own := result.(opened)
	if err := f.Work().CheckUnit(own.unit, isParameter); err != nil {
		return nil, r.unavailable(err)
	}
	return own.value, nil
}

func (r *scoped) unavailable(reason error) error {
	return fmt.Errorf("mvc: %s cannot give its value: %w", r.Site.Name, reason)
}

// openScoped fills the parameters that a mvc.Scoped gives.
func (s *argsPlan) openScoped(f *frame.Frame, args *call.Arguments) error {
	f.Exchange() // which may replace the request
	before := f.R
	for _, arg := range s.scoped {
		if err := arg.run(f, args.Values[arg.index]); err != nil {
			return err
		}
	}
	if f.R != before { // Open has called SetContext, which the method must see
		return s.fillObjects(f, args)
	}
	return nil
}

// HasScoped reports whether the application has a mvc.Scoped.
func (c *Compiler) HasScoped() bool { return c.hasScoped }

// checkScoped reports each other constructor, such as mvc.Arg, that gives the type of the mvc.Scoped own.
func checkScoped(own *component.Component, components []*component.Component) {
	serves := own.Value.(*scoped).Serves
	for _, other := range components {
		_, isResolver := other.Value.(web.ArgumentResolver)
		_, isScoped := other.Value.(*scoped)
		if origin, _ := component.OriginOf(other.Value); isResolver && !isScoped && origin.Serves == serves {
			own.Report.Addf("%s gives that type too; keep one, or give one of them a type of its own", other.Site)
		}
	}
}
