package i18n

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/properties"
)

// defaultFiles are those in which every language ends up looking.
func (m *messages) defaultFiles() []*file { return m.searched[0] }

// DefaultCodes implements plan.CheckedMessages.
func (m *messages) DefaultCodes() []string {
	return slices.Sorted(maps.Keys(m.defaultArguments()))
}

// defaultArguments returns how many arguments each code takes in the default language.
// A code with plural forms takes the count, whether or not a text shows it.
func (m *messages) defaultArguments() map[string]int {
	taken := map[string]int{}
	for _, f := range m.defaultFiles() {
		for key, text := range f.texts {
			taken[key] = max(taken[key], argumentsIn(text))
			if code := withoutForm(key); code != key {
				taken[code] = max(taken[code], argumentsIn(text), 1)
			}
		}
	}
	return taken
}

// withoutForm returns the code of which key is a plural form, or else key.
func withoutForm(key string) string {
	if suffix := path.Ext(key); slices.Contains(formSuffixes[:], suffix) {
		return strings.TrimSuffix(key, suffix)
	}
	return key
}

// argumentsIn returns the number of arguments that fill all the placeholders of a text.
func argumentsIn(text string) int {
	n := 0
	for _, after := range strings.Split(text, "{")[1:] {
		if i, _, ok := cutPlaceholder(after); ok {
			n = max(n, i+1)
		}
	}
	return n
}

// WarnOfTranslations implements plan.CheckedMessages.
func (m *messages) WarnOfTranslations(codes plan.ErrorCodes, findings *diag.List) {
	taken := m.defaultArguments()
	for i, tag := range m.languages[1:] {
		f := m.searched[1+i][0]
		if slices.Contains(m.defaultFiles(), f) {
			continue
		}
		var positions map[string]string
		at := func(key string) diag.Reporter {
			if positions == nil {
				positions = properties.Positions(m.FS, base, tag)
			}
			return findings.At(diag.Site{Name: positions[key]})
		}
		for _, key := range slices.Sorted(maps.Keys(f.texts)) {
			arguments, known := taken[withoutForm(key)]
			if withoutForm(key) != key {
				arguments = max(arguments, 1)
			}
			switch used := argumentsIn(f.texts[key]); {
			case (known && used <= arguments) || hasBuiltInText(key, codes.IsKnown):
			case known:
				at(key).Warnf("%q has {%d}, which its text in the default language lacks; use the same arguments in both", key, used-1)
			case codes.MayBeOwn(withoutForm(key)) && !isNearUntranslated(key, f, taken):
			default:
				at(key).Warnf("the default language has no key %q%s", key,
					cmp.Or(diag.Hint(key, slices.Collect(maps.Keys(taken))), "; add it there, or remove it here"))
			}
		}
	}
}

// isNearUntranslated reports whether key looks like a typo for a code of the default language that f lacks.
func isNearUntranslated(key string, f *file, defaults map[string]int) bool {
	untranslated := maps.Clone(defaults)
	for translated := range f.texts {
		delete(untranslated, translated)
		delete(untranslated, withoutForm(translated))
	}
	_, isNear := diag.Closest(key, slices.Collect(maps.Keys(untranslated)))
	return isNear
}

// hasBuiltInText reports whether a key needs no text in the default language: it is that of a field
// error or a problem, or it is itself a sentence, as a problem's title or detail may be.
func hasBuiltInText(key string, isErrorCode func(string) bool) bool {
	code, _, _ := strings.Cut(key, ".")
	return code == "problem" || strings.Contains(key, " ") || isErrorCode(code)
}
