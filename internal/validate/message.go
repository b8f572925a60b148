package validate

import (
	"slices"
	"strings"
)

const notValid = "is not valid"

// Message returns the English message for a code, where the type of the field
// is not known. Like all messages, it continues the field's name.
func Message(code, param string) string {
	if code == "unknown" {
		return "is not a known field"
	}
	return message(code, param, unknown)
}

func message(code, param string, of class) string {
	if cond, ok := conditions[code]; ok {
		return cond.message(words(param))
	}
	if w, ok := boundWordings[code]; ok {
		return w.bound(param, of)
	}
	if w, ok := fieldWordings[strings.Replace(code, "csfield", "field", 1)]; ok && param != "" {
		return w.field(param, of, strings.Contains(code, "csfield"))
	}
	b, ok := described(code)
	switch {
	case code == "eq" || code == "ne":
		return equalityMessage(code, param, of)
	case code == "unique":
		return uniqueMessage(param, of)
	case code == "notblank" && of.has(collection):
		return "must not be empty"
	case !ok || (b.param == needsParam && param == ""):
		return notValid
	case code == ruleFileType:
		param = enumerate(words(param), "or")
	case strings.Contains(code, "oneof"):
		param = strings.Join(words(param), ", ")
	}
	return strings.Replace(b.message, "%s", param, 1)
}

// wording is how a relation reads of a number, the length of a string, the
// size of a collection and a time.
type wording struct{ number, length, size, time string }

var (
	boundWordings = map[string]wording{
		"min": {"at least", "at least", "at least", "must not be in the past"},
		"gte": {"at least", "at least", "at least", "must not be in the past"},
		"max": {"at most", "at most", "at most", "must not be in the future"},
		"lte": {"at most", "at most", "at most", "must not be in the future"},
		"gt":  {"greater than", "longer than", "more than", "must be in the future"},
		"lt":  {"less than", "shorter than", "fewer than", "must be in the past"},
		"len": {"exactly", "exactly", "exactly", notValid},
	}
	fieldWordings = map[string]wording{
		"gtfield":  {"must be greater than", "must be longer than", "must have more items than", "must be after"},
		"gtefield": {"must not be less than", "must not be shorter than", "must not have fewer items than", "must not be before"},
		"ltfield":  {"must be less than", "must be shorter than", "must have fewer items than", "must be before"},
		"ltefield": {"must not be greater than", "must not be longer than", "must not have more items than", "must not be after"},
	}
)

func (w wording) bound(param string, of class) string {
	switch {
	case of.has(moment) && param == "":
		return w.time
	case param == "":
		return notValid
	case of.has(text):
		return "must be " + w.length + " " + count(param, "character")
	case of.has(binary):
		return "must be " + w.length + " " + count(param, "byte")
	case of.has(collection):
		return "must have " + w.size + " " + count(param, "item")
	default:
		return "must be " + w.number + " " + param
	}
}

func (w wording) field(name string, of class, byText bool) string {
	switch {
	case of.has(moment), of.has(text) && byText:
		return w.time + " " + name
	case of.has(text):
		return w.length + " " + name
	case of.has(collection):
		return w.size + " " + name
	default:
		return w.number + " " + name
	}
}

func count(n, noun string) string {
	if n == "1" {
		return "1 " + noun
	}
	return n + " " + noun + "s"
}

func equalityMessage(code, param string, of class) string {
	must := "must "
	if code == "ne" {
		must = "must not "
	}
	switch {
	case of.has(collection):
		return must + "have exactly " + count(param, "item")
	case param == "":
		return must + "be empty"
	case of.has(text):
		return must + `be "` + param + `"`
	default:
		return must + "be " + param
	}
}

func uniqueMessage(param string, of class) string {
	switch {
	case param == "":
		return "must not contain duplicates"
	case of.has(collection | unknown):
		return "must not have two items with the same " + param
	default:
		return "must differ from " + param
	}
}

// message words the condition over params, which hold the client's names.
func (c condition) message(params []string) string {
	demand := "must not be set"
	if c.required {
		demand = "is required"
	}
	if len(params) == 0 || (c.pairs && len(params)%2 != 0) {
		return demand
	}
	if !c.pairs {
		conjunction, verb, state := "or", " is", " given"
		if (c.when == all || c.when == none) && len(params) > 1 {
			conjunction, verb = "and", " are"
		}
		if c.when == none || c.when == notAll {
			state = " missing"
		}
		return demand + " when " + enumerate(params, conjunction) + verb + state
	}
	var facts []string
	for pair := range slices.Chunk(params, 2) {
		switch pair[1] {
		case "nil":
			pair[1] = "missing"
		case "":
			pair[1] = "empty"
		}
		facts = append(facts, pair[0]+" is "+pair[1])
	}
	if c.when == none {
		return demand + " unless " + enumerate(facts, "or")
	}
	return demand + " when " + enumerate(facts, "and")
}

// eitherMessage joins the messages of alternatives, saying their common
// opening once: "must be a valid email address or a valid URL".
func eitherMessage(messages []string) string {
	if slices.Contains(messages, notValid) {
		return notValid
	}
	const opening = "must be "
	if !slices.ContainsFunc(messages, func(m string) bool { return !strings.HasPrefix(m, opening) }) {
		return opening + strings.ReplaceAll(strings.Join(messages, " or ")[len(opening):], " or "+opening, " or ")
	}
	return strings.Join(messages, " or ")
}
