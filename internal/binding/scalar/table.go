package scalar

import (
	"encoding/json"
	"reflect"
	"strings"
	"time"
)

// listed has a row for each type whose text is not that of its kind, nor that
// of its own UnmarshalText. To add a scalar type, add a row.
var listed = []*Type{
	row[time.Time]{
		parse:   parseTime,
		message: "must be a date or a time, such as 2026-03-04 or 2026-03-04T09:30",
		schema:  map[string]any{"type": "string", "format": "date-time"},
	}.compile(),
	row[time.Duration]{
		parse:   func(_ Request, text string) (time.Duration, error) { return time.ParseDuration(text) },
		format:  time.Duration.String,
		message: "must be a duration, such as 90s or 1h30m",
		schema: map[string]any{
			"type":     "string",
			"pattern":  `^[-+]?(0|(([0-9]+(\.[0-9]*)?|\.[0-9]+)(ns|us|µs|μs|ms|s|m|h))+)$`,
			"examples": []any{"1h30m"},
		},
	}.compile(),
	row[json.Number]{
		parse:   parseNumber,
		message: "must be a number",
		schema:  map[string]any{"type": "number"},
	}.compile(),
}

// kinds has a row for each kind that text converts to. It serves all the types
// of that kind which are not listed and have no UnmarshalText.
var kinds = map[reflect.Kind]*Type{
	reflect.String:  {Parse: setString, Message: "must be a string", KeepsBlank: true},
	reflect.Bool:    {Parse: setBool, Message: "must be true or false"},
	reflect.Int:     {Parse: setInt, Message: "must be an integer"},
	reflect.Int8:    {Parse: setInt, Message: "must be an integer from -128 to 127"},
	reflect.Int16:   {Parse: setInt, Message: "must be an integer from -32768 to 32767"},
	reflect.Int32:   {Parse: setInt, Message: "must be an integer from -2147483648 to 2147483647"},
	reflect.Int64:   {Parse: setInt, Message: "must be an integer"},
	reflect.Uint:    {Parse: setUint, Message: "must be an integer, 0 or more"},
	reflect.Uint8:   {Parse: setUint, Message: "must be an integer from 0 to 255"},
	reflect.Uint16:  {Parse: setUint, Message: "must be an integer from 0 to 65535"},
	reflect.Uint32:  {Parse: setUint, Message: "must be an integer from 0 to 4294967295"},
	reflect.Uint64:  {Parse: setUint, Message: "must be an integer, 0 or more"},
	reflect.Float32: {Parse: setFloat, Message: "must be a number"},
	reflect.Float64: {Parse: setFloat, Message: "must be a number"},
}

// row describes a listed type T.
type row[T any] struct {
	// parse gets text without surrounding white space. Its error may quote the
	// text, so the client gets message instead.
	parse func(r Request, text string) (T, error)
	// format writes text that parse reads back. It may be nil if [Format] writes
	// such text anyway, by T's MarshalText or its kind.
	format func(T) string
	// message tells the client what the text should have been.
	message string
	// schema is the JSON Schema of the text.
	schema map[string]any
	// bodies are the formats in which T is this text too. In the others it is
	// what encoding/json or encoding/xml makes of it.
	bodies Bodies
}

func (r row[T]) compile() *Type {
	t := &Type{goType: reflect.TypeFor[T](), Message: r.message, schema: r.schema, bodies: r.bodies}
	t.Parse = func(request Request, text string, dst reflect.Value) error {
		value, err := r.parse(request, strings.TrimSpace(text))
		if err != nil {
			return ErrSyntax
		}
		p, _ := reflect.TypeAssert[*T](dst.Addr())
		*p = value
		return nil
	}
	if r.format != nil {
		t.Format = func(v reflect.Value) string {
			value, _ := reflect.TypeAssert[T](v)
			return r.format(value)
		}
	}
	return t
}
