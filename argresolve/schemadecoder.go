package argresolve

import (
	"math"
	"reflect"

	"github.com/gorilla/schema"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/declared"
	"github.com/mvc/mvc/internal/reflectx"
)

// schemaDecoder is the application's *schema.Decoder, and its options.
//
// It is never given a client's key or the user's struct: Decode panics on a negative index
// and on several types, fills fields without tags, allocates whatever an index asks for, and
// overwrites a sent zero with the default. It converts one value at a time, of the types that have a converter, and the options
// that concern the struct are applied around it, in schemabind.go.
type schemaDecoder struct {
	*schema.Decoder
	tag       string
	zeroEmpty bool
	maxSize   int
	// refusesUnknown is set for a user's decoder without IgnoreUnknownKeys.
	refusesUnknown bool
	converters     reflect.Value // a map whose keys are the types that have a converter
}

// newSchemaDecoder returns the decoder among the components, or else one without options.
func newSchemaDecoder(components []*component.Component) *schemaDecoder {
	d := &schemaDecoder{Decoder: schema.NewDecoder()}
	own := component.Library[*schema.Decoder](components, "*schema.Decoder")
	if own != nil {
		d.Decoder = own.Value.(*schema.Decoder)
	}
	// A Decoder has setters only, so its options are read from its fields.
	options := reflect.ValueOf(d.Decoder).Elem()
	cache := options.FieldByName("cache").Elem()
	if !cache.IsValid() {
		own.Report.Addf("a zero schema.Decoder cannot decode; make it with schema.NewDecoder")
		return newSchemaDecoder(nil)
	}
	d.tag = cache.FieldByName("tag").String()
	d.converters = cache.FieldByName("regconv")
	d.zeroEmpty = options.FieldByName("zeroEmpty").Bool()
	if own == nil {
		d.maxSize = math.MaxInt
		return d
	}
	d.maxSize = int(options.FieldByName("maxSize").Int())
	d.refusesUnknown = !options.FieldByName("ignoreUnknownKeys").Bool()
	if ft, _ := readTags(reflect.StructField{Tag: reflect.StructTag(d.tag + `:"x"`)}); ft.in != "" {
		own.Report.Warnf("its alias tag is %s, which mvc reads itself, so its converters and options are not used; "+
			"give it another tag, or register a mvc.Convert for each converter", d.tag)
	}
	return d
}

// converts reports whether the user has registered a converter that the decoder uses for t.
func (d *schemaDecoder) converts(t reflect.Type) bool {
	isRows := t.Kind() == reflect.Slice && reflectx.Pointee(t.Elem()).Kind() == reflect.Struct
	return !isRows && t.Kind() != reflect.Pointer && d.converters.MapIndex(reflect.ValueOf(t)).IsValid()
}

// scalar returns the conversion to t by the decoder.
func (d *schemaDecoder) scalar(t reflect.Type, message string) *scalar.Type {
	holder, key := reflect.StructOf([]reflect.StructField{{Name: "V", Type: t}}), "V"
	isStruct := t.Kind() == reflect.Struct
	if isStruct { // Decode looks for defaults inside a struct's fields, but not inside its rows
		holder, key = reflect.StructOf([]reflect.StructField{{Name: "Rows", Type: reflect.SliceOf(holder)}}), "Rows.0.V"
	}
	parse := func(_ scalar.Request, text string, dst reflect.Value) error {
		filled := reflect.New(holder)
		if d.Decode(filled.Interface(), map[string][]string{key: {text}}) != nil {
			return scalar.ErrSyntax // the decoder's own error has Go's names
		}
		value := filled.Elem().Field(0)
		if isStruct {
			value = value.Index(0).Field(0)
		}
		if value.CanFloat() && (math.IsNaN(value.Float()) || math.IsInf(value.Float(), 0)) {
			return scalar.ErrSyntax
		}
		dst.Set(value)
		return nil
	}
	return declared.Limit(&scalar.Type{Parse: parse, Message: message, KeepsBlank: t.Kind() == reflect.String}, t)
}

// parseAsSchema reads a string, a bool or a number as Decode would, but for NaN and the infinities.
func parseAsSchema(_ scalar.Request, text string, dst reflect.Value) error {
	switch {
	case text == "":
		dst.SetZero()
	case dst.Kind() == reflect.String:
		dst.SetString(text)
	case dst.Kind() == reflect.Bool && text == "on":
		dst.SetBool(true)
	default:
		return scalar.ParseAsStrconv(text, dst)
	}
	return nil
}

// schemaScalarPlan returns the plan of t as one value under a schema tag. Its Scalar is nil
// if t is none. The decoder converts what it has a converter for. Plain numbers, booleans
// and strings are read by its rules. Any other scalar is read as under a form tag.
func (c *Compiler) schemaScalarPlan(t reflect.Type, layout declared.TimeLayout) *binding.Plan {
	p, d := c.scalarPlanIn(t, layout), c.decoder
	switch {
	case p.Layout != "":
	case d.converts(t):
		p = &binding.Plan{Kind: binding.ScalarKind, Type: t, Converted: true, Scalar: d.scalar(t, scalar.NotValid)}
		c.listOptions(p)
	case t.Kind() == reflect.Pointer && d.converts(t.Elem()), isPlainBytes(p): // an optional value; a list of numbers
		p = &binding.Plan{Type: t}
	case p.Scalar != nil && p.Scalar == scalar.OfKind(t.Kind()):
		p.Scalar = &scalar.Type{Parse: parseAsSchema, Message: p.Scalar.Message, KeepsBlank: t.Kind() == reflect.String}
	}
	return p
}

func isPlainBytes(p *binding.Plan) bool {
	isBytes := p.Type.Kind() == reflect.Slice && p.Type.Elem() == reflect.TypeFor[byte]()
	return isBytes && !isDeclared(p) && !reflect.PointerTo(p.Type).Implements(textUnmarshalerType)
}
