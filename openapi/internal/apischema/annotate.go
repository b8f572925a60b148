package apischema

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
)

// annotator reads the tags that only the document shows, and collects what is wrong with them.
type annotator struct {
	given      map[reflect.Type]Object
	types      *declared.Types
	components *components

	errs     []error
	warnings []string
}

// annotate adds what the tags doc, example and default of a field say.
func (a *annotator) annotate(schema Object, owner reflect.Type, f reflect.StructField, use Use) Object {
	if doc := f.Tag.Get("doc"); doc != "" {
		own, _ := schema["description"].(string)
		if _, given := a.given[f.Type]; given { // the tag replaces a description of the user's
			own = ""
		}
		schema["description"] = doc
		addSentence(schema, own)
	}
	if text, ok := f.Tag.Lookup("example"); ok {
		if value, ok := a.literal(schema, f.Type, text, f.Tag.Get("split")); ok {
			schema["examples"] = []any{value}
		} else {
			a.refuseExample(owner, f, a.expectation(schema))
		}
	}
	// Start-up has checked a default. One that only the user's code can read is left out.
	if text, ok := f.Tag.Lookup("default"); ok && use.reads() && !use.isPatch() && a.components.typeOf(schema) != "" {
		if value, ok := a.fromText(schema, f.Type, text, f.Tag.Get("split")); ok {
			schema["default"] = value
		}
	}
	return schema
}

// refuseExample reports an example that does not fit its field. That is only a warning where
// the schema comes from the shape of a type or from timeLayout, which a program need not intend.
func (a *annotator) refuseExample(owner reflect.Type, f reflect.StructField, want string) {
	const format = "field %s.%s: example:%q is not %s; write it as a default tag, or as JSON"
	args := []any{reflectx.ShortName(owner), f.Name, f.Tag.Get("example"), want}
	t := validate.Plain(f.Type)
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		t = validate.Plain(t.Elem())
	}
	if declared.NullableOf(t) == nil && decimalOf(t) == nil && f.Tag.Get("timeLayout") == "" {
		a.failf(format, args...)
	} else if warning := fmt.Sprintf(format, args...); !slices.Contains(a.warnings, warning) {
		a.warnings = append(a.warnings, warning)
	}
}

func (a *annotator) failf(format string, args ...any) {
	err := fmt.Errorf(format, args...)
	if !slices.ContainsFunc(a.errs, func(e error) bool { return e.Error() == err.Error() }) {
		a.errs = append(a.errs, err)
	}
}

// addSentence adds to the description of a schema.
func addSentence(schema Object, sentence string) {
	earlier, _ := schema["description"].(string)
	schema["description"] = strings.TrimSpace(earlier + " " + sentence)
}

func (a *annotator) expectation(schema Object) string {
	switch kind := a.components.typeOf(schema); {
	case schema["format"] == "date-time":
		return "a time such as 2026-03-04T09:30:00Z"
	case kind == "array":
		return "a list of its items"
	case kind == "integer", kind == "object":
		return "an " + kind
	default:
		return "a " + kind
	}
}

// literal reads an example: as JSON where text cannot express it, and else as a default.
func (a *annotator) literal(schema Object, t reflect.Type, text, split string) (any, bool) {
	var value any
	isJSON := Decode([]byte(text), &value) == nil && json.Valid([]byte(text))
	switch _, isList := value.([]any); a.components.typeOf(schema) {
	case "":
		if isJSON {
			return value, true
		}
		return text, true
	case "object":
		_, isObject := value.(Object)
		return value, isJSON && isObject
	case "array":
		if isJSON && isList {
			return value, true
		}
	}
	return a.fromText(schema, t, text, split)
}

// fromText reads text as a query's value is read, into the JSON value that schema describes.
func (a *annotator) fromText(schema Object, t reflect.Type, text, split string) (any, bool) {
	t = sentType(a.types, t)
	switch trimmed := strings.TrimSpace(text); a.components.typeOf(schema) {
	case "string":
		if inner := basic(t); inner != nil && isQuoted(schema, t) {
			value, ok := a.fromText(inner, t, text, "")
			encoded, _ := json.Marshal(value)
			return string(encoded), ok
		}
		return fromString(schema, t, text)
	case "boolean":
		return scalar.ParseBool(text)
	case "integer":
		// In a body, a type such as time.Duration is a number, but its default is its text.
		if row, v := scalar.Listed(t), reflect.New(t).Elem(); row != nil && v.CanInt() && row.Parse(nil, text, v) == nil {
			return integer(v.Int()), true
		}
		n, ok := new(big.Int).SetString(trimmed, 10)
		return json.Number(n.String()), ok
	case "number":
		return float(trimmed), float(trimmed) != ""
	case "array":
		return a.fromList(schema, t, text, split)
	default:
		return nil, false
	}
}

// isQuoted reports whether schema is that of a t under the option string.
func isQuoted(schema Object, t reflect.Type) bool {
	if t.Kind() == reflect.Bool {
		return schema["enum"] != nil
	}
	return schema["pattern"] == quoted(t)["pattern"]
}

func fromString(schema Object, t reflect.Type, text string) (any, bool) {
	switch {
	case schema["contentEncoding"] != nil && t.Kind() == reflect.Slice:
		return []byte(text), true // which is marshalled in base64
	case schema["format"] != "date-time" || t != timeType:
		return text, true
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", "2006-01-02T15:04", time.DateOnly} {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment.Format(time.RFC3339Nano), true
		}
	}
	return nil, false
}

func (a *annotator) fromList(schema Object, t reflect.Type, text, split string) (any, bool) {
	items, ok := schema["items"].(Object)
	if !ok || (t.Kind() != reflect.Slice && t.Kind() != reflect.Array) {
		return nil, false
	}
	parts := []string{text}
	if split != "" {
		parts = strings.Split(text, split)
	}
	return a.literals(items, t.Elem(), parts)
}

// literals reads the texts of a list's items.
func (a *annotator) literals(items Object, t reflect.Type, texts []string) ([]any, bool) {
	values := make([]any, len(texts))
	for i, text := range texts {
		value, ok := a.literal(items, t, strings.TrimSpace(text), "")
		if !ok {
			return nil, false
		}
		values[i] = value
	}
	return values, true
}

// Decode reads JSON without rounding its numbers.
func Decode(data []byte, dst any) error {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	return d.Decode(dst)
}
