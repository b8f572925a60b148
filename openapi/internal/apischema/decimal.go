package apischema

import (
	"encoding/json"
	"math/big"
	"reflect"

	"github.com/mvc/mvc/internal/binding/scalar"
	"github.com/mvc/mvc/internal/declared"
)

// The patterns of a decimal that travels as a string. No keyword bounds such a number,
// but a pattern can hold it to a sign.
const (
	exponent           = `([eE][-+]?[0-9]+)?$`
	unsigned           = `([0-9]+(\.[0-9]*)?|\.[0-9]+)` + exponent
	aboveZero          = `(0*[1-9][0-9]*(\.[0-9]*)?|0*\.0*[1-9][0-9]*)` + exponent
	anyDecimal         = `^[-+]?` + unsigned
	nonNegativeDecimal = `^\+?` + unsigned
	positiveDecimal    = `^\+?` + aboveZero
	negativeDecimal    = `^-` + aboveZero
)

// boundWords are the rules that bound a decimal, as a description says them.
var boundWords = map[string]string{
	"min": "At least", "gte": "At least", "gt": "More than", "max": "At most", "lte": "At most", "lt": "Less than",
}

// decimalOf is declared.DecimalOf for structs. Rules judge another kind as that kind.
func decimalOf(t reflect.Type) *declared.Decimal {
	if t.Kind() != reflect.Struct {
		return nil
	}
	return declared.DecimalOf(t)
}

// decimal describes an exact number as the type that it travels as, with its bounds.
func (s *Set) decimal(d *declared.Decimal, at occurrence) Object {
	sample, err := d.Parse("1.5")
	isWhole := err != nil
	if isWhole {
		sample, _ = d.Parse("9")
	}
	var written any = scalar.Format(sample, false)
	if !at.use.isText() && !at.use.isXML() {
		written, _ = s.probe.write(sample)
	}

	var schema Object
	switch kind := typeName(written); {
	case kind == "string" && written == "1.5":
		schema = Object{"type": "string", "format": "decimal"}
	case kind == "string": // such as the 3/2 of a big.Rat
		schema = Object{"type": "string"}
	case kind == "integer" && isWhole:
		schema = Object{"type": "integer"}
	case kind == "number": // generators take a number without a format for a float32
		schema = Object{"type": "number", "format": "double"}
	default:
		return nil
	}
	return s.keywords.boundDecimal(schema, at)
}

// boundDecimal adds the bounds of an occurrence to the schema of a decimal.
func (c *constrainer) boundDecimal(schema Object, at occurrence) Object {
	if !at.use.reads() {
		return schema
	}
	pattern := anyDecimal
	for _, term := range c.builtIn(at, at.t) {
		rule := term[0]
		bound, isNumber := new(big.Rat).SetString(rule.Param)
		switch words := boundWords[rule.Name]; {
		case len(term) > 1 || words == "" || !isNumber:
		case schema["type"] != "string":
			target{Object: schema, kind: "number"}.boundBy(rule.Name, exactly(bound))
		default:
			addSentence(schema, words+" "+rule.Param+".")
			if signed := signPattern(rule.Name, bound.Sign()); signed != "" && pattern != positiveDecimal {
				pattern = signed
			}
		}
	}
	if schema["format"] == "decimal" {
		schema["pattern"] = pattern
	}
	return schema
}

// signPattern returns the pattern of the decimals that have the sign which a bound leaves, or "".
func signPattern(rule string, sign int) string {
	switch fromBelow := rule == "min" || rule == "gte" || rule == "gt"; {
	case fromBelow && (sign > 0 || (sign == 0 && rule == "gt")):
		return positiveDecimal
	case fromBelow && sign == 0:
		return nonNegativeDecimal
	case !fromBelow && (sign < 0 || (sign == 0 && rule == "lt")):
		return negativeDecimal
	default:
		return ""
	}
}

// exactly writes n with all its digits. It is "" if they have no end.
func exactly(n *big.Rat) json.Number {
	digits, exact := n.FloatPrec()
	if !exact {
		return ""
	}
	return json.Number(n.FloatString(digits))
}
