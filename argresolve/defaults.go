package argresolve

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
)

// readDefault reads the tags default and split of a field whose plan is known.
func (c *Compiler) readDefault(f *binding.Field, ft fieldTags) error {
	if ft.Has("split") && (f.Split == "" || !f.Plan.Flat() || f.Plan.Core().Kind != binding.ListKind) {
		return errors.New(`the split tag needs a separator and a slice of scalars; write split:"," on such a field`)
	}
	text, ok := ft.Lookup("default")
	switch {
	case !ok:
		return nil
	case f.In == inPath:
		return errors.New("a path variable is always there, so its default is never used; remove it")
	case !f.Plan.Flat():
		return fmt.Errorf("a default is text, which does not convert to %s; put the defaults on its fields", reflectx.TypeName(f.Plan.Type))
	}
	f.Default = []string{text}
	if f.IsBlank(f.Plan, f.Default) {
		return errors.New("the default is blank, which means absent; give it a value or remove it")
	}
	value := reflect.New(f.Plan.Type).Elem()
	switch failure := c.storeDefault(f, value); {
	case failure == nil && !c.isListed(f.Plan, value):
		item := f.Plan.Innermost()
		return fmt.Errorf("the default %q is not among the values of its mvc.Enum; write one of: %s", text, strings.Join(item.Options, ", "))
	case failure == nil:
		return nil
	case failure.cause == nil || errors.Is(failure.cause, scalar.ErrSyntax):
		return fmt.Errorf("the default %q does not convert; it %s", text, failure.message)
	default:
		return fmt.Errorf("the default %q does not convert (%w); write it as a client would", text, failure.cause)
	}
}

// isListed reports whether each value of an enum type in v, whose plan is flat, is one of the enum's.
func (c *Compiler) isListed(p *binding.Plan, v reflect.Value) bool {
	v = unwrap(p, v)
	p = p.Core()
	switch enum := c.types.Enum(reflectx.Pointee(p.Type)); {
	case !v.IsValid():
	case p.Kind == binding.ListKind:
		for i := range v.Len() {
			if !c.isListed(p.Elem, v.Index(i)) {
				return false
			}
		}
	case enum != nil:
		v = reflect.Indirect(v)
		return !v.IsValid() || enum.Has(v)
	case p.Held != nil:
		return c.isListed(p.Held, p.Nullable.Get(v))
	}
	return true
}

func (c *Compiler) storeDefault(f *binding.Field, dst reflect.Value) *conversionError {
	b := binder{Compiler: c, inDefault: true}
	return b.store(f, f.Plan, f.Default, dst)
}

// Default compiles the default tag of a field in a body, which means what it
// does in a query. It is a binding.DefaultParser.
func (c *Compiler) Default(sf reflect.StructField) (binding.DefaultSetter, error) {
	if _, ok := sf.Tag.Lookup("default"); !ok {
		return nil, nil
	}
	ft, _ := readTags(sf)
	layout, _ := declared.TimeLayoutOf(sf) // the reader of the body warns of a bad one
	p := &planner{Compiler: c, layout: layout}
	f := &binding.Field{In: inBody, Split: ft.Get("split")}
	var err error
	f.Plan, err = p.planOf(sf.Type, inBody, nil)
	if err != nil {
		return nil, fmt.Errorf("it has a default, but %w", err)
	}
	if err := c.readDefault(f, ft); err != nil {
		return nil, err
	}
	return func(dst reflect.Value) { c.storeDefault(f, dst) }, nil
}
