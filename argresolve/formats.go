package argresolve

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/mvc/mvc/internal/binding"
	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/codec/jsoncodec"
	"github.com/mvc/mvc/internal/codec/lossy"
	"github.com/mvc/mvc/internal/codec/xmlcodec"
	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/inflight"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/validate"
	"github.com/mvc/mvc/web"
)

type formatKind uint8

const (
	jsonFormat formatKind = iota
	xmlFormat
	rawFormat   // a []byte, which is handed over untouched
	otherFormat // text, or a user's converter
)

// format is one way to read a body's type.
type format struct {
	media mediatype.Type
	kind  formatKind
	read  binding.MeteredReader
	rules *validate.Plan // names the fields in errors as this format does
	// inPlace says that the pooled argument itself is filled, which saves an allocation.
	// That is safe only if no user code gets a pointer into it.
	inPlace bool
}

func (b *body) formatFor(sent mediatype.Type) *format {
	for i := range b.formats {
		if b.formats[i].media.Includes(sent) {
			return &b.formats[i]
		}
	}
	return nil
}

// planFormats finds a reader for each type that the route consumes. route is
// nil for an exception handler.
func (b *body) planFormats(route *plan.Route, report diag.Reporter) {
	listed := []mediatype.Type{mediatype.JSON, mediatype.AnyJSON}
	b.accepted = listed[:1]
	if route != nil && len(route.Conditions.Consumes.Types) > 0 {
		listed = route.Conditions.Consumes.Types
		b.accepted = listed
	}
	options := b.readOptions(route)
	rules := map[bool]*validate.Plan{} // by whether they name fields as XML does
	for _, media := range b.expandRanges(listed) {
		read, kind, err := b.readerFor(media, options)
		if err != nil && slices.Contains(listed, media) {
			reportLines(report, err)
		}
		if err != nil {
			continue
		}
		if kind == jsonFormat && media == mediatype.Form && hasSourceTags(b.typ) {
			report.Addf("a mvc.Body is never read as a form; take %s by itself, whose form tags read one", reflectx.TypeName(b.typ))
		}
		b.warnOfLosses(media, kind, options.Strict, report)
		isXML := kind == xmlFormat
		if _, ok := rules[isXML]; !ok {
			naming := b.jsonName
			if isXML {
				naming = xmlName
			}
			rules[isXML] = b.rulesOf(b.typ, inBody, naming, report)
		}
		inPlace := kind == jsonFormat && b.readsInPlace(media)
		b.formats = append(b.formats, format{media, kind, read, rules[isXML], inPlace})
	}
}

// readsInPlace reports whether media, which is read as JSON, may fill pooled memory.
func (b *body) readsInPlace(media mediatype.Type) bool {
	return !b.optional && b.hooks.After == nil && !b.mayBeForeign(media, jsonFormat) && !jsoncodec.ExposesPointer(b.typ)
}

// mayBeForeign reports whether user code may be what reads media.
func (b *body) mayBeForeign(media mediatype.Type, kind formatKind) bool {
	return slices.ContainsFunc(b.Converters, func(c *plan.Converter) bool {
		return c.Foreign && (c.Supports(media) || (kind == jsonFormat && c.Supports(mediatype.JSON)))
	})
}

// warnOfLosses reports the parts of the body's type that a built-in converter misreads, and
// the features that cannot follow a user's JSON codec.
func (b *body) warnOfLosses(media mediatype.Type, kind formatKind, strict bool, report diag.Reporter) {
	if kind == jsonFormat {
		for _, warning := range b.JSON.ReadWarnings(b.typ, strict) {
			report.Warnf("%s", warning)
		}
	}
	switch {
	case b.mayBeForeign(media, kind):
	case kind == jsonFormat:
		lossy.JSON.With(b.types).WarnOfReading(b.typ, strict, report)
	case kind == xmlFormat:
		lossy.XML.With(b.types).WarnOfReading(b.typ, strict, report)
	}
}

// expandRanges returns the consumed types, together with the converters' own types
// that fall within a listed range such as text/*. The most specific come first.
func (b *body) expandRanges(listed []mediatype.Type) []mediatype.Type {
	all := slices.Clone(listed)
	for _, media := range listed {
		for _, c := range b.Converters {
			for _, own := range c.Types {
				if own.Specificity() > media.Specificity() && media.Includes(own) && !slices.Contains(all, own) {
					all = append(all, own)
				}
			}
		}
	}
	reflectx.Sort(all, func(a, b mediatype.Type) int { return b.Specificity() - a.Specificity() })
	return all
}

// readerFor returns the reader of a media type. If no converter reads it into the
// body's type, a named string is read as text, and anything else as JSON.
func (b *body) readerFor(media mediatype.Type, options web.ReadOptions) (binding.MeteredReader, formatKind, error) {
	read, err := b.findReader(b.typ, media, options, true)
	if read != nil || err != nil {
		return read, b.kindOf(media), err
	}
	if b.typ.Kind() == reflect.String {
		read, _ = b.findReader(reflect.TypeFor[string](), media, options, false)
		if read != nil {
			return namedString(read, b.scalarFor(b.typ)), otherFormat, nil
		}
	}
	read, err = b.findReader(b.typ, mediatype.JSON, options, false)
	return read, b.kindOf(mediatype.JSON), err
}

// findReader returns the reader of the first converter that reads media into a t, or
// else the reason why none does. listed says that the route asks for media itself; a
// user's converter for it that declines t is then such a reason.
func (b *body) findReader(t reflect.Type, media mediatype.Type, options web.ReadOptions, listed bool) (binding.MeteredReader, error) {
	var reason error
	for _, c := range b.Converters {
		if !c.Supports(media) {
			continue
		}
		switch read, err := meteredReader(c, t, options); {
		case err == nil && read != nil:
			return read, nil
		case err != nil && !errors.Is(err, errors.ErrUnsupported):
			reason = err
		case c.Foreign && listed:
			reason = fmt.Errorf("%s does not read it as %s; change the type, or remove that from consumes",
				reflectx.ShortName(reflect.TypeOf(c.MessageConverter)), media)
		}
	}
	return nil, reason
}

// meteredReader returns c's reader of a t. One that does not tell what it allocates is
// charged with the size of the body.
func meteredReader(c *plan.Converter, t reflect.Type, options web.ReadOptions) (binding.MeteredReader, error) {
	if metered, ok := c.MessageConverter.(binding.MeteredConverter); ok {
		return metered.MeteredReader(t, options)
	}
	read, err := c.Reader(t, options)
	if read == nil {
		return nil, err
	}
	return func(data []byte, dst any, share *inflight.Share) error {
		if err := share.Take(int64(len(data))); err != nil {
			return err
		}
		return read(data, dst)
	}, err
}

// namedString reads a body as text, and converts that as it would a query's value.
func namedString(read binding.MeteredReader, s *scalar.Type) binding.MeteredReader {
	return func(data []byte, dst any, share *inflight.Share) error {
		var text string
		if err := read(data, &text, share); err != nil {
			return err
		}
		return s.Parse(nil, text, reflect.ValueOf(dst).Elem())
	}
}

func (b *body) kindOf(media mediatype.Type) formatKind {
	switch {
	case b.typ == reflect.TypeFor[[]byte]():
		return rawFormat
	case media.IsJSON():
		return jsonFormat
	case media.IsXML() && b.typ != reflect.TypeFor[string]():
		return xmlFormat
	default:
		return otherFormat
	}
}

// readOptions returns the limits of a route's bodies. A route that allows a larger
// body allows more values in proportion.
func (b *body) readOptions(route *plan.Route) web.ReadOptions {
	l := b.limits
	options := web.ReadOptions{
		MaxDepth: l.BodyDepth, MaxValues: l.BodyValues, MaxFieldErrors: l.FieldErrors,
		MaxBindFactor: l.BindFactor, MaxBindBytes: l.BindBytes,
	}
	if route != nil {
		options.Strict = route.Strict
		if route.MaxBody > l.BodyBytes {
			options.MaxValues = int(min(float64(l.BodyValues)*float64(route.MaxBody)/float64(l.BodyBytes), math.MaxInt32))
		}
	}
	return options
}

// jsonName and xmlName are the validator's namings for bodies.
func (c *Compiler) jsonName(owner reflect.Type, f reflect.StructField, in string) (name, source string, bound bool) {
	name, bound = c.JSON.FieldName(owner, f)
	return name, in, bound
}

func xmlName(_ reflect.Type, f reflect.StructField, in string) (name, source string, bound bool) {
	name, bound = xmlcodec.FieldName(f)
	return name, in, bound
}
