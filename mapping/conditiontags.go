package mapping

import (
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

// readConditions reads the condition tags of set into c, which has the
// controller's. Expressions add to those; media types replace them.
func readConditions(c *plan.Conditions, set tags.Set, report diag.Reporter) {
	own := liftMediaHeaders(plan.Conditions{
		Params:   expressions(set, "params", report),
		Headers:  expressions(set, "headers", report),
		Consumes: plan.ParseMedia(set, "consumes", report),
		Produces: plan.ParseMedia(set, "produces", report),
	})
	checkSatisfiable(c.Params, own.Params, "params", report)
	checkSatisfiable(c.Headers, own.Headers, "headers", report)
	c.Params = slices.Concat(c.Params, own.Params)
	c.Headers = slices.Concat(c.Headers, own.Headers)
	c.ConsumesInherited = !own.Consumes.Declared()
	if own.Consumes.Declared() {
		c.Consumes = own.Consumes
	}
	if own.Produces.Declared() {
		c.Produces = own.Produces
	}
}

// expressions reads a params or headers tag. A malformed item is reported but
// kept, so that its route still differs from others and no conflict is reported too.
func expressions(set tags.Set, key string, report diag.Reporter) []plan.Expression {
	var list []plan.Expression
	for _, text := range set.List(key) {
		var e plan.Expression
		e.Name, e.Value, e.HasValue = strings.Cut(text, "=")
		if e.HasValue {
			e.Name, e.Negated = strings.CutSuffix(e.Name, "!")
		} else {
			e.Name, e.Negated = strings.CutPrefix(e.Name, "!")
		}
		header := key == "headers"
		if header {
			e.Name = http.CanonicalHeaderKey(e.Name)
		}
		malformed := e.Name == "" || strings.ContainsAny(e.Name, "!,&") || strings.HasSuffix(text, ",")
		switch {
		case malformed || (header && !mediatype.IsToken(e.Name)):
			report.Addf("%s: %q is not a condition; write name, !name, name=value or name!=value, separated by spaces", key, text)
			e = plan.Expression{Name: text}
		case header && e.HasValue && (e.Name == "Accept" || e.Name == "Content-Type") && !isMediaType(e.Value):
			report.Addf("headers: %q does not name a media type; write one, such as application/json", text)
			e = plan.Expression{Name: text}
		}
		list = append(list, e)
	}
	return list
}

// checkSatisfiable reports each of own that contradicts an expression before
// it, or one that is inherited.
func checkSatisfiable(inherited, own []plan.Expression, key string, report diag.Reporter) {
	for i, e := range own {
		for _, earlier := range slices.Concat(inherited, own[:i]) {
			both := func(value string, present bool) bool {
				return holds(e, value, present) && holds(earlier, value, present)
			}
			// No value has a space, so " " stands for any value that neither names.
			if e.Name == earlier.Name && !both("", false) && !both(e.Value, true) && !both(earlier.Value, true) && !both(" ", true) {
				report.Addf("%s: no request satisfies %q, as all conditions must hold, the controller's too; keep one, and declare another route for the other",
					key, formatExpressions([]plan.Expression{earlier, e}))
			}
		}
	}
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
