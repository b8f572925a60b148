package locales

import (
	"hash/maphash"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/text/language"
)

// Offer is the languages of an application. It is safe for concurrent use.
type Offer struct {
	current atomic.Pointer[offered]
}

// offered is a list of languages, with the latest results of negotiating among them.
type offered struct {
	tags []language.Tag
	// choices is a cache. A header's hash picks its slot, and a newcomer evicts what is there.
	choices [128]atomic.Pointer[choice]
}

// choice is the language that an Accept-Language header gets.
type choice struct {
	header string
	tag    language.Tag
}

// maxCached is the length of the longest header whose choice is kept.
const maxCached = 256

var choiceSeed = maphash.MakeSeed()

// NewOffer returns an offer of tags, whose first is the default. With none,
// every language is offered and the default is English.
func NewOffer(tags []language.Tag) *Offer {
	o := new(Offer)
	o.Replace(tags)
	return o
}

// Replace changes the offer to tags, as when the messages have been reloaded.
func (o *Offer) Replace(tags []language.Tag) {
	tags = slices.DeleteFunc(slices.Clone(tags), language.Tag.IsRoot)
	o.current.Store(&offered{tags: tags})
}

func (o *Offer) list() []language.Tag { return o.current.Load().tags }

// Default returns the language of a client that asks for none on offer.
func (o *Offer) Default() language.Tag {
	if len(o.list()) == 0 {
		return language.English
	}
	return o.list()[0]
}

// Find returns the first of the [Parents] of tag that is offered, or else another
// form of its language: de-AT finds de, and without that de-DE.
func (o *Offer) Find(tag language.Tag) (language.Tag, bool) { return o.find(tag, nil) }

func (o *Offer) find(tag language.Tag, refused []language.Tag) (language.Tag, bool) {
	if o.has(tag) && !slices.Contains(refused, tag) {
		return tag, true
	}
	for _, parent := range Parents(tag) {
		if o.has(parent) && !slices.Contains(refused, parent) {
			return parent, true
		}
	}
	return o.sibling(tag, refused)
}

func (o *Offer) has(tag language.Tag) bool {
	return slices.Contains(o.list(), tag) || (len(o.list()) == 0 && !tag.IsRoot())
}

// Negotiate returns the offered language that an Accept-Language header asks
// for, else the default.
//
// The first entry that finds a language decides. If it found only the bare
// language or a sibling, a later entry for exactly an offered form of that language is
// preferred: with de and de-CH on offer, "de-AT, en, de-CH" gives de-CH.
func (o *Offer) Negotiate(acceptLanguage string) language.Tag {
	if acceptLanguage == "" || len(acceptLanguage) > maxCached {
		return o.negotiate(acceptLanguage)
	}
	choices := &o.current.Load().choices
	slot := &choices[maphash.String(choiceSeed, acceptLanguage)%uint64(len(choices))]
	c := slot.Load()
	if c == nil || c.header != acceptLanguage {
		header := strings.Clone(acceptLanguage) // or the cache would keep the request's text
		c = &choice{header, o.negotiate(header)}
		slot.Store(c)
	}
	return c.tag
}

func (o *Offer) negotiate(acceptLanguage string) language.Tag {
	var room [8]entry
	entries, refused := parseEntries(room[:0], acceptLanguage)
	for i, e := range entries {
		if e.text == "*" {
			tags := o.list()
			if at := slices.IndexFunc(tags, func(t language.Tag) bool { return !slices.Contains(refused, t) }); at >= 0 {
				return tags[at]
			}
			continue
		}
		tag, ok := Parse(e.text)
		if !ok {
			continue
		}
		if found, ok := o.find(tag, refused); ok && found == tag {
			return found
		} else if ok {
			return o.refine(tag, found, entries[i+1:], refused)
		}
	}
	return o.Default()
}

// refine returns the first later entry that is offered and is a form of the same
// language, if asked has found only the bare language or a sibling.
func (o *Offer) refine(asked, found language.Tag, later []entry, refused []language.Tag) language.Tag {
	base, script, region := found.Raw()
	isBare := script == (language.Script{}) && region == (language.Region{})
	if !isBare && slices.Contains(Parents(asked), found) {
		return found
	}
	for _, e := range later {
		tag, _ := Parse(e.text)
		if b, _, _ := tag.Raw(); b == base && o.has(tag) && !slices.Contains(refused, tag) {
			return tag
		}
	}
	return found
}
