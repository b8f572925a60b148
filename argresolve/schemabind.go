package argresolve

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// schemaBinder fills one struct with schema tags from one request.
type schemaBinder struct {
	binder
	fields map[*binding.Field]schemaField
	// fromQuery has the names of the fields that took their values from the query.
	fromQuery map[string]bool
}

// bind is [boundStruct.bind] for a struct with schema tags.
func (r *schemaStruct) bind(f *frame.Frame, target reflect.Value, loaded, shown bool) error {
	query, err := input.Query(f)
	var form urlencoded.Text
	if err == nil && !r.queryOnly && !httpx.IsGetOrHead(f.R.Method) {
		form, err = formOf(f)
	}
	if err != nil {
		return err
	}
	b := &schemaBinder{fields: r.fields}
	b.binder = binder{Compiler: r.Compiler, frame: f, loaded: loaded, input: len(query.Raw) + len(form.Raw)}
	if shown {
		b.bound = f.Lazy().Bound()
	}
	dst, from := reflect.Indirect(target), len(f.FieldErrors)
	var sent leafList
	r.gather(b, &sent, form, false)
	r.gather(b, &sent, query, true)
	if b.spendOnKeys(treeSize(sent.leaves)) {
		b.fillStruct(r.plan, branch{leaves: sortLeaves(sent.leaves, addSchemaLeaf)}, rootPath(), dst)
	}
	sent.release()
	if b.fatal != nil {
		return b.fatal
	}
	f.FieldErrors, err = r.rules.CheckFor(f, dst, f.FieldErrors, from)
	errs := f.FieldErrors[from:]
	r.sortErrors(&b.binder, errs)
	hasForm := !r.queryOnly && !httpx.IsGetOrHead(f.R.Method) && (input.IsForm(f) || input.IsMultipart(f))
	for i, e := range errs {
		if name, _, _ := strings.Cut(e.Field, "["); !hasForm || b.fromQuery[name] {
			errs[i].In = inQuery
		}
	}
	if shown {
		r.remember(&b.binder, target)
	}
	return err
}

// fillStruct fills the fields that were sent, and applies the options of the others.
func (b *schemaBinder) fillStruct(p *binding.Plan, br branch, at nestedPath, dst reflect.Value) {
	b.allocateEmbedded(p, dst)
	for i, f := range p.Fields {
		if b.fatal != nil {
			return
		}
		sent, inner, value := br.takeField(i), at.field(f.Name), f.ValueIn(dst)
		switch {
		case !sent.hasValue() && b.fields[f].required:
			reject(b.frame, web.FieldError{In: inForm, Field: inner.bound.String(), Code: "required", Message: validate.Message("required", "")})
		case !sent.isEmpty() && b.fill(f, f.Plan, sent, inner, value):
		case f.Plan.Kind == binding.StructKind:
			b.fillStruct(f.Plan, branch{}, inner, value)
		default:
			b.absentAt(f, inner.bound, value)
		}
	}
}

// fill fills a field or a row, and reports whether what was sent for it counts.
func (b *schemaBinder) fill(f *binding.Field, p *binding.Plan, br branch, at nestedPath, dst reflect.Value) bool {
	core := p.Core()
	own, br := br.split()
	var sent sentValues
	if own != nil {
		sent = own.sentValues
	}
	if own != nil && own.inQuery {
		b.noteFromQuery(at.sent.String())
	}
	if len(sent.values) > 0 && !br.isEmpty() {
		sent.parseErr = cmp.Or(sent.parseErr, mixedIndices)
	}
	switch {
	case sent.parseErr == notNested:
		b.reject(inForm, at.bound.String(), &conversionError{message: "must be sent as nested keys, such as name.field or name.0.field"})
	case sent.parseErr != noParseError:
		b.reject(inForm, at.bound.String(), sent.parseErr.asConversionError())
	case br.isEmpty() && core.Kind == binding.ListKind:
		return b.fillValues(f, p, sent.values, at.bound.String(), dst)
	case br.isEmpty():
		return b.fillValue(f, p, sent.values, at.bound, dst)
	case p != core && !b.spend(binding.HeapSize(binding.SizeOf(core.Type))):
	case core.Kind == binding.StructKind:
		b.fillStruct(core, br, at, enterCore(p, dst))
	default:
		b.fillRows(f, core, br, at, enterCore(p, dst))
	}
	return true
}

func (b *schemaBinder) noteFromQuery(name string) {
	if b.fromQuery == nil {
		b.fromQuery = map[string]bool{}
	}
	b.fromQuery[name] = true
}

// fillRows puts each row at the index that it was sent with. Those in between stay zero.
func (b *schemaBinder) fillRows(f *binding.Field, p *binding.Plan, br branch, at nestedPath, dst reflect.Value) {
	last := br.leaves[len(br.leaves)-1].parts[br.depth].field
	switch {
	case last > b.decoder.maxSize && b.decoder.maxSize < b.limits.FormRows:
		b.reject(inForm, at.bound.String(), &conversionError{message: fmt.Sprintf("must have no index above %d", b.decoder.maxSize)})
		return
	case last >= b.limits.FormRows:
		b.fatal = tooManyRowsError(b.limits.FormRows)
		return
	}
	length := max(last+1, dst.Len())
	if !b.spend(binding.HeapSize(int64(length) * binding.SizeOf(p.Elem.Type))) {
		return
	}
	list := reflect.MakeSlice(p.Type, length, length)
	reflect.Copy(list, dst) // the rows of a loaded struct
	dst.Set(list)
	for i := 0; i < length && b.fatal == nil; i++ {
		row := nestedPath{at.bound.Index(i), at.sent.Field(strconv.Itoa(i))}
		b.spend(sentAsSize(row.bound, row.sent.Bytes())) // no key need have been sent for the row
		b.sentAs.Add(row.bound, row.sent.Bytes())
		if sent := br.takeField(i); !sent.isEmpty() {
			b.fill(f, p.Elem, sent, row, list.Index(i))
		}
	}
}

// fillValue stores the last of a key's values. A blank counts as absent, unless a converter
// takes it, or the decoder has ZeroEmpty.
func (b *schemaBinder) fillValue(f *binding.Field, p *binding.Plan, values []string, at binding.Path, dst reflect.Value) bool {
	if isCheckbox(p) {
		values = checkboxValue(values)
	}
	values = values[len(values)-1:]
	b.noteTypedAt(f, at, sentValues{values: values})
	switch {
	case !isBlank(f, p, values[0]):
		if failure := b.store(f, p, values, dst); failure != nil {
			b.reject(inForm, at.String(), failure)
		}
	case f.Default != nil && !b.decoder.zeroEmpty:
		return false
	case b.decoder.converts(p.Core().Type) && b.store(f, p, values, dst) == nil:
	case b.decoder.zeroEmpty:
		enterCore(p, dst).SetZero()
	default:
		return false
	}
	return true
}

func isBlank(f *binding.Field, p *binding.Plan, value string) bool {
	return value == "" || f.IsBlank(p, []string{value})
}

// fillValues stores a list of scalars. A value that does not convert as it stands is split at
// its commas. Blank items are dropped, unless the decoder has ZeroEmpty.
func (b *schemaBinder) fillValues(f *binding.Field, p *binding.Plan, values []string, name string, dst reflect.Value) bool {
	b.noteTyped(f, name, sentValues{values: values})
	item := p.Core().Elem.Core()
	var items []string
	for _, value := range values {
		switch {
		case f.Split != "" || !hasComma(value) || item.Scalar.Parse(scalarRequest{b.frame}, value, reflect.New(item.Type).Elem()) == nil:
			items = append(items, value)
		case len(items)+strings.Count(value, ",") >= b.limits.FormKeys:
			b.reject(inForm, name, b.tooManyItems())
			return true
		default:
			items = append(items, strings.Split(value, ",")...)
		}
	}
	if !b.decoder.zeroEmpty {
		items = slices.DeleteFunc(items, func(value string) bool { return isBlank(f, item, value) })
	}
	if len(items) == 0 {
		return false
	}
	if failure := b.store(f, p, items, dst); failure != nil {
		b.reject(inForm, name, failure)
	}
	return true
}
