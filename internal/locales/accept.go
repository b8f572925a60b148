package locales

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
)

// Only so much of an Accept-Language header is read. Browsers send a few entries, best first.
const (
	maxHeader  = 1024
	maxEntries = 32
)

// wish is an entry of Accept-Language. Its tag stays text until it is needed,
// since the first usually decides.
type wish struct {
	text   string
	weight float64
}

// parseWishes appends the entries of header to wishes, best first, and returns
// the tags that have q=0 apart. It passes over an entry whose weight is malformed.
func parseWishes(wishes []wish, header string) (_ []wish, refused []language.Tag) {
	if len(header) > maxHeader {
		header = header[:strings.LastIndexByte(header[:maxHeader], ',')+1]
	}
	for n := 0; header != "" && n < maxEntries; n++ {
		var entry string
		entry, header, _ = strings.Cut(header, ",")
		text, params, _ := strings.Cut(entry, ";")
		text = strings.TrimSpace(text)
		switch weight, ok := parseWeight(params); {
		case !ok:
		case weight > 0:
			wishes = append(wishes, wish{text, weight})
		default:
			if tag, ok := Parse(text); ok {
				refused = append(refused, tag)
			}
		}
	}
	slices.SortStableFunc(wishes, func(a, b wish) int { return cmp.Compare(b.weight, a.weight) })
	return wishes, refused
}

func parseWeight(params string) (float64, bool) {
	if params = strings.TrimSpace(params); params == "" {
		return 1, true
	}
	name, value, _ := strings.Cut(params, "=")
	weight, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	return weight, err == nil && strings.EqualFold(strings.TrimSpace(name), "q") && weight >= 0 && weight <= 1
}
