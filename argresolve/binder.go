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

// given is what a request has for one field.
type given struct {
	values []string
	marked bool // by a marker, _name
	flaw   flaw
}

// flaw is why a key or its value cannot be read. It is a number because a
// message here would reach the heap, and the compiler would move values with it.
type flaw uint8

const (
	sound flaw = iota
	notEncoded
	inManySegments
	notNested
	notAnIndex
	mixedIndices
)

func (f flaw) misfit() *misfit {
	return &misfit{message: [...]string{
		notEncoded:     "must be percent-encoded text in UTF-8, or in the declared charset",
		inManySegments: "must be given in one segment only",
		notNested:      "must be sent as nested keys, such as name.field or name[0].field",
		notAnIndex:     "must have a whole number, 0 or more, as its index",
		mixedIndices:   "must be sent either with indices or without",
	}[f]}
}

// set fills dst, of the flat shape s, and reports whether the request had
// anything to say about it.
func (b *binder) set(f *field, s *shape, name string, g given, dst reflect.Value) bool {
	switch {
	case g.flaw != sound:
		b.reject(f.in, name, g.flaw.misfit())
	case len(g.values) > 0 && !f.blank(s, g.values):
		if bad := b.store(f, s, g.values, dst); bad != nil {
			b.reject(f.in, name, bad)
		}
	case g.marked:
		reset(s, dst)
	default:
		return false
	}
	return true
}

// setField is set for a struct's field, which has a default.
func (b *binder) setField(f *field, name string, g given, dst reflect.Value) {
	if !b.set(f, f.shape, name, g, dst) {
		b.absent(f, name, dst)
	}
}

// absent applies the defaults of a field that the request lacks.
func (b *binder) absent(f *field, name string, dst reflect.Value) {
	switch {
	case b.loaded:
	case f.fallback != nil:
		b.set(f, f.shape, name, given{values: f.fallback}, dst)
	case f.shape.kind == structShape:
		b.prepare(f.shape, dst)
		for _, inner := range f.shape.fields {
			b.absent(inner, name, dst.FieldByIndex(inner.index))
		}
	}
}

func (b *binder) reject(in, name string, bad *misfit) {
	if bad.cause != nil && bad.cause != scalar.ErrSyntax && b.fatal == nil && b.carriesStatus(bad.cause) { //nolint:errorlint // never wrapped
		b.fatal = bad.cause
	}
	reject(b.frame, web.FieldError{In: in, Field: binding.ClipName(name), Code: "type", Message: bad.message})
}

// prepare makes the embedded pointers of a struct, so that all its fields can be reached.
func (b *binder) prepare(s *shape, dst reflect.Value) {
	for _, index := range s.embedded {
		if p := dst.FieldByIndex(index); p.IsNil() {
			b.spend(binding.SizeOf(p.Type().Elem()))
			p.Set(reflect.New(p.Type().Elem()))
		}
	}
}
