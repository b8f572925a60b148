package validate

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/reflectx"
)

// builtIn describes a rule that needs no registering. Tags are checked against
// these descriptions and never by a trial run, since some rules access the disk.
type builtIn struct {
	takes class
	param paramUse
	// message has %s for the parameter. It is empty if message.go composes it.
	message string
	// build is nil if validator runs the rule unchanged.
	build builder
}

// builder compiles a rule that has passed admits. It sets cl.holds, and also
// cl.param if the client should see another parameter than the tag's.
type builder func(c *compiler, r rule, on target, cl *clause) error

type paramUse uint8

const (
	noParam paramUse = iota
	needsParam
	mayHaveParam
)

const (
	measurable = text | number | collection
	ordered    = text | number | exact | moment
)

// catalog has the built-in rules that are in neither formats nor conditions.
var catalog = map[string]builtIn{
	"required":   {anything, noParam, "is required", buildRequired},
	"notnull":    {anything, noParam, "must not be null", buildNotNull},
	"isdefault":  {anything, noParam, "must not be set", buildIsDefault},
	"notblank":   {text | collection, noParam, "must not be blank", buildNotBlank},
	"validateFn": {anything, mayHaveParam, notValid, buildValidateFn},
	"unique":     {anything, mayHaveParam, "", buildUnique},

	"min": {measurable | exact | moment, mayHaveParam, "", buildBound(atLeast)},
	"gte": {measurable | exact | moment, mayHaveParam, "", buildBound(atLeast)},
	"max": {measurable | exact | moment, mayHaveParam, "", buildBound(atMost)},
	"lte": {measurable | exact | moment, mayHaveParam, "", buildBound(atMost)},
	"gt":  {measurable | exact | moment, mayHaveParam, "", buildBound(above)},
	"lt":  {measurable | exact | moment, mayHaveParam, "", buildBound(below)},
	"len": {measurable, needsParam, "", buildBound(equal)},
	"eq":  {measurable | exact | boolean, mayHaveParam, "", buildEquality(equal)},
	"ne":  {measurable | exact | boolean, mayHaveParam, "", buildEquality(notEqual)},

	"eq_ignore_case": {text, mayHaveParam, `must be "%s"`, buildTextTest(strings.EqualFold, true)},
	"ne_ignore_case": {text, mayHaveParam, `must not be "%s"`, buildTextTest(strings.EqualFold, false)},
	"oneof":          {text | integer, needsParam, "must be one of: %s", buildChoice(true)},
	"noneof":         {text | integer, needsParam, "must not be one of: %s", buildChoice(false)},
	"oneofci":        {text, needsParam, "must be one of: %s", nil},
	"noneofci":       {text, needsParam, "must not be one of: %s", nil},

	"eqfield":       {anything, needsParam, "must match %s", buildFieldComparison(equal, false)},
	"nefield":       {anything, needsParam, "must differ from %s", buildFieldComparison(notEqual, false)},
	"gtfield":       {ordered, needsParam, "", buildFieldComparison(above, false)},
	"gtefield":      {ordered, needsParam, "", buildFieldComparison(atLeast, false)},
	"ltfield":       {ordered, needsParam, "", buildFieldComparison(below, false)},
	"ltefield":      {ordered, needsParam, "", buildFieldComparison(atMost, false)},
	"eqcsfield":     {anything, needsParam, "must match %s", buildFieldComparison(equal, true)},
	"necsfield":     {anything, needsParam, "must differ from %s", buildFieldComparison(notEqual, true)},
	"gtcsfield":     {ordered | collection, needsParam, "", buildFieldComparison(above, true)},
	"gtecsfield":    {ordered | collection, needsParam, "", buildFieldComparison(atLeast, true)},
	"ltcsfield":     {ordered | collection, needsParam, "", buildFieldComparison(below, true)},
	"ltecsfield":    {ordered | collection, needsParam, "", buildFieldComparison(atMost, true)},
	"fieldcontains": {text, needsParam, "must contain %s", buildFieldContains},
	"fieldexcludes": {text, needsParam, "must not contain %s", buildFieldExcludes},

	"contains":      {text, needsParam, `must contain "%s"`, buildTextTest(strings.Contains, true)},
	"containsrune":  {text, needsParam, `must contain "%s"`, nil},
	"containsany":   {text, needsParam, `must contain one of the characters "%s"`, buildTextTest(strings.ContainsAny, true)},
	"excludes":      {text, needsParam, `must not contain "%s"`, buildTextTest(strings.Contains, false)},
	"excludesrune":  {text, needsParam, `must not contain "%s"`, nil},
	"excludesall":   {text, needsParam, `must not contain any of the characters "%s"`, buildTextTest(strings.ContainsAny, false)},
	"startswith":    {text, needsParam, `must start with "%s"`, buildTextTest(strings.HasPrefix, true)},
	"endswith":      {text, needsParam, `must end with "%s"`, buildTextTest(strings.HasSuffix, true)},
	"startsnotwith": {text, needsParam, `must not start with "%s"`, buildTextTest(strings.HasPrefix, false)},
	"endsnotwith":   {text, needsParam, `must not end with "%s"`, buildTextTest(strings.HasSuffix, false)},

	ruleMaxSize:  {anything, needsParam, "must be at most %s", buildMaxSize},
	ruleFileType: {anything, needsParam, "must be a file of type %s", buildFileType},

	"email":         {text, noParam, "must be a valid email address", buildEmail},
	"datetime":      {text, needsParam, "must be in the format %s", buildDatetime},
	"mimetype":      {text, needsParam, "must be a file of type %s", buildMIMEType},
	"spicedb":       {text, mayHaveParam, notValid, buildSpiceDB},
	"json":          {text | binary, noParam, "must be valid JSON", nil},
	"boolean":       {text | boolean, noParam, "must be true or false", nil},
	"numeric":       {text | number, noParam, "must be a number", nil},
	"number":        {text | number, noParam, "must contain only digits", nil},
	"latitude":      {text | number, noParam, "must be a latitude from -90 to 90", nil},
	"longitude":     {text | number, noParam, "must be a longitude from -180 to 180", nil},
	"port":          {integer, noParam, "must be a port from 1 to 65535", nil},
	"luhn_checksum": {text | integer, noParam, "must have a valid check digit", nil},

	"uuid":          {text | stringer, noParam, "must be a valid UUID", buildIdentifier},
	"uuid3":         {text | stringer, noParam, "must be a version 3 UUID", buildIdentifier},
	"uuid4":         {text | stringer, noParam, "must be a version 4 UUID", buildIdentifier},
	"uuid5":         {text | stringer, noParam, "must be a version 5 UUID", buildIdentifier},
	"uuid7":         {text | stringer, noParam, "must be a version 7 UUID", buildIdentifier},
	"uuid_rfc4122":  {text | stringer, noParam, "must be a valid UUID", buildIdentifier},
	"uuid3_rfc4122": {text | stringer, noParam, "must be a version 3 UUID", buildIdentifier},
	"uuid4_rfc4122": {text | stringer, noParam, "must be a version 4 UUID", buildIdentifier},
	"uuid5_rfc4122": {text | stringer, noParam, "must be a version 5 UUID", buildIdentifier},
	"ulid":          {text | stringer, noParam, "must be a valid ULID", buildIdentifier},

	"country_code":                  {text | integer, noParam, "must be a valid country code", nil},
	"eu_country_code":               {text | integer, noParam, "must be the code of an EU country", nil},
	"iso3166_1_alpha_numeric":       {text | integer, noParam, "must be a numeric country code", nil},
	"iso3166_1_alpha_numeric_eu":    {text | integer, noParam, "must be the numeric code of an EU country", nil},
	"iso4217_numeric":               {integer, noParam, "must be a numeric currency code", nil},
	"postcode_iso3166_alpha2":       {text, needsParam, "must be a valid postal code in %s", buildPostcode},
	"postcode_iso3166_alpha2_field": {text, needsParam, "must be a valid postal code for %s", buildPostcodeField},
}

func described(name string) (builtIn, bool) {
	if message, ok := formats[name]; ok {
		return builtIn{takes: text, message: message}, true
	}
	if _, ok := conditions[name]; ok {
		return builtIn{takes: anything, param: needsParam, build: buildCondition}, true
	}
	b, ok := catalog[name]
	return b, ok
}

// lookUp also finds the rules of a later version of validator, which a user's
// build may have selected.
func (e *Engine) lookUp(name string) (builtIn, bool) {
	if b, ok := described(name); ok {
		return b, true
	}
	return builtIn{takes: measurable | boolean | moment, param: mayHaveParam}, e.knows(name)
}

// names lists all that a tag may name.
func (e *Engine) names() []string {
	names := slices.Clone(keywords)
	for _, more := range []iter.Seq[string]{maps.Keys(catalog), maps.Keys(formats), maps.Keys(conditions), maps.Keys(e.own)} {
		names = slices.AppendSeq(names, more)
	}
	if e.library != nil {
		names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(e.library.rules)), maps.Keys(e.library.aliases))
	}
	return names
}

// admits says why r cannot be put on the target, if it cannot.
func (b builtIn) admits(r rule, on target) error {
	switch {
	case !on.class.has(b.takes | unknown):
		return fmt.Errorf("%s applies to %s, not to %s; %s", r.name, b.takes, reflectx.TypeName(on.plain), fixOfWrongType(r, on, b.takes))
	case b.param == noParam && strings.Contains(r.text, "="):
		return fmt.Errorf("%s takes no parameter; remove %q", r.name, "="+r.param)
	case b.param == needsParam && r.param == "":
		return fmt.Errorf("%s needs a parameter; write %[1]s=…", r.name)
	}
	return nil
}

// fixOfWrongType is the fix for a built-in rule on a type that it does not take. A declared
// type, such as a struct for money, can be given the rule.
func fixOfWrongType(r rule, on target, takes class) string {
	if on.plain.PkgPath() == "" || suitsElements(on, takes) {
		return diveOrRemove(on, takes)
	}
	return fmt.Sprintf("register a mvc.Rule(%q, …) for that type, make the type a validator.Valuer, or remove the rule", r.name)
}
