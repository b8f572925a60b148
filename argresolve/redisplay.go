package argresolve

import (
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/errtree"
	"github.com/mvc/mvc/internal/optional"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/urlencoded"
	"github.com/mvc/mvc/web"
)

// remember keeps what a page needs to show a struct's form again. A record
// that x.Bind has loaded is the dot in preference to a parameter.
func (r *record) remember(b *binder, dst reflect.Value) {
	f, bound := b.frame, b.frame.Bound()
	if r.form != nil {
		form, _ := formOf(f) // bind has read it
		bound.Texts = append(bound.Texts, form)
	}
	if r.query != nil {
		query, _ := f.Query()
		bound.Texts = append(bound.Texts, query)
	}
	if bound.SentAs == nil {
		bound.SentAs = b.sentAs
	} else {
		maps.Copy(bound.SentAs, b.sentAs)
	}
	value := dst.Interface()
	bound.Values = append(bound.Values, value)
	if r.form != nil && (bound.Dot == nil || b.loaded) {
		bound.Dot = value
	}
}

// Field is the template function field. name counts rows from 0, as they were bound.
func (c *Compiler) Field(f *plan.Frame, name string, dot any) *plan.Field {
	bound := f.Bound()
	s, value := c.locate(name, append([]any{dot, bound.Dot}, bound.Values...))
	sent, wasSent := sentName(name, bound.SentAs)
	var values []string
	var moment time.Time
	if wasSent {
		values = typedValues(bound.Texts, sent)
	}
	if values == nil && s != nil {
		values, moment = spell(s, value, f.TimeZone())
	}
	field := plan.NewField(name, values, s != nil && s.core().typ.Kind() == reflect.Bool, moment)
	for _, e := range fieldErrors(f) {
		item, isItem := strings.CutPrefix(e.Field, sent+"[")
		flat := s != nil && s.flat() && isItem && strings.Index(item, "]") == len(item)-1
		if wasSent && (e.Field == sent || flat) {
			field.Errors = append(field.Errors, e.Message)
		}
	}
	return field
}

// sentName returns what the client called a place, and false for a row that
// it did not send, whose position may be the index of another.
func sentName(name string, sentAs map[string]string) (string, bool) {
	end := strings.LastIndex(name, "]")
	if end < 0 || sentAs[name[:end+1]] != "" {
		return rename(name, sentAs), true
	}
	list := name[:strings.LastIndex(name[:end], "[")+1]
	return rename(name, sentAs), sentAs[list+"0]"] == "" && (!strings.Contains(list, "]") || rename(list, sentAs) != list || len(sentAs) == 0)
}

func typedValues(texts []urlencoded.Text, key string) []string {
	for _, text := range texts {
		var values []string
		for k, raw := range text.Pairs {
			if strings.TrimSuffix(k, "[]") != strings.TrimSuffix(key, "[]") {
				continue
			}
			if value, err := text.Decode(raw); err == nil && !strings.HasPrefix(value, urlencoded.Ticket) {
				values = append(values, value)
			}
		}
		if values != nil {
			return values
		}
	}
	return nil
}

// fieldErrors are those that the handler took, and those that failed the request.
func fieldErrors(f *plan.Frame) []web.FieldError {
	var errs []web.FieldError
	for _, result := range f.Bound().Results {
		errs = append(errs, result.Errors()...)
	}
	if _, failed := errtree.As[*web.BindError](f.Err); failed {
		for _, e := range f.App.ProblemOf(f, f.Err).Errors {
			if !slices.Contains(errs, e) {
				errs = append(errs, e)
			}
		}
	}
	return errs
}

// locate finds a named field in the first of the candidates that has it. Its
// value is invalid where a pointer or a row on the way is missing.
func (c *Compiler) locate(name string, candidates []any) (*shape, reflect.Value) {
	for _, candidate := range candidates {
		v := reflect.Indirect(reflect.ValueOf(candidate))
		if v.Kind() != reflect.Struct {
			continue
		}
		if s, value := c.locateIn(name, v); s != nil {
			return s, value
		}
		// A page's data may hold its form as a field.
		for field, inner := range v.Fields() {
			if inner = reflect.Indirect(inner); field.IsExported() && field.Tag == "" && inner.Kind() == reflect.Struct {
				if s, value := c.locateIn(name, inner); s != nil {
					return s, value
				}
			}
		}
	}
	return nil, reflect.Value{}
}

func (c *Compiler) locateIn(name string, v reflect.Value) (*shape, reflect.Value) {
	l := c.loaded(reflect.PointerTo(v.Type()))
	if l.record == nil {
		return nil, reflect.Value{}
	}
	for _, k := range []*keyed{l.form, l.query} {
		if k == nil {
			continue
		}
		steps, verdict := k.follow(name, c.limits.FormDepth)
		if i := k.field(name); i >= 0 {
			steps, verdict = []step{{field: i}}, valueKey
		}
		if verdict == valueKey || verdict == shortKey {
			return descend(&k.shape, v, steps)
		}
	}
	return nil, reflect.Value{}
}

func descend(s *shape, v reflect.Value, steps []step) (*shape, reflect.Value) {
	for _, step := range steps {
		v, s = unwrap(s, v), s.core()
		outer := v
		switch v = (reflect.Value{}); s.kind {
		case structShape:
			if outer.IsValid() {
				v, _ = outer.FieldByIndexErr(s.fields[step.field].index)
			}
			s = s.fields[step.field].shape
			continue
		case listShape:
			if i, err := strconv.Atoi(step.text); err == nil && outer.IsValid() && i < outer.Len() {
				v = outer.Index(i)
			}
		default:
			if key := reflect.New(s.typ.Key()).Elem(); outer.IsValid() && s.scalar.parse(nil, step.text, key) == nil {
				v = outer.MapIndex(key)
			}
		}
		s = s.elem
	}
	return s, v
}

// unwrap returns what is inside v's pointers and Optionals, if anything.
func unwrap(s *shape, v reflect.Value) reflect.Value {
	for ; s != s.core() && v.IsValid(); s = s.elem {
		if s.kind == pointerShape {
			v = v.Elem()
		} else if inner, state := optional.Open(v); *state == optional.Set {
			v = inner
		} else {
			v = reflect.Value{}
		}
	}
	return v
}

// spell writes a field as a browser would send it.
func spell(s *shape, v reflect.Value, zone *time.Location) (values []string, moment time.Time) {
	if v, s = unwrap(s, v), s.core(); !v.IsValid() || !s.flat() || s.typ == fileType {
		return nil, moment
	}
	if s.kind == listShape {
		for i := range v.Len() {
			item, _ := spell(s.elem, v.Index(i), zone)
			values = append(values, strings.Join(item, ""))
		}
		return values, moment
	}
	t, isTime := reflect.TypeAssert[time.Time](v)
	switch {
	case !isTime:
		return []string{plan.Spell(v)}, moment
	case t.IsZero():
		return nil, moment
	default:
		return []string{spellTime(t.In(zone))}, t.In(zone)
	}
}

// spellTime chooses the layout of the input that could have sent t.
func spellTime(t time.Time) string {
	switch hour, minute, second := t.Clock(); {
	case t.Year() == 0:
		return t.Format("15:04")
	case hour == 0 && minute == 0 && second == 0:
		return t.Format(time.DateOnly)
	case second == 0:
		return t.Format("2006-01-02T15:04")
	default:
		return t.Format("2006-01-02T15:04:05")
	}
}
