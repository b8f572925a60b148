package render

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"reflect"

	"github.com/mvc/mvc/internal/codec/csvcodec"
	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/web"
)

var textCSV = mediatype.Type{Main: "text", Sub: "csv"}

// CSV returns the converter that writes a slice or a stream of structs, on a route
// with produces:"text/csv". It reads nothing.
//
// A slice is buffered, so return a stream for a large export. Rows may be pointers.
//
// The first line, which is sent even without rows, has the names of the fields' csv
// tags, or else of their json tags.
// Embedded structs are flattened, and null is an empty cell. A field that is not one
// piece of text stops start-up, unless it is tagged csv:"-". Text that a spreadsheet
// would run as a formula gets a ' before it.
//
// The rules in full:
//   - A column's name: that of the csv tag, else of the json tag, else the field's key in JSON.
//   - A field whose name there is "-": left out.
//   - A field that your JSON codec hides: left out, unless it has a csv tag.
//   - An embedded struct: its fields are columns. An outer field hides one of the same name.
//   - A cell: what JSON has for the value, without quotes: this holds for enums, wire types,
//     decimals, nullable types and timeLayout. A time.Duration is text such as 1m30s.
//   - An empty cell: a nil pointer, an invalid nullable, an Optional without a value, a zero
//     under csv:",omitempty", or a zero time under the json tag's omitzero or omitempty. A nil
//     row has only empty cells.
//   - Any other struct, a slice, a map or an interface: stops start-up. Give the type
//     MarshalText or a mvc.WireType, or tag the field csv:"-".
//
// Text counts as a formula if, spaces aside, it begins with =, +, - or @, their full-width
// forms, a tab, a line break or a NUL. That holds for a column's name too. A negative number is
// no formula, but the string "-1" is. The guard assumes that the file is split at commas, and
// not at semicolons.
func CSV() web.MessageConverter { return csvConverter{} }

// csvConverter is a value, so each application has its own, with its own declarations.
type csvConverter struct{ options csvcodec.Options }

// withTypes returns the converters, with each of [CSV] replaced by one that knows
// types and the JSON converter.
func withTypes(converters []*plan.Converter, types *declared.Types) []*plan.Converter {
	options := csvcodec.Options{Types: types}
	for _, c := range converters {
		if json, ok := c.MessageConverter.(*jsoncodec.Converter); ok {
			options.JSON = json
		}
	}
	list := make([]*plan.Converter, len(converters))
	for i, c := range converters {
		if _, isCSV := c.MessageConverter.(csvConverter); isCSV {
			c = &plan.Converter{MessageConverter: csvConverter{options}, Types: c.Types}
		}
		list[i] = c
	}
	return list
}

func (csvConverter) MediaTypes() []string { return []string{textCSV.String()} }

func (csvConverter) Reader(reflect.Type, web.ReadOptions) (web.BodyReader, error) {
	return nil, errors.ErrUnsupported
}

func (c csvConverter) Writer(t reflect.Type) (web.BodyWriter, error) {
	if t == stringType || t == bytesType {
		return nil, errors.ErrUnsupported // it is CSV already
	}
	row, ok := rowOf(t)
	if !ok {
		return nil, fmt.Errorf("CSV is a list of rows, and %s is not one; return a slice or a stream of structs, or remove text/csv from produces",
			reflectx.TypeName(t))
	}
	table, err := csvcodec.New(row, c.options)
	if err != nil {
		return nil, err
	}
	return func(w io.Writer, body any) error {
		list := reflect.Indirect(reflect.ValueOf(body))
		return table.Write(w, func(yield func(reflect.Value) bool) {
			for i := range list.Len() {
				if !yield(list.Index(i)) {
					return
				}
			}
		})
	}, nil
}

func (c csvConverter) StreamWriter(item reflect.Type) (func(w io.Writer, items iter.Seq[any]) error, error) {
	table, err := csvcodec.New(item, c.options)
	if err != nil {
		return nil, err
	}
	return func(w io.Writer, items iter.Seq[any]) error {
		return table.Write(w, func(yield func(reflect.Value) bool) {
			for item := range items {
				if !yield(reflect.ValueOf(item)) {
					return
				}
			}
		})
	}, nil
}

// rowOf returns the type of the elements of a slice or an array, or of a pointer to one.
func rowOf(t reflect.Type) (reflect.Type, bool) {
	t = reflectx.Pointee(t)
	if t.Kind() == reflect.Slice || t.Kind() == reflect.Array {
		return t.Elem(), true
	}
	return nil, false
}

// warnOfColumns warns of the tags that are ignored where a t is offered as CSV.
func (s *offers) warnOfColumns(t reflect.Type, to diag.Reporter) {
	for _, o := range s.list {
		if o.converter == nil {
			continue
		}
		c, isCSV := o.converter.MessageConverter.(csvConverter)
		if !isCSV {
			continue
		}
		row, isStream := plan.StreamItem(t)
		if !isStream {
			row, _ = rowOf(t)
		}
		if table, err := csvcodec.New(row, c.options); err == nil {
			to.In("result %s", reflectx.TypeName(t)).WarnOf(table.Warnings())
		}
	}
}
