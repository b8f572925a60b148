package mediatype

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"
)

// Accept is a request's Accept header. Entries that cannot be read are passed
// over. It never changes, and requests share it.
type Accept struct {
	text string
	// list and usual are nil for a header that is too long to keep. It is parsed for each question.
	list  []rated
	usual *ratings
}

var anything = digest("*/*")

// AcceptOf returns the Accept header in h, which is */* if there is none.
func AcceptOf(h http.Header) *Accept {
	switch lines := h["Accept"]; {
	case len(lines) > 1:
		return ParseAccept(strings.Join(lines, ","))
	case len(lines) == 0 || lines[0] == "" || lines[0] == "*/*":
		return anything
	default:
		return ParseAccept(lines[0])
	}
}

// IsAny reports whether the header is just */*.
func (a *Accept) IsAny() bool { return a == anything }

// Preference is how much a client wants a type. Its zero value is a refusal.
type Preference struct {
	weight      int // in thousandths
	specificity int // of the entry that applies
	position    int // of that entry
}

// Acceptable reports whether the client takes the type at all.
func (p Preference) Acceptable() bool { return p.weight > 0 }

// Named reports whether the client named the type, and not just a range.
func (p Preference) Named() bool { return p.weight > 0 && p.specificity >= named }

// Compare is positive if p is the stronger preference: by weight, then by the more
// specific entry, then by the earlier one.
func (p Preference) Compare(q Preference) int {
	return cmp.Or(cmp.Compare(p.weight, q.weight), cmp.Compare(p.specificity, q.specificity), cmp.Compare(q.position, p.position))
}

const (
	fullWeight = 1000
	named      = 3 // the Specificity of a concrete type
)

// Rate returns the client's preference for offer. The most specific entry that
// includes it decides, so that q=0 refuses a type that a range would admit. An
// offer that is itself a range gets the best preference among its types.
//
// An entry with a parameter that the offer lacks is for another type (RFC 9110,
// 12.5.1). Since clients add parameters that mean nothing here, it may still raise
// the preference that a wider range gives, but it never lowers one.
func (a *Accept) Rate(offer Type) Preference {
	switch {
	case a.IsAny():
		return Preference{weight: fullWeight}
	case a.usual == nil || offer.params != "":
	case offer.Sub == "json" && offer.Main == "application":
		return a.usual.json
	case offer.Sub == "plain" && offer.Main == "text":
		return a.usual.text
	case offer.Sub == "html" && offer.Main == "text":
		return a.usual.html
	}
	return a.rate(offer)
}

func (a *Accept) rate(offer Type) Preference {
	var outer, inner, near Preference
	found := false
	for entry, p := range a.entries {
		switch includes := entry.Includes(offer); {
		case includes && entry.asksMoreThan(offer):
			if p.Compare(near) > 0 {
				near = p
			}
		case includes:
			_, shared := entry.sharedParams(offer)
			p.specificity += shared
			if !found || p.specificity > outer.specificity {
				outer = p
				found = true
			}
		case offer.Includes(entry) && p.Compare(inner) > 0:
			inner = p
		}
	}
	if (!found || near.specificity > outer.specificity) && near.Acceptable() && near.Compare(outer) > 0 {
		outer = near
	}
	if inner.Compare(outer) > 0 {
		return inner
	}
	return outer
}

// asksMoreThan reports whether the entry t has a parameter that offer lacks. The
// parameters end at the weight, and text is UTF-8 unless its type says otherwise.
func (t Type) asksMoreThan(offer Type) bool {
	if t.params == "" {
		return false
	}
	for key, value := range t.parameters {
		switch {
		case strings.EqualFold(key, "q"):
			return false
		case key == "", strings.EqualFold(key, "charset") && strings.EqualFold(value, "utf-8"):
		case offer.Param(key) == "":
			return true
		}
	}
	return false
}

// PrefersHTML reports whether the client is a browser that is loading a page.
func (a *Accept) PrefersHTML() bool {
	if a.usual != nil {
		return a.usual.prefersHTML
	}
	return a.ranksHTMLFirst()
}

func (a *Accept) ranksHTMLFirst() bool {
	html := a.rate(HTML)
	return html.Named() && html.Compare(a.rate(JSON)) > 0 && html.Compare(a.rate(Problem)) > 0
}

// Wildcard returns the preference of the entry */*.
func (a *Accept) Wildcard() Preference {
	for entry, p := range a.entries {
		if entry.Main == "*" {
			return p
		}
	}
	return Preference{}
}

// Best returns the concrete type within the range that the client wants most,
// without parameters.
func (a *Accept) Best(within Type) (Type, bool) {
	var best Type
	var strongest Preference
	for entry, p := range a.entries {
		if entry.Concrete() && within.Includes(entry) && p.Compare(strongest) > 0 {
			best, strongest = Type{Main: entry.Main, Sub: entry.Sub}, p
		}
	}
	// A type that is listed twice may be refused by the entry that counts.
	return best, strongest.Acceptable() && a.Rate(best).Acceptable()
}

func (a *Accept) entries(yield func(Type, Preference) bool) {
	if a.list == nil {
		a.parse(yield)
		return
	}
	for i := range a.list {
		if !yield(a.list[i].entry, a.list[i].preference) {
			return
		}
	}
}

func (a *Accept) parse(yield func(Type, Preference) bool) {
	position := 0
	for text := range split(a.text, ',') {
		entry, ok := Parse(text)
		if !ok {
			continue
		}
		weight := fullWeight
		if q := entry.Param("q"); q != "" {
			f, err := strconv.ParseFloat(q, 64)
			if inRange := f >= 0 && f <= 1; err != nil || !inRange {
				continue
			}
			weight = int(f*fullWeight + 0.5)
		}
		if !yield(entry, Preference{weight, entry.Specificity(), position}) {
			return
		}
		position++
	}
}
