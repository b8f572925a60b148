package argresolve

import (
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/web"
)

// binder fills one struct from one request.
type binder struct {
	*Compiler
	frame *frame.Frame // nil for the default of a field in a body
	// loaded leaves absent fields as they are, in place of their defaults.
	loaded bool
	// bound takes what is typed. It is nil unless a page may show the struct again.
	bound *frame.Bound
	// fatal is an error that is the answer by itself.
	fatal error
	// sentAs maps the names of nested values, with their rows counted from 0,
	// to what the client called them.
	sentAs map[string]string
	// input is the length of the text, which raises the limit of memory.
	input int
}

// sentValues is what a request has for one field.
type sentValues struct {
	values   []string
	marked   bool // by a marker, _name
	parseErr parseError
}

// parseError is why a key or its value cannot be read. It is a number because a
// message here would reach the heap, and the compiler would move values with it.
type parseError uint8

const (
	noParseError parseError = iota
	notEncoded
	inManySegments
	notNested
	notAnIndex
	mixedIndices
)

func (f parseError) asConversionError() *conversionError {
	return &conversionError{message: [...]string{
		notEncoded:     "must be percent-encoded text in UTF-8, or in the declared charset",
		inManySegments: "must be given in one segment only",
		notNested:      "must be sent as nested keys, such as name.field or name[0].field",
		notAnIndex:     "must have a whole number, 0 or more, as its index",
		mixedIndices:   "must be sent either with indices or without",
	}[f]}
}

// set fills dst, of the flat shape s, and reports whether the request had
// anything to say about it.
func (b *binder) set(f *binding.Field, s *binding.Plan, name string, g sentValues, dst reflect.Value) bool {
	switch {
	case g.parseErr != noParseError:
		b.reject(f.In, name, g.parseErr.asConversionError())
	case len(g.values) > 0 && !f.IsBlank(s, g.values):
		if failure := b.store(f, s, g.values, dst); failure != nil {
			b.reject(f.In, name, failure)
		}
	case g.marked:
		reset(s, dst)
	default:
		return false
	}
	return true
}

// setField is set for a struct's field, which has a default.
func (b *binder) setField(f *binding.Field, name string, g sentValues, dst reflect.Value) {
	if !b.set(f, f.Plan, name, g, dst) {
		b.absent(f, name, dst)
	}
}

// absent applies the defaults of a field that the request lacks.
func (b *binder) absent(f *binding.Field, name string, dst reflect.Value) {
	switch {
	case b.loaded:
	case f.Default != nil:
		b.set(f, f.Plan, name, sentValues{values: f.Default}, dst)
	case f.Plan.Kind == binding.StructKind:
		b.allocateEmbedded(f.Plan, dst)
		for _, inner := range f.Plan.Fields {
			b.absent(inner, name, dst.FieldByIndex(inner.Index))
		}
	}
}

func (b *binder) reject(in, name string, failure *conversionError) {
	if failure.cause != nil && failure.cause != scalar.ErrSyntax && b.fatal == nil && b.carriesStatus(failure.cause) { //nolint:errorlint // never wrapped
		b.fatal = failure.cause
	}
	reject(b.frame, web.FieldError{In: in, Field: binding.ClipName(name), Code: "type", Message: failure.message})
}

// allocateEmbedded makes the embedded pointers of a struct, so that all its fields can be reached.
func (b *binder) allocateEmbedded(s *binding.Plan, dst reflect.Value) {
	for _, index := range s.Embedded {
		if p := dst.FieldByIndex(index); p.IsNil() {
			b.spend(binding.SizeOf(p.Type().Elem()))
			p.Set(reflect.New(p.Type().Elem()))
		}
	}
}
