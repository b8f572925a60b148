package mediatype_test

import (
	"mime"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/httpx/mediatype"
)

// FuzzMediaType holds a type and its parameters to package mime, wherever that
// reads one, and holds that a type is read again from its own text.
func FuzzMediaType(f *testing.F) {
	for _, seed := range []string{
		"application/json", "Text/HTML ; Charset=UTF-8", `multipart/form-data; boundary="a;b,c"; x=""`, "*", "text/*;q=0.5;", "a/b; c",
		`a/b; c="\"x\\"`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, ok := mediatype.Parse(text)
		if again, okAgain := mediatype.Parse(got.String()); ok && (!okAgain || again != got) {
			t.Fatalf("%q is written as %q, which is read as %q", text, got, again)
		}
		essence, params, err := mime.ParseMediaType(text)
		// Package mime also reads dispositions, mail's braces, and a type under the wildcard.
		if err != nil || !strings.Contains(essence, "/") || strings.ContainsAny(essence, "{}") || strings.HasPrefix(essence, "*/") && essence != "*/*" {
			return
		}
		if !ok || got.Essence() != essence {
			t.Fatalf("%q is read as %q, %t; want %q", text, got.Essence(), ok, essence)
		}
		if _, rest, _ := strings.Cut(text, ";"); strings.Contains(rest, "*") || mailsBackslash.MatchString(rest) {
			return // HTTP does not have mail's continuations
		}
		for name, want := range params {
			if value := got.Param(name); value != want {
				t.Fatalf("%q has %s=%q, want %q", text, name, value, want)
			}
		}
	})
}

// mailsBackslash finds a backslash that package mime keeps, for the sake of Windows paths.
var mailsBackslash = regexp.MustCompile(`\\[^"\\]`)

var wellFormed = regexp.MustCompile(`^[ \t]*(\*/\*|[\w.+-]+/(?:\*|[\w.+-]+))[ \t]*(?:;[ \t]*[qQ]=(0(?:\.\d{0,3})?|1(?:\.0{0,3})?)[ \t]*)?$`)

// weight is RFC 9110's weight of a type, if every entry of header is well formed.
func weight(header string, offer mediatype.Type) (q float64, ok bool) {
	weights := map[string]float64{}
	for entry := range strings.SplitSeq(header, ",") {
		m := wellFormed.FindStringSubmatch(entry)
		if m == nil {
			return 0, false
		}
		q, err := strconv.ParseFloat(m[2], 64)
		if err != nil {
			q = 1
		}
		if _, seen := weights[strings.ToLower(m[1])]; !seen {
			weights[strings.ToLower(m[1])] = q
		}
	}
	for _, name := range []string{offer.Essence(), offer.Main + "/*", "*/*"} {
		if q, named := weights[name]; named {
			return q, true
		}
	}
	return 0, true
}

// FuzzAccept holds a well-formed header to RFC 9110. Any header means the same
// after an entry that cannot be read, and its best type is one that it accepts.
func FuzzAccept(f *testing.F) {
	for _, seed := range []string{
		"text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/*;q=0.3, text/plain;q=0, */*;q=0.001",
		`text/html;a="x,y";q=0.2, application/json;q=2, *; q=.2`, "APPLICATION/JSON;Q=1.000,text/html;q=0.999", "application/*+json",
		"application/a+json;q=0, application/a+json",
	} {
		f.Add(seed)
	}
	offers := []mediatype.Type{mediatype.HTML, mediatype.Text, mediatype.JSON, mediatype.Problem}
	f.Fuzz(func(t *testing.T, header string) {
		accept := mediatype.ParseAccept(header)
		long := mediatype.ParseAccept(strings.Repeat("junk, a/b;q=x,", 40) + header) // too long for the cache
		if long.PrefersHTML() != accept.PrefersHTML() {
			t.Fatalf("junk changes whether %q prefers HTML", header)
		}
		for _, a := range offers {
			rate := accept.Rate(a)
			if after := long.Rate(a); after != rate {
				t.Fatalf("%q rates %s %v, but %v after junk", header, a, rate, after)
			}
			qa, known := weight(header, a)
			if known && rate.Acceptable() != (qa > 0) {
				t.Fatalf("%q rates %s %v, want the weight %v", header, a, rate, qa)
			}
			for _, b := range offers {
				if qb, _ := weight(header, b); known && qa > qb && rate.Compare(accept.Rate(b)) <= 0 {
					t.Fatalf("%q does not prefer %s to %s", header, a, b)
				}
			}
		}
		if best, ok := accept.Best(mediatype.Any); ok && (!best.Concrete() || !accept.Rate(best).Acceptable()) {
			t.Fatalf("the best of %q is %s, which it does not accept", header, best)
		}
	})
}
