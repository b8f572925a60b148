package argresolve

import (
	"bytes"
	"cmp"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/input/urlencoded"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

// pageForms finds the fields that a page's template names, among its data and what the request has bound.
type pageForms struct{ compiler *Compiler }

// Forms returns the implementation of the template function field.
func (c *Compiler) Forms() frame.Forms { return pageForms{c} }

// Field is the template function field: what to show in a form's input, and its
// errors. That is what the user typed, or else the form's own value. The rows in name
// are counted from 0, as they were bound.
func (p pageForms) Field(f *frame.Frame, name string, dot any) *formstate.Field {
	bound, place := f.Lazy().Bound(), placeOf(name)
	at, known := p.locate(name, dot, bound.Values)
	if !known {
		field := formstate.NewField(name, unboundValues(sentTexts(f), name), false, time.Time{})
		field.ListOptions = func() []string { return warnOfOptions(f, name) }
		field.Errors = messagesAt(f, place, false)
		if field.Errors == nil {
			p.warnOfName(f, name, dot)
		}
		return field
	}
	core := at.plan.Core()
	isGroup := core.Kind == binding.ListKind && core.Flat()
	values, typed := typedAt(bound, formstate.Place{In: at.field.In, Name: place}, at)
	var moment time.Time
	if !typed {
		values, moment = formatValues(at.plan, at.value, f)
	}
	field := formstate.NewField(name, values, isCheckbox(core), moment)
	item := at.plan.Innermost()
	if at.plan.Flat() && item.Options != nil {
		field.ListOptions = func() []string { return slices.Clone(item.Options) }
	}
	if item.Wire != nil || item.Layout != "" || item.Held != nil || item.Localized {
		field.FormatOwn = func(v reflect.Value) (string, bool) { return formatOwn(item, v, f) }
	}
	if separator := at.field.Split; isGroup && separator != "" {
		field.Value = strings.Join(values, separator)
		field.Values = nil
		for item := range strings.SplitSeq(field.Value, separator) {
			item = strings.TrimSpace(item)
			if item != "" {
				field.Values = append(field.Values, item)
			}
		}
	}
	field.Errors = messagesAt(f, place, isGroup)
	return field
}

// typedAt returns what was sent for a place, and whether anything was. A list
// of scalars may be sent with indices and shown without, or the other way round.
func typedAt(bound *formstate.Bound, p formstate.Place, at location) ([]string, bool) {
	if values, ok := bound.Typed[p]; ok || !at.field.Plan.Flat() {
		return values, ok
	}
	if at.plan != at.field.Plan { // the name is that of one item of a list
		dot := strings.LastIndex(p.Name, ".")
		all := bound.Typed[formstate.Place{In: p.In, Name: p.Name[:dot]}]
		if i, err := strconv.Atoi(p.Name[dot+1:]); err == nil && i < len(all) && at.field.Split == "" {
			return all[i : i+1], true
		}
		return nil, false
	}
	var values []string
	for i := 0; ; i++ {
		item, ok := bound.Typed[formstate.Place{In: p.In, Name: p.Name + "." + strconv.Itoa(i)}]
		if !ok {
			return values, i > 0
		}
		values = append(values, item...)
	}
}

// sentTexts returns the queries and forms that were bound, and then those of the request
// that may not have been. A page never has a multipart form parsed, since that stores files.
func sentTexts(f *frame.Frame) []urlencoded.Text {
	texts := slices.Clip(f.Lazy().Bound().Texts)
	switch uploads, cleared := f.Lazy().Uploads, f.Lazy().Bound().Cleared; {
	case cleared && httpx.IsGetOrHead(f.R.Method): // the query is the form
		return texts
	case cleared:
	case uploads != nil && uploads.Err == nil:
		texts = append(texts, uploads.Text)
	case !httpx.IsGetOrHead(f.R.Method) && input.IsForm(f):
		if form, err := formOf(f); err == nil {
			texts = append(texts, form)
		}
	}
	if query, err := input.Query(f); err == nil {
		texts = append(texts, query)
	}
	return texts
}

// unboundValues returns what was sent for a key that no form has a field for.
func unboundValues(texts []urlencoded.Text, key string) (values []string) {
	for _, text := range texts {
		for k, raw := range text.Pairs {
			if k != key {
				continue
			}
			if value, err := text.Decode(raw); err == nil && !strings.HasPrefix(value, urlencoded.UploadPlaceholder) {
				values = append(values, value)
			}
		}
		if values != nil {
			break
		}
	}
	return values
}

// messagesAt returns the translated messages of a place, each once. isGroup says that
// it is a list of scalars, which gets the messages of its items too.
func messagesAt(f *frame.Frame, place string, isGroup bool) []string {
	var errs []web.FieldError
	for _, e := range placedErrors(f) {
		if e.Place == place || (isGroup && strings.HasPrefix(e.Place, place+".")) {
			errs = append(errs, e.FieldError)
		}
	}
	translate.FieldErrors(f, errs)
	var messages []string
	for _, e := range errs {
		if message := cmp.Or(e.Message, validate.Message(e.Code, e.Param)); !slices.Contains(messages, message) {
			messages = append(messages, message)
		}
	}
	return messages
}

// placedErrors returns the errors of binding and of Reject, and those that a handler
// passed to mvc.Invalid. The handler counts rows from 0, so its names need no
// translation.
func placedErrors(f *frame.Frame) []formstate.PlacedError {
	noted := f.Lazy().Bound().Errors
	all := slices.Clip(noted)
	if failure, failed := errtree.As[*web.BindError](f.Err); failed {
		for _, e := range failure.Errors {
			same := func(n formstate.PlacedError) bool { return n.In == e.In && n.Field == e.Field && n.Code == e.Code }
			if !slices.ContainsFunc(noted, same) {
				all = append(all, formstate.PlacedError{FieldError: e, Place: placeOf(e.Field)})
			}
		}
	}
	return all
}

// formatValues formats a field as a browser would send it. If the field is a time, it
// returns that too, in the user's zone.
func formatValues(p *binding.Plan, v reflect.Value, f *frame.Frame) (values []string, moment time.Time) {
	v = unwrap(p, v)
	p = p.Core()
	if !v.IsValid() || !p.Flat() || p.Type == fileType {
		return nil, moment
	}
	if p.Kind == binding.ListKind {
		for i := range v.Len() {
			item, _ := formatValues(p.Elem, v.Index(i), f)
			values = append(values, strings.Join(item, ""))
		}
		return values, moment
	}
	if p.Localized {
		return formatLocalized(p, v, f), moment
	}
	if p.Held != nil {
		return formatNullable(p, v, f)
	}
	t, isTime := reflect.TypeAssert[time.Time](v)
	switch {
	case !isTime:
		return []string{formatScalar(p, v)}, moment
	case t.IsZero():
		return nil, moment
	case t.Year() != 0: // a time of day has no date by which to find its offset
		t = t.In(preference.TimeZone(f))
	}
	return []string{formatTime(p, t)}, t
}

// formatTime writes t, in its own zone, as text that p reads back.
func formatTime(p *binding.Plan, t time.Time) string {
	if p.Layout != "" || p.Wire != nil {
		return formatScalar(p, reflect.ValueOf(t))
	}
	return t.Format(inputLayout(t))
}

// formatNullable is formatValues for a nullable type. Null has no text, as a nil pointer has none.
func formatNullable(p *binding.Plan, v reflect.Value, f *frame.Frame) (values []string, moment time.Time) {
	held := p.Nullable.Get(v)
	if p.Nullable.IsZoneless && held.IsValid() {
		moment, _ = reflect.TypeAssert[time.Time](held)
		values = []string{formatTime(p.Held, moment)}
	} else {
		values, moment = formatValues(p.Held, held, f)
	}
	if !readsHeld(p) {
		values = []string{formatScalar(p, v)}
	}
	return values, moment
}

// formatOwn returns the text of v in a field whose scalar has the plan p. It reports
// whether v is of that scalar's type, or of the one that it holds.
func formatOwn(p *binding.Plan, v reflect.Value, f *frame.Frame) (string, bool) {
	for ; p != nil && v.IsValid(); p = p.Held {
		for _, candidate := range [...]reflect.Value{v, reflect.Indirect(v)} {
			if candidate.IsValid() && candidate.Type() == p.Type {
				values, _ := formatValues(p, candidate, f)
				return strings.Join(values, ""), true
			}
		}
	}
	return "", false
}

// inputLayout returns the time layout of the HTML input that could have sent t.
func inputLayout(t time.Time) string {
	hour, minute, second := t.Clock()
	clock := "15:04"
	if second != 0 {
		clock = time.TimeOnly
	}
	switch {
	case t.Year() == 0:
		return clock
	case hour+minute+second == 0:
		return time.DateOnly
	default:
		return time.DateOnly + "T" + clock
	}
}

// placeOf gives lines[0].qty, lines[0][qty] and lines.0.qty one name, their place.
// Binding notes values and errors under it while it still knows the rows' positions,
// so a page never has to work them out from the indices that were sent.
func placeOf(name string) string {
	if !strings.ContainsAny(name, "[]") {
		return name
	}
	return placeOfBytes([]byte(name))
}

func placeOfBytes(name []byte) string {
	place := make([]byte, 0, 64)
	for i, c := range name {
		switch {
		case c == '[' && !bytes.HasPrefix(name[i:], []byte("[]")):
			place = append(place, '.')
		case c != '[' && c != ']':
			place = append(place, c)
		}
	}
	return string(place)
}

// noteTyped keeps the text that was sent for a place, if a page may show it.
func (b *binder) noteTyped(f *binding.Field, name string, sent sentValues) {
	if b.bound != nil {
		b.keepTyped(formstate.Place{In: f.In, Name: placeOf(name)}, sent)
	}
}

func (b *binder) keepTyped(place formstate.Place, sent sentValues) {
	if len(sent.values) == 0 && !sent.marked {
		return
	}
	texts := make([]string, 0, len(sent.values)) // a copy, since g.values is on the stack
	for _, value := range sent.values {
		if !strings.HasPrefix(value, urlencoded.UploadPlaceholder) {
			texts = append(texts, value)
		}
	}
	if b.bound.Typed == nil {
		b.bound.Typed = map[formstate.Place][]string{}
	}
	b.bound.Typed[place] = texts
}

// noteTypedAt is noteTyped for a nested value.
func (b *binder) noteTypedAt(f *binding.Field, at binding.Path, sent sentValues) {
	if b.bound != nil {
		b.keepTyped(formstate.Place{In: f.In, Name: placeOfBytes(at.Bytes())}, sent)
	}
}

// noteError keeps the error of a field, whose name counts rows from 0.
func noteError(bound *formstate.Bound, e web.FieldError, name string) {
	bound.Errors = append(bound.Errors, formstate.PlacedError{FieldError: e, Place: placeOf(name)})
}

// remember keeps a bound struct for the page that may show it. The page's default dot
// is the handler's first form, unless Exchange.Bind binds another.
func (r *boundStruct) remember(b *binder, dst reflect.Value) {
	f, bound := b.frame, b.bound
	value := dst.Interface()
	bound.Values = append(bound.Values, value)
	if r.form != nil {
		form, _ := formFor(f, r.fileSizes) // bind has read it
		bound.Texts = append(bound.Texts, form)
		if bound.Dot == nil || b.loaded {
			bound.Dot = value
		}
	}
	if r.query != nil {
		query, _ := input.Query(f)
		bound.Texts = append(bound.Texts, query)
	}
	bound.SentAs.Merge(&b.sentAs)
}
