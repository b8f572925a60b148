package argresolve

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
)

// keyedFields are the fields of a bound struct that come from the query, or those that
// come from the form. They are held as the plan of a struct, so that follow can walk a
// nested key from it.
type keyedFields struct {
	binding.Plan
	// scalars enables bindScalars: there are at most fewFields fields, and each takes one
	// value that is not localized.
	scalars bool
}

// with adds a field to k, which may be nil.
func (k *keyedFields) with(f *binding.Field) *keyedFields {
	if k == nil {
		k = &keyedFields{binding.Plan{Kind: binding.StructKind}, true}
	}
	k.Fields = append(k.Fields, f)
	k.scalars = k.scalars && len(k.Fields) <= fewFields && f.Plan.Core().Kind == binding.ScalarKind && !f.Plan.Core().Localized
	return k
}

// flatSlot gathers what was sent for a flat field, still encoded.
type flatSlot struct {
	first  string
	sent   bool
	marked bool
	nested bool // it was filled from keys such as name[0]
}

// extraValue is a value of a list or a checkbox, after its first.
type extraValue struct {
	field int
	raw   string
}

// fewFields is how many slots, or values of a list, fit on the stack.
const fewFields = 16

// bind scans the text once. The values of flat fields, which are the most common, go
// straight to their slots. Nested keys are gathered as leaves, for bindNested.
func (k *keyedFields) bind(b *binder, text urlencoded.Text, dst reflect.Value) {
	b.input += len(text.Raw)
	if k.scalars && b.bound == nil {
		if done := k.bindScalars(b, &text, dst); done {
			return
		}
	}
	var few [fewFields]flatSlot
	slots := few[:]
	if len(k.Fields) > fewFields {
		slots = make([]flatSlot, len(k.Fields))
	}
	var nested leafList
	rest := make([]extraValue, 0, fewFields)
	for key, raw := range text.Pairs {
		i, marker := k.flatField(key)
		switch {
		case i < 0:
			if levelEnd(key) < len(key) || k.FieldIndex(strings.TrimPrefix(key, "_")) >= 0 {
				k.gather(b, text, &nested, key, raw)
			}
		case marker:
			slots[i].marked = true
		case !slots[i].sent:
			slots[i].first = raw
			slots[i].sent = true
		case k.Fields[i].Plan.Core().Kind == binding.ListKind || isCheckbox(k.Fields[i].Plan):
			if len(rest) == cap(rest) {
				rest = slices.Grow(rest, len(rest)) // append alone grows a long list by only a quarter
			}
			rest = append(rest, extraValue{i, raw})
		}
	}
	if len(nested.leaves) > 0 {
		filled := k.bindNested(b, nested.leaves, func(i int) bool { return slots[i].sent }, dst)
		for _, i := range filled {
			slots[i].nested = true
		}
	}
	nested.release()
	values := slices.Grow(make([]string, 0, fewFields), 1+len(rest))
	for i, f := range k.Fields {
		if s := &slots[i]; !s.nested {
			sent := sentValues{marked: s.marked}
			if s.sent {
				values = append(values[:0], s.first)
				for _, more := range rest {
					if more.field == i {
						values = append(values, more.raw)
					}
				}
				sent.values = values
				sent.parseErr = decodeAll(text, values, text.HasUploads && isUpload(f.Plan))
			}
			if len(sent.values) > 1 && isCheckbox(f.Plan) {
				sent.values = checkboxValue(sent.values)
			}
			b.noteTyped(f, f.Name, sent)
			b.setField(f, f.Name, sent, f.ValueIn(dst))
		}
	}
}

// decodeAll percent-decodes values in place. asFiles says that their field takes files.
func decodeAll(text urlencoded.Text, values []string, asFiles bool) parseError {
	for i, raw := range values {
		var err error
		if asFiles {
			values[i], err = text.DecodeFile(raw)
		} else {
			values[i], err = text.Decode(raw)
		}
		if err != nil {
			return notEncoded
		}
	}
	return noParseError
}

// flatField returns the flat field that key is for, as name or as name[], or
// else the field whose marker it is. It returns -1 if there is none.
func (k *keyedFields) flatField(key string) (i int, marker bool) {
	i = k.FieldIndex(key)
	if i >= 0 {
		if k.Fields[i].Plan.Flat() {
			return i, false
		}
		return -1, false
	}
	key, bracketed := strings.CutSuffix(key, "[]")
	i = k.FieldIndex(key)
	if bracketed && i >= 0 && k.Fields[i].Plan.Flat() {
		return i, false
	}
	if name, ok := strings.CutPrefix(key, "_"); ok {
		return k.FieldIndex(name), true
	}
	return -1, false
}

// takes reports whether key is for one of the fields.
func (k *keyedFields) takes(key string, maxDepth int) bool {
	if k == nil {
		return false
	}
	if i, _ := k.flatField(key); i >= 0 {
		return true
	}
	_, kind := k.follow(nil, key, maxDepth)
	return kind != unknownKey
}

// formOf returns what form tags read: the query on GET and HEAD, else the body.
func formOf(f *frame.Frame) (urlencoded.Text, error) { return formFor(f, nil) }

// formFor is formOf for a struct with the given rules maxsize.
func formFor(f *frame.Frame, sizes fileSizes) (urlencoded.Text, error) {
	switch {
	case httpx.IsGetOrHead(f.R.Method):
		return input.Query(f)
	case input.IsForm(f):
		return input.Form(f, input.BodyLimit(f, f.Endpoint()))
	case input.IsMultipart(f):
		return input.MultipartFor(f, f.Endpoint(), sizes.lookUp())
	case input.IsEmpty(f):
		return urlencoded.Text{}, nil
	default:
		return urlencoded.Text{}, input.Unsupported(f, []mediatype.Type{mediatype.Form, mediatype.FormData})
	}
}
