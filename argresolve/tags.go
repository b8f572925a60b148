package argresolve

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/suggest"
	"github.com/mvc/mvc/internal/tags"
)

// The sources of a field, as its tag and its errors name them.
const (
	inPathTag = "path"
	inQuery   = "query"
	inHeader  = "header"
	inCookie  = "cookie"
	inForm    = "form"
	inMatrix  = "matrix"
	inSession = "session"
	inBody    = "body"
)

var (
	sources   = []string{inPathTag, inQuery, inHeader, inCookie, inForm, inMatrix, inSession}
	fieldKeys = slices.Concat(sources, []string{"default", "split", "validate"})

	// borrowed are other frameworks' tags, which would silently do nothing here.
	borrowed = map[string]string{"uri": inPathTag, "param": inPathTag, "params": inPathTag, "url": inQuery, "schema": inForm, "binding": "validate"}
	// unrelated are well-known tags that look like a misspelling of ours.
	unrelated = []string{"format", "valid", "patch", "head", "metric", "section"}
)

// fieldTags is what the tag of a struct's field says about binding.
type fieldTags struct {
	tags.Set
	in, name string // empty if the field has no source
	option   string // what follows a comma in the name
}

// decided reports whether the tag names a source, or says with "-" that there is none.
func (t fieldTags) decided() bool { return slices.ContainsFunc(sources, t.Has) }

// flattens reports whether the fields of sf count as those of the struct that embeds it.
func (t fieldTags) flattens(sf reflect.StructField) bool {
	return sf.Anonymous && !t.decided() && hasSourceTags(sf.Type)
}

// readTags reads a field's tag. It refuses one that is ambiguous, or that looks
// meant for binding and would do nothing.
func readTags(field reflect.StructField) (fieldTags, error) {
	set, err := tags.Parse(string(field.Tag))
	t := fieldTags{Set: set}
	for _, pair := range set {
		if !slices.Contains(sources, pair.Key) || pair.Value == "-" {
			continue
		}
		if t.in != "" {
			return t, fmt.Errorf("it has two sources, %s and %s; keep one, or declare a field for each", t.in, pair.Key)
		}
		t.in = pair.Key
		// Encoders that share the tag write omitempty, which means nothing to a reader.
		t.name, t.option, _ = strings.Cut(strings.TrimSuffix(pair.Value, ",omitempty"), ",")
	}
	if err != nil {
		return t, err
	}
	for _, pair := range set {
		if meant := meantKey(pair.Key); meant != "" && !set.Has(meant) && (!t.decided() || !slices.Contains(sources, meant)) {
			return t, misspelt(pair.Key, meant)
		}
	}
	return t, nil
}

func misspelt(key, meant string) error {
	return fmt.Errorf("mvc does not read the tag %s; did you mean %q?", key, meant) //nolint:staticcheck,revive // a question
}

// meantKey returns the tag of ours that key is a slip for, or "". A slip keeps
// its first letter, which tells it from gorm, xorm and envDefault.
func meantKey(key string) string {
	if meant, ok := borrowed[key]; ok {
		return meant
	}
	if slices.Contains(fieldKeys, key) || slices.Contains(unrelated, key) {
		return ""
	}
	if meant, ok := suggest.Closest(key, fieldKeys); ok && strings.EqualFold(key[:1], meant[:1]) {
		return meant
	}
	return ""
}

// hasSourceTags reports whether t is a struct, or a pointer to one, that has a
// field with a source.
func hasSourceTags(t reflect.Type) bool { return hasSourceTagsWithin(t, nil) }

func hasSourceTagsWithin(t reflect.Type, outer []reflect.Type) bool {
	if t = indirect(t); t.Kind() != reflect.Struct || slices.Contains(outer, t) {
		return false
	}
	for field := range t.Fields() {
		if ft, _ := readTags(field); ft.in != "" || field.Anonymous && !ft.decided() && hasSourceTagsWithin(field.Type, append(outer, t)) {
			return true
		}
	}
	return false
}

// nameOf is the validator's naming for tagged structs.
func nameOf(field reflect.StructField, in string) (name, source string, bound bool) {
	t, _ := readTags(field)
	if t.in != "" {
		return t.name, t.in, true
	}
	return "", in, t.flattens(field)
}
