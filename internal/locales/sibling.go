package locales

import (
	"slices"

	"golang.org/x/text/language"
)

// sibling returns the closest offered form of tag's language, or the first of
// several that are equally close. Refusing a tag refuses its forms too.
func (o *Offer) sibling(tag language.Tag, refused []language.Tag) (language.Tag, bool) {
	base, _, _ := tag.Raw()
	isRefused := func(t language.Tag) bool { return slices.Contains(refused, t) }
	best, closest := language.Und, unreadable
	for _, offered := range o.list() {
		if other, _, _ := offered.Raw(); other != base {
			continue
		}
		if len(refused) > 0 && slices.ContainsFunc(Parents(offered), isRefused) {
			continue
		}
		if c := closenessOf(tag, offered); c > closest {
			best, closest = offered, c
		}
	}
	return best, closest > unreadable
}

// closeness is how well one form of a language serves a reader of another.
type closeness int

const (
	unreadable  closeness = iota // zh-CN for zh-TW, whose script is another
	anyScript                    // zh-TW for zh, which names none
	sameScript                   // de-AT for de-CH
	mainRegion                   // de-DE for de-CH
	sameRegions                  // es-MX for es-AR, as both are in es-419
)

func closenessOf(asked, offered language.Tag) closeness {
	base, _, _ := asked.Raw()
	askedScript, _ := asked.Script()
	script, _ := offered.Script()
	if script != askedScript {
		if asked.String() == base.String() {
			return anyScript
		}
		return unreadable
	}
	theirs := Parents(offered)
	if slices.ContainsFunc(Parents(asked), func(t language.Tag) bool { return hasRegion(t) && slices.Contains(theirs, t) }) {
		return sameRegions
	}
	written, _ := language.Raw.Compose(base, script)
	main, _ := written.Region()
	if region, _ := offered.Region(); region == main {
		return mainRegion
	}
	return sameScript
}
