package mapping

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/frame"
	"github.com/mvc/mvc/internal/httpx"
	"github.com/mvc/mvc/internal/httpx/mediatype"
	"github.com/mvc/mvc/internal/input"
	"github.com/mvc/mvc/internal/plan"
)

// verdict is the first of a route's conditions that a request fails, or passes.
// The greater it is, the closer the route came to matching.
type verdict uint8

const (
	failsMethod verdict = iota
	failsVersion
	failsConsumes
	failsProduces
	outranked
	failsParams
	failsHeaders
	passes
)

// methodMatch is how specifically a route's methods match a request's.
type methodMatch uint8

const (
	noMethod methodMatch = iota
	anyMethod
	impliedHead
	declaredMethod
)

func matchMethod(r *plan.Route, method string) methodMatch {
	switch {
	case slices.Contains(r.Methods, method):
		return declaredMethod
	case len(r.Methods) == 0 && method != http.MethodOptions:
		return anyMethod
	case method == http.MethodHead && slices.Contains(r.Methods, http.MethodGet):
		return impliedHead
	default:
		return noMethod
	}
}

// candidate is a route whose pattern matches a request, with how well its conditions do.
type candidate struct {
	route   *plan.Route
	verdict verdict
	method  methodMatch
	// otherVersion marks a route that passes although its tag leaves the request's version out. See takesAnyVersion.
	otherVersion bool
	consumes     int                  // 0 if undeclared, else rising with the specificity of the type
	produces     string               // the declared type that the client prefers; "" if none is declared
	preference   mediatype.Preference // the Accept header's rating of produces
}

// evaluate checks a request against a route's conditions, up to the first that
// fails. Its error is that of a query or form which cannot be read, or of an unknown version.
func evaluate(r *plan.Route, f *frame.Frame) (candidate, error) {
	return evaluateAgainst(&candidate{}, r, f)
}

// evaluateAgainst is evaluate for a route that must also beat the best so far, if there is one.
func evaluateAgainst(best *candidate, r *plan.Route, f *frame.Frame) (candidate, error) {
	c := candidate{route: r, method: matchMethod(r, f.R.Method)}
	var err error
	c.verdict, err = c.check(f, best)
	return c, err
}

// check finds the verdict, and fills in the fields by which candidates are ranked.
func (c *candidate) check(f *frame.Frame, best *candidate) (verdict, error) {
	if c.method == noMethod {
		return failsMethod, nil
	}
	if c.route.OnVersionedPath {
		if ok, err := c.matchVersion(f); !ok {
			return failsVersion, err
		}
	}
	if !c.matchConsumes(f) {
		return failsConsumes, nil
	}
	if !c.matchProduces(f.Accept()) {
		return failsProduces, nil
	}
	// The rank is known by now, and the params of a route that cannot win are not worth reading a form for.
	if best.route != nil && !c.beats(best, f.R.Method == http.MethodHead) {
		return outranked, nil
	}
	if ok, err := paramsHold(c.route, f); !ok {
		return failsParams, err
	}
	if !headersHold(c.route.Conditions.Headers, f.R) {
		return failsHeaders, nil
	}
	return passes, nil
}

func (c *candidate) matchConsumes(f *frame.Frame) bool {
	m := c.route.Conditions.Consumes
	if !m.Declared() || (c.route.BodyOptional && seemsEmpty(f)) {
		return true
	}
	sent, ok := input.ContentType(f)
	includes := func(declared mediatype.Type) bool { return declared.Includes(sent) }
	if !ok || slices.ContainsFunc(m.Not, includes) {
		return false
	}
	if len(m.Types) == 0 {
		c.consumes = 1
	}
	for _, declared := range m.Types {
		if includes(declared) {
			c.consumes = max(c.consumes, declared.Fit(sent))
		}
	}
	return c.consumes > 0
}

// seemsEmpty reports whether the request has no body, or one of unknown length without a type.
func seemsEmpty(f *frame.Frame) bool {
	return input.KnownEmpty(f) || (f.R.ContentLength < 0 && httpx.FirstValue(f.R.Header, "Content-Type") == "")
}

func (c *candidate) matchProduces(accept *mediatype.Accept) bool {
	m := c.route.Conditions.Produces
	if slices.ContainsFunc(m.Not, func(not mediatype.Type) bool { return accept.Rate(not).Named() }) {
		return false
	}
	if len(m.Types) == 0 {
		c.preference = accept.Wildcard()
		return true
	}
	for _, declared := range m.Types {
		rating := accept.Rate(declared)
		if rating.Acceptable() && (c.produces == "" || rating.Compare(c.preference) > 0) {
			c.preference, c.produces = rating, declared.Essence()
		}
	}
	return c.produces != ""
}

func paramsHold(r *plan.Route, f *frame.Frame) (bool, error) {
	for _, e := range r.Conditions.Params {
		value, present, err := input.ConditionParam(f, e.Name, &r.Endpoint)
		if err != nil || !holds(e, value, present) {
			return false, err
		}
	}
	return true, nil
}

func headersHold(list []plan.Expression, r *http.Request) bool {
	for _, e := range list {
		value, present := httpx.FirstValue(r.Header, e.Name), len(r.Header[e.Name]) > 0
		if e.Name == "Host" {
			value, present = r.Host, true
		}
		if !holds(e, value, present) {
			return false
		}
	}
	return true
}

func holds(e plan.Expression, value string, present bool) bool {
	matches := present && (!e.HasValue || value == e.Value)
	return matches != e.Negated
}

// beats ranks two routes whose patterns tie: by version, and then as Spring does, by
// params, headers, consumes, produces and method. Within a version, a route declared
// for HEAD comes first; without one, HEAD goes where GET would.
func (c *candidate) beats(other *candidate, head bool) bool {
	a, b := &c.route.Conditions, &other.route.Conditions
	if c.otherVersion != other.otherVersion {
		return other.otherVersion
	}
	if a.Version.From != b.Version.From {
		if order := a.Version.From.Compare(b.Version.From); order != 0 {
			return order > 0
		}
	}
	method := cmp.Compare(c.method, other.method)
	if head && method != 0 && max(c.method, other.method) == declaredMethod {
		return method > 0
	}
	return cmp.Or(
		compareExpressions(a.Params, b.Params),
		compareExpressions(a.Headers, b.Headers),
		cmp.Compare(c.consumes, other.consumes),
		c.preference.Compare(other.preference),
		strings.Compare(other.produces, c.produces), // undeclared first, then by alphabet
		method,
	) > 0
}

func compareExpressions(a, b []plan.Expression) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(equalities(a), equalities(b)))
}

// equalities counts the expressions of the form name=value.
func equalities(list []plan.Expression) int {
	n := 0
	for _, e := range list {
		if e.HasValue && !e.Negated {
			n++
		}
	}
	return n
}

// formatExpressions returns expressions in a tag's syntax, sorted and without repeats.
func formatExpressions(list []plan.Expression) string {
	texts := make([]string, len(list))
	for i, e := range list {
		not := ""
		if e.Negated {
			not = "!"
		}
		texts[i] = not + e.Name
		if e.HasValue {
			texts[i] = e.Name + not + "=" + e.Value
		}
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), " ")
}
