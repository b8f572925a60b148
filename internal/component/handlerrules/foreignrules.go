package handlerrules

import (
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/tags"
)

// keyword is a tag that states a constraint of JSON Schema, as huma's do.
type keyword struct {
	// rule is the equivalent, which the tag's value follows if it ends in "=". It is
	// empty if there is none.
	rule string
	// kin are the plain rules that may state the same constraint.
	kin string
	// ofItems says that on a list it constrains each item.
	ofItems bool
}

const (
	lowerBounds = "min gte gt len"
	upperBounds = "max lte lt len"
)

var keywords = map[string]keyword{
	"minimum":          {"min=", lowerBounds, true},
	"exclusiveMinimum": {"gt=", lowerBounds, true},
	"minLength":        {"min=", lowerBounds, true},
	"minItems":         {"min=", lowerBounds, false},
	"minProperties":    {"min=", lowerBounds, false},
	"maximum":          {"max=", upperBounds, true},
	"exclusiveMaximum": {"lt=", upperBounds, true},
	"maxLength":        {"max=", upperBounds, true},
	"maxItems":         {"max=", upperBounds, false},
	"maxProperties":    {"max=", upperBounds, false},
	"uniqueItems":      {"unique", "unique", false},
	"const":            {"eq=", "", true},
	"enum":             {"oneof=", "", true},
	"format":           {"", "", true},
	"pattern":          {"", "", true},
	"multipleOf":       {"", "", true},
	"contentType":      {"", "", true},
}

// formatRules are the equivalents of the formats that huma checks in a string.
var formatRules = map[string]string{
	"email": "email", "uuid": "uuid", "uri": "uri", "hostname": "hostname_rfc1123", "ipv4": "ipv4", "ipv6": "ipv6", "ip": "ip",
	"date": "datetime=2006-01-02", "date-time": "datetime=2006-01-02T15:04:05Z07:00",
}

// plainRules say only what their names do. Any other rule may imply any constraint.
var plainRules = strings.Fields(lowerBounds + " " + upperBounds + " required notnull notblank omitempty omitnil omitzero dive unique")

// steeringRules check nothing themselves.
var steeringRules = []string{"dive", "keys", "endkeys", "structonly", "nostructlevel"}

func unchecked(rule string) string {
	if rule == "" {
		return "nothing checks it; register a mvc.Rule, and name it in the validate tag"
	}
	return "nothing checks it; add " + rule + " to the validate tag"
}

// lostRules reads the tags by which gin, hertz and huma validate.
func (f Field) lostRules(pair tags.Pair, shape Shape, around Surroundings) []string {
	switch k, isKeyword := keywords[pair.Key]; {
	case pair.Value == "" || pair.Value == "-" || around.mayCheck(f):
	case pair.Key == "binding" && f.Has("validate"): // without one, it is a mistake
		missing := slices.DeleteFunc(strings.Split(pair.Value, ","), func(rule string) bool { return f.mayKeep(rule, shape) })
		if len(missing) > 0 {
			return []string{unchecked(strings.Join(missing, ","))}
		}
	case pair.Key == "vd" && !f.Has("validate") && !shape.OwnCode:
		return []string{"nothing checks it; write its rules in a validate tag"}
	case pair.Key == "required" && pair.Value == "true" && !f.demandsValue():
		return []string{unchecked("required")}
	case isKeyword && !shape.OwnCode && !f.mayHold(k, pair, shape):
		return []string{unchecked(k.equivalent(pair, shape))}
	}
	return nil
}

// mayKeep reports whether a rule of gin's binding tag asks for nothing, or for what the field may check.
func (f Field) mayKeep(rule string, shape Shape) bool {
	name, param, _ := strings.Cut(rule, "=")
	name, _, _ = strings.Cut(name, "|")
	switch {
	case f.hasRule(name), strings.HasPrefix(name, "omit"), slices.Contains(steeringRules, name):
		return true
	case name == "required":
		return f.demandsValue()
	case shape.OwnCode, f.hasOtherRule(namesOf(f.Get("binding"))):
		return true
	case name == "min" || name == "gte" || name == "gt":
		if name == "gt" && param == "0" {
			param = "1"
		}
		startsAtZero := shape.Text || shape.List || shape.Unsigned
		return f.hasRule(strings.Fields(lowerBounds)...) || (startsAtZero && f.reaches(param))
	case name == "max" || name == "lte" || name == "lt":
		return f.hasRule(strings.Fields(upperBounds)...)
	default:
		return name == "len" && f.hasRule("min", "gte") && f.hasRule("max", "lte")
	}
}

// reaches reports whether a measure that is never negative is at least least, without a bound.
func (f Field) reaches(least string) bool {
	return least == "0" || (least == "1" && f.hasRule("required", "notblank"))
}

// mayHold reports whether a keyword asks for nothing, or for what the field's rules may check.
func (f Field) mayHold(k keyword, pair tags.Pair, shape Shape) bool {
	isSize := k.rule == "min=" && pair.Key != "minimum"
	switch {
	case k.rule == "min=" && (isSize || shape.Unsigned) && f.reaches(pair.Value),
		pair.Key == "minLength" && pair.Value == "1" && f.In == tags.InPath,
		pair.Key == "exclusiveMinimum" && pair.Value == "0" && shape.Unsigned && f.hasRule("required"),
		pair.Key == "maximum" && pair.Value == shape.Largest,
		pair.Key == "uniqueItems" && pair.Value != "true",
		pair.Key == "format" && (!shape.Text || formatRules[pair.Value] == ""),
		pair.Key == "contentType" && !shape.Upload:
		return true
	default:
		return f.hasRule(strings.Fields(k.kin)...) || f.hasOtherRule(nil)
	}
}

// hasOtherRule reports whether the field has a rule that is neither plain nor one of known.
func (f Field) hasOtherRule(known []string) bool {
	return slices.ContainsFunc(f.ruleNames(), func(name string) bool {
		return !slices.Contains(plainRules, name) && !slices.Contains(known, name)
	})
}

func (k keyword) equivalent(pair tags.Pair, shape Shape) string {
	rule := k.rule
	switch {
	case pair.Key == "format":
		rule = formatRules[pair.Value]
	case strings.HasSuffix(rule, "="):
		rule += strings.ReplaceAll(pair.Value, ",", " ")
	}
	if rule != "" && k.ofItems && shape.List {
		return "dive," + rule
	}
	return rule
}

// demandsValue reports whether the field always has a value, or has a rule that may refuse an absent one.
func (f Field) demandsValue() bool {
	names := f.ruleNames()
	mayRefuse := func(name string) bool { return !slices.Contains([]string{"max", "lte", "lt", "unique"}, name) }
	if end := slices.IndexFunc(names, func(name string) bool { return name == "dive" || strings.HasPrefix(name, "omit") }); end >= 0 {
		names = names[:end]
	}
	return f.In == tags.InPath || f.Has("default") || slices.ContainsFunc(names, mayRefuse)
}

func (f Field) hasRule(names ...string) bool {
	return slices.ContainsFunc(f.ruleNames(), func(name string) bool { return slices.Contains(names, name) })
}

func (f Field) ruleNames() []string { return namesOf(f.Get("validate")) }

func namesOf(rules string) []string {
	names := strings.FieldsFunc(rules, func(r rune) bool { return r == ',' || r == '|' })
	for i, rule := range names {
		names[i], _, _ = strings.Cut(rule, "=")
	}
	return names
}
