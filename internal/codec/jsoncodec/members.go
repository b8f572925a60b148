package jsoncodec

import (
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mvc/mvc/internal/binding"
)

// member is a field of a struct that is read.
type member struct {
	Field
	ordinal    int
	plan       *decodePlan
	setDefault binding.DefaultSetter
	literal    string // "name": with no space or escape, as most clients write it
	words      literalWords
	slot       slot
	// caseName is set in the member for the key of a mvc.OneOf, to the value that it must
	// have. That member has no Index if the case has no field for it.
	caseName string
}

// fewMembers is how many names are compared faster than one is hashed.
const fewMembers = 12

// find returns the member for a key, or nil.
func (plan *decodePlan) find(key []byte) *member {
	if len(plan.members) <= fewMembers {
		for i := range plan.members {
			if plan.members[i].Name == string(key) {
				return &plan.members[i]
			}
		}
	}
	if len(plan.members) > fewMembers || len(plan.exact) > len(plan.members) { // the latter has aliases
		if m := plan.exact[string(key)]; m != nil {
			return m
		}
	}
	return plan.folded[string(appendFolded(make([]byte, 0, 64), key))]
}

// appendFolded appends name with its case folded: each letter becomes the least of
// those that Unicode folds together.
func appendFolded(dst, name []byte) []byte {
	for _, r := range string(name) {
		least := r
		if r >= utf8.RuneSelf {
			for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
				least = min(least, other)
			}
		} else if r >= 'a' && r <= 'z' {
			least -= 'a' - 'A'
		}
		dst = utf8.AppendRune(dst, least)
	}
	return dst
}

func (b *decodePlanner) members(plan *decodePlan, place string) {
	fields, codec := b.converter.Fields(plan.typ), b.converter.custom
	if codec != nil {
		fields = append(fields, hiddenDefaults(plan.typ, fields)...)
		plan.codecKeys = codec.keysOf(plan.typ, fields)
		plan.sealed = plan.codecKeys == nil
	}
	_, unexported := scanFields(plan.typ)
	for _, name := range unexported {
		b.add(place+"."+name, "it has a json tag but is unexported; export it, or remove the tag")
	}
	plan.members = make([]member, len(fields))
	var sealed []reflect.Type
	for i, f := range fields {
		for _, pointer := range embeddedPointers(plan.typ, f) {
			if !pointer.IsExported() && !slices.Contains(sealed, pointer.Type) {
				sealed = append(sealed, pointer.Type)
				b.unreachable(place+"."+pointer.Name, pointer.Type)
			}
		}
		sf := plan.typ.FieldByIndex(f.Index)
		here := place + "." + sf.Name
		b.checkQuoting(here, f)
		m := &plan.members[i]
		*m = member{Field: f, ordinal: i, plan: b.fieldPlan(plan.typ, f, here), literal: literalOf(f.Name)}
		m.words = wordsOf(m.literal)
		if codec == nil {
			m.slot = slotOf(plan.typ, m)
		}
		if parse := b.converter.parse; parse != nil {
			var err error
			m.setDefault, err = parse(sf)
			if err != nil {
				b.add(here, "%w", err)
			}
		}
		if !sf.IsExported() && (m.plan.kind != structKind || m.setDefault != nil) {
			b.unreachable(here, f.Type)
		}
	}
	b.indexMembers(plan)
}

// literalOf returns a key and its colon as most clients write them.
func literalOf(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }) {
		return quote(name) + ":"
	}
	return `"` + name + `":`
}

// indexMembers makes the tables that find uses.
func (b *decodePlanner) indexMembers(plan *decodePlan) {
	plan.exact = map[string]*member{}
	plan.folded = map[string]*member{}
	for i := range plan.members {
		m := &plan.members[i]
		for _, name := range slices.Concat([]string{m.Name}, m.aliases) {
			plan.exact[name] = m
			folded := string(appendFolded(nil, []byte(name)))
			if plan.folded[folded] == nil && utf8.ValidString(name) && !b.readsExactCase(plan.typ) {
				plan.folded[folded] = m
			}
		}
	}
}

// readsExactCase reports whether a key of the struct t is unknown in another case.
func (b *decodePlanner) readsExactCase(t reflect.Type) bool {
	return b.converter.custom != nil && b.converter.custom.namesOf(t).exactCase
}
