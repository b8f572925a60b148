package apischema

import (
	"encoding/json"
	"math"
	"math/big"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/internal/validate"
)

// formats are the rules that JSON Schema has a format for.
var formats = map[string]string{
	"email": "email", "url": "uri", "http_url": "uri", "https_url": "uri", "uri": "uri-reference",
	"hostname": "hostname", "hostname_rfc1123": "hostname", "fqdn": "hostname",
	"ipv4": "ipv4", "ip4_addr": "ipv4", "ipv6": "ipv6", "ip6_addr": "ipv6",
	"uuid": "uuid", "uuid3": "uuid", "uuid4": "uuid", "uuid5": "uuid", "uuid7": "uuid",
	"uuid_rfc4122": "uuid", "uuid3_rfc4122": "uuid", "uuid4_rfc4122": "uuid", "uuid5_rfc4122": "uuid",
}

// layouts are the parameters of datetime that JSON Schema has a format for.
var layouts = map[string]string{time.DateOnly: "date", time.RFC3339: "date-time", time.RFC3339Nano: "date-time"}

// patterns are the rules that a short regular expression states.
var patterns = map[string]string{
	"notblank":      `[^\t-\r \x85\xa0]`, // \S refuses U+FEFF in JavaScript, and the rule does not
	"alpha":         `^[a-zA-Z]+$`,
	"alphaspace":    `^[a-zA-Z ]+$`,
	"alphanum":      `^[a-zA-Z0-9]+$`,
	"alphanumspace": `^[a-zA-Z0-9 ]+$`,
	"ascii":         `^[\x00-\x7F]*$`,
	"printascii":    `^[ -~]*$`,
	"number":        `^[0-9]+$`,
	"numeric":       `^[-+]?[0-9]+(\.[0-9]+)?$`,
	"hexadecimal":   `^(0[xX])?[0-9a-fA-F]+$`,
	"hexcolor":      `^#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})$`,
	"e164":          `^\+?[1-9][0-9]{7,14}$`,
	"http_url":      `^[Hh][Tt][Tt][Pp][Ss]?://`,
	"https_url":     `^[Hh][Tt][Tt][Pp][Ss]://`,
}

// ranges are the rules that bound a number.
var ranges = map[string][2]int64{"port": {1, 65535}, "latitude": {-90, 90}, "longitude": {-180, 180}}

// measures are the keywords that bound each type, from below and from above.
var measures = map[string][2]string{
	"string": {"minLength", "maxLength"}, "array": {"minItems", "maxItems"}, "object": {"minProperties", "maxProperties"},
	"integer": {"minimum", "maximum"}, "number": {"minimum", "maximum"},
}

// constrainer states the rules of validate tags as the keywords of a schema.
type constrainer struct {
	rules      *validate.Engine
	components *components
}

// constrain adds to schema those of an occurrence's rules that JSON Schema can state.
func (c *constrainer) constrain(schema Object, at occurrence) Object {
	t := target{Object: schema, kind: c.components.typeOf(schema), plain: validate.Plain(at.t), wrapped: at.wrapped || at.t.Kind() == reflect.Pointer}
	if !t.isLiteral() || at.quoted || (at.use.isPatch() && t.kind == "object") { // a patch is only part of its map
		return schema
	}
	for _, term := range c.builtIn(at, t.plain) {
		if len(term) == 1 {
			t.apply(term[0])
		} else {
			t.applyEither(term)
		}
	}
	if t.kind != "string" && at.rules.Has("required") && !t.wrapped && !at.rules.Has("omitempty") {
		t.refuseZero()
	}
	return schema
}

// constrainFile adds the rules maxsize and filetype to the schema of an upload. In
// OpenAPI, the maxLength of raw bytes counts those.
func (c *constrainer) constrainFile(schema Object, rules validate.Outline) Object {
	for _, term := range validate.BuiltIn(c.rules, rules, fileType.Elem()) {
		switch rule := term[0]; {
		case len(term) > 1:
		case rule.Name == "maxsize":
			size, _ := tags.Size(rule.Param) // start-up has checked it
			target{Object: schema}.tighten("maxLength", integer(size), -1)
			addSentence(schema, "At most "+rule.Param+".")
		case rule.Name == "filetype":
			types := rule.Words()
			if len(types) == 1 && !strings.HasSuffix(types[0], "*") {
				schema["contentMediaType"] = types[0]
			}
			addSentence(schema, "Its content must be `"+strings.Join(types, "` or `")+"`.")
		}
	}
	return schema
}

// builtIn lists the terms of an occurrence's rules in which no rule of the user's takes
// part, be it for plain or for the type that travels as it.
func (c *constrainer) builtIn(at occurrence, plain reflect.Type) [][]validate.Use {
	terms := validate.BuiltIn(c.rules, at.rules, plain)
	if at.outer == nil {
		return terms
	}
	outer := validate.BuiltIn(c.rules, at.rules, reflectx.Pointee(at.outer))
	return slices.DeleteFunc(terms, func(term []validate.Use) bool {
		return !slices.ContainsFunc(outer, func(other []validate.Use) bool { return slices.Equal(term, other) })
	})
}

// target is a schema that takes constraints.
type target struct {
	Object
	kind    string // its JSON type
	plain   reflect.Type
	wrapped bool
}

// isLiteral reports whether the rules apply to the value as the client sends it. They
// do not where it is converted first, as the text of a duration is to a number.
func (t target) isLiteral() bool {
	switch t.plain.Kind() {
	case reflect.Slice, reflect.Array:
		return t.kind == "array"
	case reflect.Map:
		return t.kind == "object"
	default:
		return t.plain != reflect.TypeFor[json.Number]() && basic(t.plain)["type"] == any(t.kind)
	}
}

func (t target) isNumber() bool { return t.kind == "integer" || t.kind == "number" }

func (t target) apply(rule validate.Use) {
	switch rule.Name {
	case "min", "gte", "max", "lte", "gt", "lt", "len":
		t.bound(rule.Name, rule.Param)
	case "eq":
		if t.kind == "array" || t.kind == "object" {
			t.bound("len", rule.Param)
		} else {
			t.choose(true, rule.Param)
		}
	case "ne":
		t.choose(false, rule.Param)
	case "oneof", "noneof":
		t.choose(rule.Name == "oneof", rule.Words()...)
	case "unique":
		if t.kind == "array" {
			t.Object["uniqueItems"] = true
		}
	case "notblank":
		t.bound("min", "1")
	case "required":
		if t.kind == "string" && !t.wrapped {
			t.bound("min", "1")
		}
	}
	if r, ok := ranges[rule.Name]; ok && t.isNumber() {
		t.tighten("minimum", integer(r[0]), 1)
		t.tighten("maximum", integer(r[1]), -1)
	}
	if t.kind == "string" {
		t.applyToText(rule)
	}
}

func (t target) applyToText(rule validate.Use) {
	format, expr := formats[rule.Name], patterns[rule.Name]
	switch literal := regexp.QuoteMeta(rule.Param); rule.Name {
	case "datetime":
		format = layouts[rule.Param]
	case "startswith":
		expr = "^" + literal
	case "endswith":
		expr = literal + "$"
	case "contains":
		expr = literal
	case "base64":
		t.Object["contentEncoding"] = "base64"
	case "json":
		t.Object["contentMediaType"] = "application/json"
	}
	if format != "" {
		t.add("format", format)
	}
	if expr != "" {
		t.add("pattern", expr)
	}
}

// applyEither adds the alternatives of a rule such as a|b, if a schema can express all
// of them.
func (t target) applyEither(term []validate.Use) {
	var members []any
	for _, rule := range term {
		member := t
		member.Object = Object{}
		member.apply(rule)
		if len(member.Object) == 0 {
			return
		}
		member.Object["type"] = t.kind
		members = append(members, member.Object)
	}
	t.add("anyOf", members)
}

// refuseZero expresses required for a number or a bool, unless the schema excludes
// zero already.
func (t target) refuseZero() {
	least, _ := t.Object["minimum"].(json.Number)
	switch {
	case t.Object["enum"] != nil || t.Object["exclusiveMinimum"] != nil || (least != "" && compare(least, "0") > 0):
	case t.kind == "boolean":
		t.choose(true, "true")
	case t.kind == "integer" && least == "0":
		t.bound("min", "1")
	case t.isNumber():
		t.choose(false, "0")
	}
}

func (t target) add(keyword string, value any) { Add(t.Object, keyword, value) }

// Add sets a keyword of a schema, beside any other value that it has. A further value goes
// in allOf, with the type and the format, since oapi-codegen then looks for those only there.
func Add(schema Object, keyword string, value any) {
	switch earlier, ok := schema[keyword]; {
	case !ok:
		schema[keyword] = value
	case !reflect.DeepEqual(earlier, value):
		further := Object{keyword: value}
		for _, repeated := range []string{"type", "format"} {
			if v, ok := schema[repeated]; ok && repeated != keyword {
				further[repeated] = v
			}
		}
		all, _ := schema["allOf"].([]any)
		schema["allOf"] = append(slices.Clip(all), further)
	}
}

func (t target) choose(among bool, params ...string) {
	var values []any
	for _, param := range params {
		switch {
		case t.kind == "string":
			values = append(values, param)
		case t.kind == "boolean":
			value, _ := strconv.ParseBool(param)
			values = append(values, value)
		case t.isNumber() && t.number(param) != "":
			values = append(values, t.number(param))
		default:
			return
		}
	}
	if among {
		t.add("enum", values)
	} else {
		t.add("not", Object{"enum": values})
	}
}

func (t target) bound(name, param string) { t.boundBy(name, t.number(param)) }

func (t target) boundBy(name string, n json.Number) {
	keywords := measures[t.kind]
	if n == "" || keywords[0] == "" {
		return
	}
	whole, _ := n.Int64()
	switch {
	case name == "gt" && t.isNumber():
		t.tighten("exclusiveMinimum", n, 1)
	case name == "lt" && t.isNumber():
		t.tighten("exclusiveMaximum", n, -1)
	case name == "gt":
		t.bound("min", string(integer(whole+1)))
	case name == "lt":
		t.bound("max", string(integer(whole-1)))
	case !t.isNumber() && whole < 0: // a schema cannot hold a negative length
	case name == "min", name == "gte":
		t.tighten(keywords[0], n, 1)
	case name == "max", name == "lte":
		t.tighten(keywords[1], n, -1)
	default:
		t.tighten(keywords[0], n, 1)
		t.tighten(keywords[1], n, -1)
	}
}

// tighten sets a bound, unless the schema has a stricter one.
func (t target) tighten(keyword string, n json.Number, direction int) {
	if earlier, ok := t.Object[keyword].(json.Number); !ok || compare(n, earlier) == direction {
		t.Object[keyword] = n
	}
}

func compare(a, b json.Number) int {
	x, _ := new(big.Rat).SetString(string(a))
	y, _ := new(big.Rat).SetString(string(b))
	return x.Cmp(y)
}

// number reads a rule's parameter as the rule does. It is "" if JSON has no such number.
func (t target) number(param string) json.Number {
	if d, err := time.ParseDuration(param); err == nil && t.plain == durationType {
		return integer(int64(d))
	}
	if t.kind == "number" {
		return float(param)
	}
	if n, ok := new(big.Int).SetString(param, 0); ok {
		return json.Number(n.String())
	}
	return ""
}

func float(text string) json.Number {
	f, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(f) || math.IsInf(f, 0) {
		return ""
	}
	encoded, _ := json.Marshal(f)
	return json.Number(encoded)
}
