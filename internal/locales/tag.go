// Package locales reads the languages and time zones that clients name, and
// finds a language among those on offer. All its input is untrusted.
package locales

import (
	"slices"

	"golang.org/x/text/language"
)

// maxTag bounds the text of a tag. Real ones, extensions included, are under half of it.
const maxTag = 64

// Parse reads a tag written as en-US or en_US, in any case. It refuses one that
// names no language, or has a subtag that is not registered.
func Parse(text string) (language.Tag, bool) {
	if len(text) < 2 || len(text) > maxTag {
		return language.Und, false
	}
	tag, err := language.Parse(text)
	if base, _, _ := tag.Raw(); err != nil || base == (language.Base{}) {
		return language.Und, false
	}
	return tag, true
}

// Parents returns tag and then its fall-backs, nearest first, down to the bare
// language. It never has language.Und.
//
//	de-CH-1996  de-CH-1996, de-CH, de
//	es-MX       es-MX, es-419, es
//	zh-TW       zh-TW, zh-Hant-TW, zh-Hant, zh
func Parents(tag language.Tag) []language.Tag {
	base, script, region := tag.Raw()
	if base == (language.Base{}) {
		return nil
	}
	chain := append(make([]language.Tag, 0, 4), tag)
	if tag.String() == base.String() {
		return chain
	}
	add := func(parts ...any) {
		if t, err := language.Raw.Compose(parts...); err == nil && !slices.Contains(chain, t) {
			chain = append(chain, t)
		}
	}
	if variants := tag.Variants(); len(variants) > 0 {
		add(base, script, region, variants)
	}
	add(base, script, region)
	if region != (language.Region{}) {
		regional, _ := language.Raw.Compose(base, region)
		// The confidence is low for a language that has several scripts.
		implied, confidence := regional.Script()
		if script == (language.Script{}) && confidence == language.Low {
			script = implied
			add(base, script, region)
		}
		if script == (language.Script{}) || script == implied {
			add(regional)
			for p := regional.Parent(); hasRegion(p); p = p.Parent() {
				add(p)
			}
		}
	}
	add(base, script)
	add(base)
	return chain
}

func hasRegion(tag language.Tag) bool {
	_, _, region := tag.Raw()
	return region != (language.Region{})
}
