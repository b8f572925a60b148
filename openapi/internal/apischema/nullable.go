package apischema

import (
	"reflect"
	"regexp"
	"time"

	"github.com/mvc/mvc/internal/validate"

	"github.com/mvc/mvc/internal/declared"
)

var (
	sampleTime = time.Date(2026, time.March, 24, 9, 30, 15, 0, time.UTC)
	uuidText   = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
)

// nullable describes the JSON of a nullable type that travels as one value, as pgtype.Text
// does. It is nil for one that is the object of its fields, as sql.NullString is.
func (s *Set) nullable(n *declared.Nullable, at occurrence) Object {
	schema := s.validForm(n, at)
	invalid, _ := s.probe.write(reflect.Zero(n.Type))
	// Some types write a zero in place of null.
	neverNull := invalid != nil && at.layout == "" && !at.use.reads()
	if schema == nil || neverNull || s.refusesNull(at) {
		return schema
	}
	return orNull(schema)
}

// validForm describes the values of a nullable type other than null, or is nil.
func (s *Set) validForm(n *declared.Nullable, at occurrence) Object {
	inner := at.standingFor(n.Elem)
	inner.wrapped = true
	if at.layout != "" && n.Field != nil {
		return s.value(inner)
	}
	sample := s.probe.validSample(n)
	own, writes := s.probe.write(sample)
	elem, _ := s.probe.write(n.Get(sample))
	// The sample's list or map is nil, which the type's own marshaler writes as null.
	holdsNil := own == nil && (typeName(elem) == "array" || typeName(elem) == "object")
	switch {
	case !writes:
		return nil
	case n.Field != nil && (holdsNil || reflect.DeepEqual(own, elem)):
		return s.value(inner)
	case s.keywords.isExactNumber(n) && typeName(own) != "object":
		return s.keywords.boundDecimal(schemaOfSample(own), at)
	case typeName(own) != "object":
		return s.keywords.constrain(schemaOfSample(own), inner)
	case at.use.reads() && elem != nil && typeName(elem) != "object" && s.probe.read(elem, n.Type).IsValid():
		return s.value(inner) // it has an unmarshaler, and no marshaler
	default:
		return nil
	}
}

// nullableText describes a nullable type in a parameter or a header, where it is its value.
func (s *Set) nullableText(n *declared.Nullable, at occurrence) Object {
	inner := at.standingFor(n.Elem)
	inner.wrapped = true
	if n.IsDate && inner.layout == "" && at.use.reads() {
		inner.layout = time.DateOnly
	}
	if n.Field == nil && s.keywords.isExactNumber(n) {
		return s.keywords.boundDecimal(Object{"type": "string", "format": "decimal"}, at)
	}
	if n.Field == nil && n.Elem.Kind() == reflect.String {
		own, _ := s.probe.write(s.probe.validSample(n))
		if schema := schemaOfSample(own); schema["format"] == "uuid" {
			return s.keywords.constrain(schema, inner)
		}
	}
	return s.textOfType(inner)
}

// isExactNumber reports whether rules judge n's value as a decimal, as they do pgtype.Numeric's.
func (c *constrainer) isExactNumber(n *declared.Nullable) bool {
	_, exactly := validate.Judged(c.rules, n.Type)
	return exactly
}

// validSample returns a value of n's type that is not null.
func (p *prober) validSample(n *declared.Nullable) reflect.Value {
	v := reflect.New(n.Type).Elem()
	n.SetValid(v, true)
	switch e := p.types.Enum(n.Elem); {
	case n.Field == nil:
	case n.Elem == timeType:
		v.FieldByIndex(n.Field).Set(reflect.ValueOf(sampleTime))
	case e != nil:
		v.FieldByIndex(n.Field).Set(e.Values[0])
	}
	return v
}

// schemaOfSample describes the values that are like one which a nullable type has written.
func schemaOfSample(sample any) Object {
	switch text, _ := sample.(string); typeName(sample) {
	case "integer", "number": // a whole sample does not show that all are whole
		return Object{"type": "number", "format": "double"}
	case "boolean":
		return Object{"type": "boolean"}
	case "string":
		return schemaOfText(text)
	default:
		return Object{}
	}
}

func schemaOfText(sample string) Object {
	schema := Object{"type": "string"}
	switch {
	case sample == sampleTime.Format(time.DateOnly):
		schema["format"] = "date"
	case sample == sampleTime.Format(time.RFC3339):
		schema["format"] = "date-time"
	case uuidText.MatchString(sample):
		schema["format"] = "uuid"
	case sample != "":
		schema["examples"] = []any{sample}
	}
	return schema
}
