package templates

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"maps"
	"reflect"
	"slices"
	texttemplate "text/template"
	"time"

	"github.com/mvc/mvc/internal/binding/formstate"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/locales/translate"
	"github.com/mvc/mvc/internal/preference"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

// requestState is the request that a template is running for. The template functions are
// bound to one, and it is filled for each run.
type requestState struct {
	frame *frame.Frame
	dot   any // the page's data
}

// funcs return plain strings and values, which html/template escapes.
func (s *requestState) funcs() template.FuncMap {
	return template.FuncMap{
		"msg":   func(code string, args ...any) string { return translate.Message(s.frame, code, args) },
		"theme": func(key string) (string, error) { return preference.ThemeValue(s.frame, key) },
		"url":   func(route string, args ...any) (string, error) { return s.frame.App.Links.URL(s.frame, route, args) },
		"attr":  func(name string) any { return s.frame.Result.Model[name] },
		"field": s.field,
		"flash": s.flash,
		"date":  s.date,
	}
}

// CheckFuncs reports users' functions that a template cannot have.
func CheckFuncs(funcs template.FuncMap) []error {
	var errs []error
	own := new(requestState).funcs()
	for _, name := range slices.Sorted(maps.Keys(funcs)) {
		if own[name] != nil {
			errs = append(errs, fmt.Errorf("the function %q is one of mvc's own; rename yours", name))
		} else if err := checkFunc(name, funcs[name]); err != nil {
			errs = append(errs, err)
		}
	}
	return errs
}

// checkFunc returns as an error the panic with which text/template refuses a function.
func checkFunc(name string, fn any) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("the function %q: %v; give it a plain name, and one result or a result and an error", name, reason)
		}
	}()
	texttemplate.New("").Funcs(template.FuncMap{name: fn})
	return nil
}

// traced wraps users' functions so that a panic keeps its stack when
// html/template makes an error of it.
func traced(funcs template.FuncMap) template.FuncMap {
	wrapped := make(template.FuncMap, len(funcs))
	for name, fn := range funcs {
		v := reflect.ValueOf(fn)
		call := v.Call
		if v.Type().IsVariadic() {
			call = v.CallSlice
		}
		wrapped[name] = reflect.MakeFunc(v.Type(), func(in []reflect.Value) []reflect.Value {
			defer tracePanic()
			return call(in)
		}).Interface()
	}
	return wrapped
}

func (s *requestState) field(name string) (*formstate.Field, error) {
	if s.frame.WithoutRequest {
		return nil, errNeedsRequest
	}
	return s.frame.App.Forms.Field(s.frame, name, s.dot), nil
}

// flash returns a flash value as JSON reads it, but with whole numbers as
// integers, which print without an exponent.
func (s *requestState) flash(key string) (any, error) {
	if s.frame.WithoutRequest {
		return nil, nil
	}
	var raw json.RawMessage
	if ok, err := s.frame.App.Sessions.Flash(s.frame).Get(key, &raw); !ok {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.UseNumber()
	var value any
	err := decoder.Decode(&value)
	if number, ok := value.(json.Number); ok {
		if n, err := number.Int64(); err == nil {
			return n, nil
		}
	}
	return value, err
}

func (s *requestState) date(value any, layout string) (string, error) {
	var t time.Time
	zone := preference.TimeZone(s.frame)
	switch v := value.(type) {
	case nil:
	case time.Time:
		t = v
	case *time.Time:
		if v != nil {
			t = *v
		}
	case web.Optional[time.Time]:
		t, _ = v.Get()
	default:
		nullable := declared.NullableOf(reflect.TypeOf(value))
		if nullable == nil || nullable.Elem != reflect.TypeFor[time.Time]() {
			return "", fmt.Errorf("it takes a time.Time and then a layout, not a %s", reflectx.TypeName(reflect.TypeOf(value)))
		}
		if held := nullable.Get(reflect.ValueOf(value)); held.IsValid() {
			t, _ = reflect.TypeAssert[time.Time](held)
		}
		if nullable.IsZoneless {
			zone = t.Location()
		}
	}
	if t.IsZero() {
		return "", nil
	}
	return t.In(zone).Format(layout), nil
}

// IsTime reports whether date takes a value of type t.
func IsTime(t reflect.Type) bool {
	switch t {
	case reflect.TypeFor[time.Time](), reflect.TypeFor[*time.Time](), reflect.TypeFor[web.Optional[time.Time]]():
		return true
	default:
		nullable := declared.NullableOf(t)
		return nullable != nil && nullable.Elem == reflect.TypeFor[time.Time]()
	}
}
