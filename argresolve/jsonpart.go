package argresolve

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/codec/lossy"
	"github.com/mvc/mvc/internal/component/handlerrules"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// A JSON part of a multipart form becomes leaves, as any JSON in place of nested keys does
// (nestedjson.go). A struct with form tags is filled from them. One without has a plan of
// PartKind: its leaf keeps the whole text, which the reader of JSON bodies then reads.

// mayBePart reports whether t, which has no source tags, is a struct that is meant to be
// sent as JSON. For the others, explainUnconvertible knows a likelier fix.
func (b *planner) mayBePart(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || t == fileType.Elem() || declared.NullableOf(t) != nil {
		return false
	}
	if b.isDeclaredScalar(reflect.PointerTo(t)) || b.strayTag(t) != "" || !b.takesMultipart() {
		return false
	}
	return readsOwnJSON(t) || slices.ContainsFunc(reflect.VisibleFields(t), reflect.StructField.IsExported)
}

func readsOwnJSON(t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]())
}

// takesMultipart reports whether a multipart form can reach the route.
func (b *planner) takesMultipart() bool {
	if b.route == nil {
		return true
	}
	consumed := b.route.Conditions.Consumes.Types
	isMultipart := func(media mediatype.Type) bool { return media.Includes(mediatype.FormData) }
	return !b.route.ReadsOnly() && (len(consumed) == 0 || slices.ContainsFunc(consumed, isMultipart))
}

// partOf returns the plan of a struct that is read as a body. outer is as for planOf.
func (b *planner) partOf(t reflect.Type, outer []reflect.Type) (*binding.Plan, error) {
	options := (&body{Compiler: b.Compiler}).readOptions(b.route)
	isCollection := func(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Map }
	if b.nested || slices.ContainsFunc(outer, isCollection) {
		// A reader does not report what it used, so each of many rows gets a share of the fixed allowance.
		options.MaxBindBytes = max(1, options.MaxBindBytes/int64(b.limits.FormRows))
	}
	options.Strict = false
	read, err := b.JSON.Reader(t, options)
	if err != nil {
		return nil, fmt.Errorf("%s has no form tags, so it is read from a JSON part: %w", reflectx.TypeName(t), err)
	}
	options.Strict = true
	readStrictly, err := b.JSON.Reader(t, options)
	return &binding.Plan{Kind: binding.PartKind, Type: t, Part: &binding.Part{Read: read, ReadStrictly: readStrictly}}, err
}

// notePart completes the plan of f, a field of owner, if it holds structs that are read as bodies.
func (b *planner) notePart(owner reflect.Type, f *binding.Field, report diag.Reporter) {
	p := f.Plan.Innermost()
	if p.Kind != binding.PartKind {
		return
	}
	b.parts = append(b.parts, declaredField{owner, f.Declared.Name})
	// With its defaults, a missing struct would not be zero, and so would pass for one that was sent.
	p.Part.DefaultsIfAbsent = !readsOwnJSON(p.Type) && !b.validator.Outline(owner, f.Declared).Has("required")
	if !b.JSON.IsCustom() {
		lossy.JSON.With(b.types).WarnOfReading(p.Type, b.route != nil && b.route.Strict, report)
	}
	w := bodyTagWalk{Compiler: b.Compiler, report: report, seen: map[reflect.Type]bool{}, checkSource: checkPartSource}
	w.walk(p.Type, handlerrules.Surroundings{InBody: true, Checked: b.around.Checked})
}

// checkPartSource refuses a source tag inside a JSON part, unless the field has a name in bodies too.
func checkPartSource(ft fieldTags, report diag.Reporter) {
	if ft.in != "" && ft.in != inForm && !hasBodyName(ft) {
		report.Addf("it has a %s tag, but the fields of a JSON part come only from that part; move it to the outer struct", ft.in)
	}
}

// leavesOfPart returns the leaves of raw, the value of l in a multipart form. It reports
// false unless that is a part whose type is JSON.
func (k *keyedFields) leavesOfPart(b *binder, l leaf, raw string) ([]leaf, bool) {
	part, ok := input.JSONPartOf(b.frame, raw)
	if !ok {
		return nil, false
	}
	tally := b.tally()
	text, err := part.Text(b.frame, tally.partBytes)
	if errors.Is(err, input.ErrNotText) {
		l.parseErr = malformedPart
		return []leaf{l}, true
	}
	if err != nil {
		b.fatal = err
		return nil, true
	}
	tally.partBytes += int64(len(text))
	if !strings.Contains(raw, urlencoded.OrText) { // the form's text does not have it
		b.input += len(text)
	}
	text = strings.Trim(text, " \t\r\n")
	if text == "" {
		return nil, true // a blank counts as absent
	}
	return k.leavesOfJSON(b, l, text, true), true
}

// storePart reads the one JSON text among values into dst. The core of p is of PartKind.
func (b *binder) storePart(p *binding.Plan, name string, values []string, dst reflect.Value) {
	if len(values) > 1 {
		b.reject(inForm, name, sentTwice.asConversionError())
		return
	}
	core := p.Core()
	if !b.spend(binding.HeapSize(binding.SizeOf(core.Type))) {
		return
	}
	read := core.Part.Read
	if endpoint := b.frame.Endpoint(); endpoint != nil && endpoint.Strict {
		read = core.Part.ReadStrictly
	}
	value := reflect.New(core.Type) // not dst, which may be pooled
	if err := reflectx.ErrorOrNil(read([]byte(values[0]), value.Interface())); err != nil {
		b.rejectPart(name, err)
	}
	enterCore(p, dst).Set(value.Elem())
}

// rejectPart reports the error of reading the part of the given name.
func (b *binder) rejectPart(name string, err error) {
	invalid, ok := errors.AsType[*web.BindError](err)
	if !ok || len(invalid.Errors) == 0 {
		b.reject(inForm, name, &conversionError{"cannot be read as JSON", err})
		return
	}
	for _, e := range invalid.Errors {
		e.In = inForm
		e.Field = binding.ClipName(binding.JoinPath(name, e.Field))
		reject(b.frame, e)
	}
}

// applyPartDefaults gives its defaults to a struct whose part was not sent.
func (*binder) applyPartDefaults(p *binding.Plan, dst reflect.Value) {
	if !p.Part.DefaultsIfAbsent {
		return
	}
	value := reflect.New(p.Type) // not dst, which may be pooled
	if reflectx.ErrorOrNil(p.Part.Read([]byte("{}"), value.Interface())) == nil {
		dst.Set(value.Elem())
	}
}

// namingWith returns the validator's naming for a bound struct, of which the given fields
// hold JSON parts. To the validator, their source is the body, and so all that is inside
// them has its JSON name.
func (c *Compiler) namingWith(parts []declaredField) validate.Naming {
	return func(owner reflect.Type, field reflect.StructField, in string) (name, source string, bound bool) {
		if in == inBody {
			return c.jsonName(owner, field, in)
		}
		name, source, bound = nameOf(owner, field, in)
		if source == inForm && slices.Contains(parts, declaredField{owner, field.Name}) {
			source = inBody
		}
		return name, source, bound
	}
}

// checkWithParts validates a struct that has JSON parts. The errors in them have the source
// that namingWith gives while the validator runs, and then the one that the client knows.
func (r *boundStruct) checkWithParts(f *frame.Frame, v reflect.Value, from int, unset []validate.Unset) (err error) {
	for i := from; i < len(f.FieldErrors); i++ {
		if e := &f.FieldErrors[i]; e.In == inForm && r.form.leadsToPart(e.Field) {
			e.In = inBody
		}
	}
	f.FieldErrors, err = r.rules.CheckFor(f, v, f.FieldErrors, from, unset...)
	for i := from; i < len(f.FieldErrors); i++ {
		if e := &f.FieldErrors[i]; e.In == inBody {
			e.In = inForm
		}
	}
	return err
}

// leadsToPart reports whether name is that of a field which holds JSON parts, or lies inside one.
func (k *keyedFields) leadsToPart(name string) bool {
	p := &k.Plan
	for rest := name; rest != "" && p.Innermost().Kind == binding.StructKind; {
		token, after, _ := nextToken(rest, rest == name)
		rest = after
		if p.Kind != binding.StructKind {
			p = p.Elem.Core()
		} else if i := p.FieldIndex(token); i >= 0 {
			p = p.Fields[i].Plan.Core()
		} else {
			return false
		}
	}
	return p.Innermost().Kind == binding.PartKind
}
