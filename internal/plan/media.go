package plan

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/tags"
	"github.com/mvc/mvc/web"
)

// Media is the list of a consumes or produces tag.
type Media struct {
	Types, Not []mediatype.Type
}

// ParseMedia reads a consumes or produces tag. A malformed item is reported, and
// kept in Not. That keeps its route distinct from others, so that the same mistake
// is not also reported as a conflict.
func ParseMedia(set tags.Set, key string, report diag.Reporter) Media {
	var m Media
	for _, text := range strings.Fields(strings.ReplaceAll(set.Get(key), "; ", ";")) {
		bare, negated := strings.CutPrefix(text, "!")
		t, ok := mediatype.Parse(bare)
		if !ok || strings.HasSuffix(text, ",") {
			report.Addf("%s: %q is not a media type; write types such as application/json, separated by spaces", key, text)
			t, negated = mediatype.Type{Main: text}, true
		}
		m = m.With(t, negated)
	}
	return m
}

// Declared reports whether the tag lists anything.
func (m Media) Declared() bool { return len(m.Types)+len(m.Not) > 0 }

// With returns m with one more type. It does not change m's lists, which routes share.
func (m Media) With(t mediatype.Type, negated bool) Media {
	if negated {
		m.Not = append(slices.Clip(m.Not), t)
	} else {
		m.Types = append(slices.Clip(m.Types), t)
	}
	return m
}

// Converter is a message converter with its media types parsed.
type Converter struct {
	web.MessageConverter
	Types []mediatype.Type
	// Foreign marks user code, which is never handed a pooled buffer.
	Foreign bool
}

// Supports reports whether c lists a media type that includes t.
func (c *Converter) Supports(t mediatype.Type) bool {
	for _, own := range c.Types {
		if own.Includes(t) {
			return true
		}
	}
	return false
}

// NotAcceptable is the error of an Accept header that takes none of those offered.
func NotAcceptable(offered []mediatype.Type) *web.Problem {
	p := &web.Problem{Status: http.StatusNotAcceptable, Detail: "No response fits the Accept header."}
	if len(offered) > 0 {
		list := mediatype.Join(offered)
		p.Detail = "The Accept header must allow one of: " + list + "."
		p.Header = http.Header{"Accept": {list}}
	}
	return p
}
