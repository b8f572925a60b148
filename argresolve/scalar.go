package argresolve

import (
	"reflect"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/preference"
)

func (c *Compiler) isScalar(t reflect.Type) bool { return c.scalarFor(t) != nil }

// scalarFor returns the conversion to t, or nil if t is not a scalar. A user's
// mvc.Convert comes before the built-in table.
func (c *Compiler) scalarFor(t reflect.Type) *scalar.Type {
	switch conversion := c.conversions[t]; {
	case conversion != nil:
		converted := &scalar.Type{
			Parse:      func(_ scalar.Request, text string, dst reflect.Value) error { return conversion.Parse(text, dst) },
			Message:    scalar.NotValid,
			KeepsBlank: t == reflect.TypeFor[string](),
		}
		return converted.LimitedAs(t)
	case t == fileType:
		return uploadScalar
	case t.Kind() == reflect.Pointer && c.conversions[t.Elem()] != nil:
		return nil // an optional value of the converted type, even if t has UnmarshalText
	default:
		return scalar.For(t)
	}
}

// scalarPlan returns the plan of t as a scalar. Its Scalar is nil if t is none.
func (c *Compiler) scalarPlan(t reflect.Type) *binding.Plan {
	return &binding.Plan{Kind: binding.ScalarKind, Type: t, Scalar: c.scalarFor(t), Converted: c.conversions[t] != nil}
}

// scalarRequest offers a request to the conversions. Its frame is nil for a default.
type scalarRequest struct{ frame *frame.Frame }

func (r scalarRequest) TimeZone() *time.Location {
	if r.frame == nil {
		return time.UTC
	}
	return preference.TimeZone(r.frame)
}
