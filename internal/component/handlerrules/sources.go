package handlerrules

import (
	"fmt"
	"go/token"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/tags"
)

var (
	fieldKeys = slices.Concat(tags.Sources, []string{"default", "split", "validate"})

	// borrowed are other frameworks' tags, which would silently do nothing here.
	borrowed = map[string]string{"uri": tags.InPath, "param": tags.InPath, "params": tags.InPath, "url": tags.InQuery, "schema": tags.InForm, "binding": "validate"}
	// unrelated are well-known tags that look like a misspelling of ours.
	unrelated = []string{"format", "valid", "patch", "head", "metric", "section"}
)

// Field is what the tag of a struct's field says about binding.
type Field struct {
	tags.Set
	In, Name string // empty if the field has no source
	Option   string // what follows a comma in the name
}

// Decided reports whether a tag names a source, or says with "-" that there is none.
func Decided(set tags.Set) bool { return slices.ContainsFunc(tags.Sources, set.Has) }

// ReadField reads a field's tag. It refuses one that is ambiguous, or that looks
// meant for binding and would do nothing.
func ReadField(tag string) (Field, error) { return ReadFieldWith(tag, "validate") }

// ReadFieldWith is ReadField where the user's validator reads its rules from ruleKey,
// such as gin's binding. In the Field, that tag takes the name and the place of validate.
func ReadFieldWith(tag, ruleKey string) (Field, error) {
	set, err := tags.Parse(tag)
	if rules, ok := set.Lookup(ruleKey); ok && ruleKey != "validate" {
		set = slices.DeleteFunc(set, func(pair tags.Pair) bool { return pair.Key == ruleKey || pair.Key == "validate" })
		set = append(set, tags.Pair{Key: "validate", Value: rules})
	}
	f := Field{Set: set}
	for _, pair := range set {
		if !slices.Contains(tags.Sources, pair.Key) || pair.Value == "-" {
			continue
		}
		if f.In != "" {
			return f, fmt.Errorf("it has two sources, %s and %s; keep one, or declare a field for each", f.In, pair.Key)
		}
		f.In = pair.Key
		// Encoders that share the tag write omitempty, which means nothing to a reader.
		f.Name, f.Option, _ = strings.Cut(strings.TrimSuffix(pair.Value, ",omitempty"), ",")
	}
	if err != nil {
		return f, err
	}
	for _, pair := range set {
		meant := MeantKey(pair.Key)
		if meant == "" || set.Has(meant) {
			continue
		}
		// A field whose source is decided is not missing one, so such a key is another library's.
		if !Decided(set) || !slices.Contains(tags.Sources, meant) {
			return f, &Misspelt{pair.Key, meant}
		}
	}
	return f, nil
}

// CheckSource checks the source tag of the field goName, whose struct is nested in the source in, if any.
func (f Field) CheckSource(goName, in string) error {
	variable, hasOf := strings.CutPrefix(f.Option, "of=")
	switch {
	case !token.IsExported(goName):
		first, size := utf8.DecodeRuneInString(goName)
		return fmt.Errorf("it is not exported, so it cannot be set; name it %c%s", unicode.ToUpper(first), goName[size:])
	case strings.TrimSpace(f.Name) == "":
		return fmt.Errorf("its %s tag has no name; write %[1]s:%q", f.In, strings.ToLower(goName))
	case strings.TrimSpace(f.Name) != f.Name:
		return fmt.Errorf("the name %q has a space at one end; write %s:%q", f.Name, f.In, strings.TrimSpace(f.Name))
	case in != "" && f.In != in:
		return fmt.Errorf("it is nested in a %s field, so it cannot come from the %s; tag it %[1]s, or move it to the outer struct", in, f.In)
	case f.In == tags.InMatrix && f.Option != "" && (!hasOf || variable == ""):
		return fmt.Errorf(`the matrix tag has no option %q; name the segment's path variable, as in matrix:"%s,of=id"`, f.Option, f.Name)
	case f.In != tags.InMatrix && f.Option != "":
		return fmt.Errorf("the %s tag has no option %q; write the name alone, and use the tags validate, default and split", f.In, f.Option)
	case (f.In == tags.InHeader || f.In == tags.InCookie) && !mediatype.IsToken(f.Name):
		return fmt.Errorf("%q cannot be the name of a %s; use letters, digits and hyphens", f.Name, f.In)
	default:
		return nil
	}
}

// Misspelt is the mistake of a tag's key that was meant as another.
type Misspelt struct{ Key, Meant string }

func (m *Misspelt) Error() string {
	return fmt.Sprintf("mvc does not read the tag %s; did you mean %q?", m.Key, m.Meant)
}

// MeantKey returns the tag of ours that key is a typo or another framework's name
// for, or "". A typo must keep the first letter, which rules out gorm, xorm and envDefault.
func MeantKey(key string) string {
	if meant, ok := borrowed[key]; ok {
		return meant
	}
	if slices.Contains(fieldKeys, key) || slices.Contains(unrelated, key) {
		return ""
	}
	if meant, ok := diag.Closest(key, fieldKeys); ok && strings.EqualFold(key[:1], meant[:1]) {
		return meant
	}
	return ""
}

// Localized reads the tag localized of a field that has a source.
func (f Field) Localized() (bool, error) {
	switch text, ok := f.Lookup("localized"); {
	case !ok || text == "false":
		return false, nil
	case text != "true":
		return false, fmt.Errorf(`the tag localized is %q; write localized:"true", or remove it`, text)
	case f.In != tags.InQuery && f.In != tags.InForm:
		return false, fmt.Errorf("the tag localized is for what a user types, and this comes from the %s; remove it, or tag the field form or query", f.In)
	case f.Has("split"):
		return false, fmt.Errorf("the separator %q of split may be part of a localized number; remove one of the two tags", f.Get("split"))
	default:
		return true, nil
	}
}

// NotLocalizable is the mistake of the tag localized on a type that is no number.
func NotLocalizable(typeName string) error {
	return fmt.Errorf("the tag localized applies to integers, floats and decimals, not to %s; remove it", typeName)
}
