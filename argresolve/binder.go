package argresolve

import (
	"reflect"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// binder fills one struct from one request.
type binder struct {
	*Compiler
	frame *frame.Frame // nil for the default of a field in a body
	// loaded is set by Exchange.Bind. Absent fields then keep their values, and get no
	// defaults.
	loaded bool
	// inDefault is set while a default is stored, whose text is the same in every language.
	inDefault bool
	// bound collects what the user typed, for the template function field. It is nil
	// unless a page may show the struct again.
	bound *formstate.Bound
	// fatal ends the binding, and is returned in place of the field errors: an exceeded
	// limit, or an error with a status of its own.
	fatal error
	// sentAs has the names that the client used for nested values.
	sentAs formstate.SentNames
	// unset are the fields that a session would have filled as a whole, and has not.
	unset []validate.Unset
	// input is the length of the query and the form, which raises the memory budget.
	input int
	// json counts what was sent as JSON in place of nested keys. It is nil until then.
	json *jsonTally
}

// sentValues is what a request has for one field.
type sentValues struct {
	values   []string
	marked   bool // the marker _name was sent
	parseErr parseError
}

// parseError is why a key or its value cannot be read. It is a number and not a
// message: the message would be stored in a field error, and escape analysis would
// then move the values beside it in sentValues to the heap too.
type parseError uint8

const (
	noParseError parseError = iota
	notEncoded
	inManySegments
	notNested
	notAnIndex
	mixedIndices
	notJSON
	notOneValue
	notList
	notObject
	notPart
	malformedPart
	sentTwice
)

func (f parseError) asConversionError() *conversionError {
	return &conversionError{message: [...]string{
		notEncoded:     "must be percent-encoded text in UTF-8, or in the declared charset",
		inManySegments: "must be given in one segment only",
		notNested:      "must be sent as nested keys, such as name.field or name[0].field",
		notAnIndex:     "must have a whole number, 0 or more, as its index",
		mixedIndices:   "must be sent either with indices or without",
		notJSON:        "must be valid JSON, or be sent as nested keys",
		notOneValue:    "must be one value, not a list or an object",
		notList:        "must be a list",
		notObject:      "must be an object",
		notPart:        "must be a part of a multipart form, with the Content-Type application/json",
		malformedPart:  "must be valid JSON, in UTF-8 or in the declared charset",
		sentTwice:      "must be sent once",
	}[f]}
}

// set fills dst, whose plan is flat. It reports whether the request had a value, a
// marker or a parse error for it.
func (b *binder) set(f *binding.Field, p *binding.Plan, name string, sent sentValues, dst reflect.Value) bool {
	failure, wasSent := b.trySet(f, p, sent, dst)
	if failure != nil {
		b.reject(f.In, name, failure)
	}
	return wasSent
}

// trySet is set for a caller that makes the value's name only for a failure.
func (b *binder) trySet(f *binding.Field, p *binding.Plan, sent sentValues, dst reflect.Value) (_ *conversionError, wasSent bool) {
	switch {
	case sent.parseErr != noParseError:
		return sent.parseErr.asConversionError(), true
	case len(sent.values) > 0 && !f.IsBlank(p, sent.values):
		return b.store(f, p, sent.values, dst), true
	case sent.marked:
		reset(p, dst)
	}
	return nil, sent.marked
}

// setField is set for a whole field, which gets its default if the request has nothing
// for it.
func (b *binder) setField(f *binding.Field, name string, sent sentValues, dst reflect.Value) {
	if !b.set(f, f.Plan, name, sent, dst) {
		b.absent(f, name, dst)
	}
}

// absent applies the defaults of a field that the request lacks.
func (b *binder) absent(f *binding.Field, name string, dst reflect.Value) {
	switch {
	case b.loaded:
	case f.Default != nil:
		b.inDefault = true
		b.set(f, f.Plan, name, sentValues{values: f.Default}, dst)
		b.inDefault = false
	case f.Plan.Kind == binding.PartKind:
		b.applyPartDefaults(f.Plan, dst)
	case f.Plan.Kind == binding.StructKind:
		b.allocateEmbedded(f.Plan, dst)
		for _, inner := range f.Plan.Fields {
			b.absent(inner, name, dst.FieldByIndex(inner.Index))
		}
	}
}

// absentAt is absent for a nested field.
func (b *binder) absentAt(f *binding.Field, at binding.Path, dst reflect.Value) {
	if f.Default != nil || f.Plan.Kind == binding.PartKind || f.Plan.Kind == binding.StructKind {
		b.absent(f, at.String(), dst)
	}
}

// reject adds the field error of a failed conversion, or those that user code has passed
// to mvc.Invalid. Any other error of user code that has a status ends the binding too.
func (b *binder) reject(in, name string, failure *conversionError) {
	if errs := invalidErrors(failure.cause, in, name); errs != nil {
		for _, e := range errs {
			reject(b.frame, e)
		}
		return
	}
	if refusal, ok := failure.cause.(scalar.Refusal); ok { //nolint:errorlint // never wrapped
		failure = &conversionError{message: string(refusal)}
	}
	fromUserCode := failure.cause != nil && failure.cause != scalar.ErrSyntax //nolint:errorlint // never wrapped
	if fromUserCode && b.fatal == nil && b.carriesStatus(failure.cause) {
		b.fatal = failure.cause
	}
	reject(b.frame, web.FieldError{In: in, Field: binding.ClipName(name), Code: "type", Message: translate.ForVisitor(b.frame, failure.message)})
}

// invalidErrors returns the field errors of a mvc.Invalid, or nil. Text has nothing inside
// it, so all are those of the field itself, whatever name the user's code gave them.
func invalidErrors(cause error, in, name string) []web.FieldError {
	errs := binding.InvalidErrors(cause, in, name)
	for i := range errs {
		errs[i].Field = binding.ClipName(name)
	}
	return errs
}

// allocateEmbedded allocates the nil embedded pointers of a struct, so that all its
// fields can be reached.
func (b *binder) allocateEmbedded(p *binding.Plan, dst reflect.Value) {
	for _, index := range p.Embedded {
		if pointer := dst.FieldByIndex(index); pointer.IsNil() {
			b.spend(binding.HeapSize(binding.SizeOf(pointer.Type().Elem())))
			pointer.Set(reflect.New(pointer.Type().Elem()))
		}
	}
}
