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

// stage is how far a request gets through a route's conditions. The stages are
// in the order in which a miss is explained.
type stage uint8

const (
	failsMethod stage = iota
	failsConsumes
	failsProduces
	failsParams
	failsHeaders
	passes
)

// methodFit is how closely a route's methods fit a request's.
type methodFit uint8

const (
	noMethod methodFit = iota
	anyMethod
	impliedHead
	declaredMethod
)

func fitMethod(r *plan.Route, method string) methodFit {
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

// fit is how well a request fits a route.
type fit struct {
	route    *plan.Route
	stage    stage
	method   methodFit
	consumes int // 0 if undeclared, else rising with the specificity of the type
	wish     mediatype.Preference
	produces string // the type that the wish is for; "" if undeclared
}

// try holds a request against a route's conditions. Its error is that of a
// query or form which cannot be read.
func try(r *plan.Route, f *frame.Frame) (fit, error) {
	result := fit{route: r, method: fitMethod(r, f.R.Method)}
	var err error
	switch {
	case result.method == noMethod:
		result.stage = failsMethod
	case !result.tryConsumes(f):
		result.stage = failsConsumes
	case !result.tryProduces(f.Accept()):
		result.stage = failsProduces
	case !paramsHold(r, f, &err):
		result.stage = failsParams
	case !headersHold(r.Conditions.Headers, f.R):
		result.stage = failsHeaders
	default:
		result.stage = passes
	}
	return result, err
}

func (t *fit) tryConsumes(f *frame.Frame) bool {
	m := t.route.Conditions.Consumes
	untyped := httpx.FirstValue(f.R.Header, "Content-Type") == ""
	if !m.Declared() || t.route.BodyOptional && (input.KnownEmpty(f) || f.R.ContentLength < 0 && untyped) {
		return true
	}
	sent, ok := input.ContentType(f)
	includes := func(declared mediatype.Type) bool { return declared.Includes(sent) }
	if !ok || slices.ContainsFunc(m.Not, includes) {
		return false
	}
	if len(m.Types) == 0 {
		t.consumes = 1
	}
	for _, declared := range m.Types {
		if includes(declared) {
			t.consumes = max(t.consumes, declared.Fit(sent))
		}
	}
	return t.consumes > 0
}

func (t *fit) tryProduces(accept mediatype.Accept) bool {
	m := t.route.Conditions.Produces
	if slices.ContainsFunc(m.Not, func(not mediatype.Type) bool { return accept.Rate(not).Named() }) {
		return false
	}
	if len(m.Types) == 0 {
		t.wish = accept.Wildcard()
		return true
	}
	for _, declared := range m.Types {
		if wish := accept.Rate(declared); wish.Acceptable() && (t.produces == "" || wish.Compare(t.wish) > 0) {
			t.wish, t.produces = wish, declared.Essence()
		}
	}
	return t.produces != ""
}

func paramsHold(r *plan.Route, f *frame.Frame, failure *error) bool {
	for _, e := range r.Conditions.Params {
		value, present, err := input.ConditionParam(f, e.Name, &r.Endpoint)
		if *failure = err; err != nil || !holds(e, value, present) {
			return false
		}
	}
	return true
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
	return e.Negated != (present && (!e.HasValue || value == e.Value))
}

// beats ranks two routes whose patterns tie, as Spring does: by params,
// headers, consumes, produces and method. A route declared for HEAD comes
// first; without one, HEAD goes where GET would.
func (t *fit) beats(u *fit, head bool) bool {
	a, b := &t.route.Conditions, &u.route.Conditions
	method := cmp.Compare(t.method, u.method)
	if head && method != 0 && max(t.method, u.method) == declaredMethod {
		return method > 0
	}
	return cmp.Or(
		compareExpressions(a.Params, b.Params),
		compareExpressions(a.Headers, b.Headers),
		cmp.Compare(t.consumes, u.consumes),
		t.wish.Compare(u.wish),
		strings.Compare(u.produces, t.produces), // undeclared first, then by alphabet
		method,
	) > 0
}

func compareExpressions(a, b []plan.Expression) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(equalities(a), equalities(b)))
}

func equalities(list []plan.Expression) int {
	n := 0
	for _, e := range list {
		if e.HasValue && !e.Negated {
			n++
		}
	}
	return n
}

// spell writes expressions as a tag has them.
func spell(list []plan.Expression) string {
	texts := make([]string, len(list))
	for i, e := range list {
		not := ""
		if e.Negated {
			not = "!"
		}
		if texts[i] = not + e.Name; e.HasValue {
			texts[i] = e.Name + not + "=" + e.Value
		}
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), " ")
}
