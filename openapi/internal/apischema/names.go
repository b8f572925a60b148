package apischema

import (
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/mvc/mvc/internal/reflectx"
)

var suffixes = [...]string{
	Written: "", Read: "Input", ReadStrictly: "StrictInput", WrittenXML: "XML", ReadXML: "XMLInput", inQuery: "Query", inForm: "Form",
	inResponseHeader: "Header", Patch: "Patch", PatchStrictly: "StrictPatch",
}

// settle gives the components their final names, once all their clashes are known, and
// drops the schemas, which refer to the provisional names. A name includes the package
// only if another type has the same name, the use only if the type has several or it is a
// patch, and the union only if its case is also used elsewhere.
func (c *components) settle() {
	first := map[key]Use{} // by a key without its use
	unions := map[reflect.Type]int{}
	bearers := map[string]int{}
	for _, k := range c.keys {
		if unions[k.t] == 0 {
			bearers[typeWord(k.t, false)]++
		}
		use, seen := first[k.anyUse()]
		if !seen {
			unions[k.t]++ // being in none counts as one
		}
		if !seen || k.use < use {
			first[k.anyUse()] = k.use
		}
	}
	c.taken = map[string]bool{}
	c.schemas = map[string]Object{}
	// A type's own name comes before one that a prefix or a suffix happens to make.
	for _, bare := range []bool{true, false} {
		for _, k := range c.keys {
			own := typeWord(k.t, bearers[typeWord(k.t, false)] > 1)
			name := own
			if k.union != nil && (unions[k.t] > 1 || k.t.Name() == "") {
				name = typeWord(k.union, false) + name
			}
			_, hasLenientPatch := c.names[key{t: k.t, use: Patch, union: k.union}]
			if k.use.isPatch() && !hasLenientPatch {
				name += suffixes[Patch]
			} else if k.use.isPatch() || k.use != first[k.anyUse()] {
				name += suffixes[k.use]
			}
			if bare == (name == own) {
				c.claim(k, name)
			}
		}
	}
}

func (k key) anyUse() key { return key{t: k.t, union: k.union} }

func (c *components) claim(k key, name string) string {
	c.names[k] = Unique(name, c.taken)
	return c.names[k]
}

// Unique returns name, with a number appended if it is taken, and marks the result as
// taken.
func Unique(name string, taken map[string]bool) string {
	free := name
	for n := 2; taken[free]; n++ {
		free = name + strconv.Itoa(n)
	}
	taken[free] = true
	return free
}

var qualifier = regexp.MustCompile(`[\w~%-]+\.`)

// typeWord makes one word of a type's name: PageListUser of Page[[]shop.User].
func typeWord(t reflect.Type, qualified bool) string {
	name := strings.NewReplacer("[]", " List ", "map[", " Map ").Replace(reflectx.TypeName(t))
	if !qualified {
		name = qualifier.ReplaceAllString(name, "")
	}
	return Word(name)
}

// Word joins the words of text, each with a capital, in the characters that a
// component's name may have.
func Word(text string) string {
	var b strings.Builder
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		for i, r := range word {
			switch {
			case r > unicode.MaxASCII:
				fmt.Fprintf(&b, "U%04X", r)
			case i == 0:
				b.WriteRune(unicode.ToUpper(r))
			default:
				b.WriteRune(r)
			}
		}
	}
	return b.String()
}
