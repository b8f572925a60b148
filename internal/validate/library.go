package validate

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/mvc/mvc/internal/reflectx"
)

// library is the user's own *validator.Validate, and what is registered with it. A nil
// *library has nothing.
//
// validator cannot list its registrations, so their names are read from its unexported
// fields, once. Its functions are called only through its exported methods: in its own
// walk over a struct where that is possible (librarywalk.go), and else one at a time (libraryrule.go).
type library struct {
	validator *validator.Validate
	tagName   string
	// known has every name that it can parse, and builtIn the rules that any validator has.
	known, builtIn map[string]bool
	// rules are the user's own. The value is callValidationEvenIfNull.
	rules   map[string]bool
	aliases map[string]string
	// fieldRules are those of RegisterStructValidationMapRules, by struct and field.
	fieldRules                map[typeID]map[string]string
	customTypes, structLevels map[typeID]bool
	// hidesOverrides is set if a function that replaces a built-in rule cannot be told from
	// it. That is so since Go 1.27, and in a build without inlining: both are then one closure
	// of validator's, unless the function came through RegisterValidationCtx.
	hidesOverrides bool
}

// typeID is the address of a type's descriptor. reflect tells no more about a
// reflect.Type that it has read from an unexported field.
type typeID uintptr

func idOf(t reflect.Type) typeID { return typeID(reflect.ValueOf(t).Pointer()) }

// Adopt makes the engine follow what is registered with the user's own validator, which
// it never changes. It must not be called after the first Compile.
func (e *Engine) Adopt(v *validator.Validate) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its registrations cannot be read (%v); use the version of validator that mvc's go.mod requires", cause)
		}
	}()
	if registry(v, "validations").IsNil() {
		return errors.New("it is a zero validator.Validate; make it with validator.New")
	}
	l := &library{
		validator: v, tagName: registry(v, "tagName").String(),
		known: map[string]bool{}, builtIn: map[string]bool{}, rules: map[string]bool{}, aliases: textsOf(registry(v, "aliases")),
		fieldRules:  map[typeID]map[string]string{},
		customTypes: typesOf(registry(v, "customFuncs")), structLevels: typesOf(registry(v, "structLevelFuncs")),
	}
	for t, rules := range registry(v, "rules").Seq2() {
		l.fieldRules[typeID(t.Elem().Pointer())] = textsOf(rules)
	}
	l.readRules()
	e.library = l
	return nil
}

// readRules finds the rules and the aliases that a new validator does not have.
func (l *library) readRules() {
	fresh := validator.New()
	builtIn := codeOfRules(fresh)
	for name, code := range codeOfRules(l.validator) {
		l.known[name] = true
		l.builtIn[name] = builtIn[name] != 0
		if code != builtIn[name] && name != "notnull" {
			l.rules[name] = registry(l.validator, "validations").MapIndex(reflect.ValueOf(name)).FieldByName("runValidationOnNil").Bool()
		}
	}
	for name := range l.aliases {
		l.known[name] = true
	}
	builtInAliases := textsOf(registry(fresh, "aliases"))
	maps.DeleteFunc(l.aliases, func(name, rules string) bool { return rules == builtInAliases[name] })

	_ = fresh.RegisterValidation("email", func(validator.FieldLevel) bool { return true }) // only a blank name fails
	l.hidesOverrides = codeOfRules(fresh)["email"] == builtIn["email"]
}

func registry(v *validator.Validate, field string) reflect.Value {
	return reflect.ValueOf(v).Elem().FieldByName(field)
}

// codeOfRules returns the address of each rule's code.
func codeOfRules(v *validator.Validate) map[string]uintptr {
	code := map[string]uintptr{}
	for name, entry := range registry(v, "validations").Seq2() {
		code[name.String()] = entry.FieldByName("fn").Pointer()
	}
	return code
}

func textsOf(m reflect.Value) map[string]string {
	texts := map[string]string{}
	for key, value := range m.Seq2() {
		texts[key.String()] = value.String()
	}
	return texts
}

func typesOf(m reflect.Value) map[typeID]bool {
	types := map[typeID]bool{}
	for t := range m.Seq() {
		if !t.IsNil() {
			types[typeID(t.Elem().Pointer())] = true
		}
	}
	return types
}

func (l *library) hasRule(name string) bool {
	if l == nil {
		return false
	}
	_, ok := l.rules[name]
	return ok
}

func (l *library) checksStruct(t reflect.Type) bool { return l != nil && l.structLevels[idOf(t)] }

// TagName returns the key of the field tags that hold rules: "validate", unless the user's validator has another.
func (e *Engine) TagName() string {
	if e.library == nil {
		return "validate"
	}
	return e.library.tagName
}

// tag returns the rules that the validator itself finds for a field. owner may be nil.
func (l *library) tag(owner reflect.Type, f reflect.StructField) (text string, ok bool) {
	if l == nil {
		return "", false
	}
	if owner != nil {
		if text, ok := l.fieldRules[idOf(owner)][f.Name]; ok {
			return text, text != ""
		}
	}
	text = f.Tag.Get(l.tagName)
	return text, text != ""
}

// Tag returns the rules of a field of the struct owner: those that the user's validator has
// for it, joined with those of its validate tag if that validator reads another key.
func (e *Engine) Tag(owner reflect.Type, f reflect.StructField) (text string, ok bool) {
	ours, hasOurs := f.Tag.Lookup("validate")
	theirs, hasTheirs := e.library.tag(owner, f)
	switch {
	case !hasTheirs || (theirs == "-" && hasOurs && e.TagName() != "validate"):
		return ours, hasOurs
	case ours == "" || ours == "-" || ours == theirs || e.TagName() == "validate":
		return theirs, true
	case dives(theirs):
		return ours + "," + theirs, true
	default:
		return theirs + "," + ours, true
	}
}

func dives(text string) bool { return slices.Contains(strings.Split(text, ","), "dive") }

// unknownIn returns a rule of the struct t that the validator cannot parse, and so stops
// it from looking at t at all, or "".
func (e *Engine) unknownIn(t reflect.Type) string {
	for f := range t.Fields() {
		text, ok := e.library.tag(t, f)
		if !ok || text == "-" {
			continue
		}
		parsed, _ := parseTag(text, e.library.aliases)
		for _, r := range parsed.allRules() {
			if !e.library.known[r.name] && !slices.Contains(keywords, r.name) {
				return r.name
			}
		}
	}
	return ""
}

func unreadableStruct(t reflect.Type, name string) error {
	function := "any function" // notnull and a mvc.Rule come before it
	if name == "notblank" {
		function = "validators.NotBlank"
	}
	return fmt.Errorf("your validator cannot run its struct-level validation of %s, whose tags name %q, which it does not know; "+
		"register %s as %[2]q with it, or check the struct in a Validate method", reflectx.ShortName(t), name, function)
}
