package mapping

import (
	"net/http"
	"strings"

	"github.com/mvc/mvc/internal/mediatype"
	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

// expressions reads a params or headers tag.
func expressions(set tags.Set, key string, report mistake.Reporter) []plan.Expression {
	var list []plan.Expression
	for _, text := range set.List(key) {
		var e plan.Expression
		if e.Name, e.Value, e.HasValue = strings.Cut(text, "="); e.HasValue {
			e.Name, e.Negated = strings.CutSuffix(e.Name, "!")
		} else {
			e.Name, e.Negated = strings.CutPrefix(e.Name, "!")
		}
		header := key == "headers"
		if header {
			e.Name = http.CanonicalHeaderKey(e.Name)
		}
		switch {
		case e.Name == "" || strings.ContainsAny(e.Name, "!,&") || strings.HasSuffix(text, ",") || header && !mediatype.IsToken(e.Name):
			report.Addf("%s: %q is not a condition; write name, !name, name=value or name!=value, separated by spaces", key, text)
		case header && e.HasValue && (e.Name == "Accept" || e.Name == "Content-Type") && !isMediaType(e.Value):
			report.Addf("headers: %q does not name a media type; write one, such as application/json", text)
		default:
			list = append(list, e)
		}
	}
	return list
}

func isMediaType(text string) bool {
	_, ok := mediatype.Parse(text)
	return ok
}

// liftMediaHeaders turns conditions on Accept and Content-Type into produces
// and consumes, so that they match as media types and not as text.
func liftMediaHeaders(c plan.Conditions) plan.Conditions {
	var rest []plan.Expression
	for _, e := range c.Headers {
		t, _ := mediatype.Parse(e.Value)
		switch {
		case e.HasValue && e.Name == "Accept":
			c.Produces = c.Produces.With(t, e.Negated)
		case e.HasValue && e.Name == "Content-Type":
			c.Consumes = c.Consumes.With(t, e.Negated)
		default:
			rest = append(rest, e)
		}
	}
	c.Headers = rest
	return c
}
