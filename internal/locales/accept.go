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

// entry is one item of Accept-Language. Its tag stays text until it is needed,
// since the first usually decides.
type entry struct {
	text   string
	weight float64
}

// parseEntries appends the items of header to entries, best first, and returns
// separately the tags that have q=0. It skips an entry whose weight is malformed.
func parseEntries(entries []entry, header string) (_ []entry, refused []language.Tag) {
	if len(header) > maxHeader {
		header = header[:strings.LastIndexByte(header[:maxHeader], ',')+1]
	}
	for n := 0; header != "" && n < maxEntries; n++ {
		var item string
		item, header, _ = strings.Cut(header, ",")
		text, params, _ := strings.Cut(item, ";")
		text = strings.TrimSpace(text)
		switch weight, ok := parseWeight(params); {
		case !ok:
		case weight > 0:
			entries = append(entries, entry{text, weight})
		default:
			if tag, ok := Parse(text); ok {
				refused = append(refused, tag)
			}
		}
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(b.weight, a.weight) })
	return entries, refused
}

func parseWeight(params string) (float64, bool) {
	params = strings.TrimSpace(params)
	if params == "" {
		return 1, true
	}
	name, value, _ := strings.Cut(params, "=")
	weight, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	return weight, err == nil && strings.EqualFold(strings.TrimSpace(name), "q") && weight >= 0 && weight <= 1
}
