package argresolve

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/reflectx"
)

// readDefault reads the tags default and split of a field whose shape is known.
func (c *Compiler) readDefault(f *field, ft fieldTags) error {
	if ft.Has("split") && (f.split == "" || !f.shape.flat() || f.shape.core().kind != listShape) {
		return errors.New(`the split tag needs a separator and a slice of scalars; write split:"," on such a field`)
	}
	text, ok := ft.Lookup("default")
	switch {
	case !ok:
		return nil
	case f.in == inPathTag:
		return errors.New("a path variable is always there, so its default is never used; remove it")
	case !f.shape.flat():
		return fmt.Errorf("a default is text, which does not convert to %s; put the defaults on its fields", reflectx.TypeName(f.shape.typ))
	}
	f.fallback = []string{text}
	if f.blank(f.shape, f.fallback) {
		return errors.New("the default is blank, which means absent; give it a value or remove it")
	}
	switch bad := c.storeDefault(f, reflect.New(f.shape.typ).Elem()); {
	case bad == nil:
		return nil
	case bad.cause == nil || errors.Is(bad.cause, scalar.ErrSyntax):
		return fmt.Errorf("the default %q does not convert; it %s", text, bad.message)
	default:
		return fmt.Errorf("the default %q does not convert (%w); write it as a client would", text, bad.cause)
	}
}

func (c *Compiler) storeDefault(f *field, dst reflect.Value) *misfit {
	b := binder{Compiler: c}
	return b.store(f, f.shape, f.fallback, dst)
}

// Default compiles the default tag of a field in a body, which means what it
// does in a query. It is a binding.DefaultParser.
func (c *Compiler) Default(sf reflect.StructField) (binding.DefaultSetter, error) {
	if _, ok := sf.Tag.Lookup("default"); !ok {
		return nil, nil
	}
	ft, _ := readTags(sf)
	f := &field{in: inBody, split: ft.Get("split")}
	var err error
	if f.shape, err = (&shaper{Compiler: c}).shapeOf(sf.Type, inBody, nil); err != nil {
		return nil, fmt.Errorf("it has a default, but %w", err)
	}
	if err := c.readDefault(f, ft); err != nil {
		return nil, err
	}
	return func(dst reflect.Value) { c.storeDefault(f, dst) }, nil
}
