package openapi

import (
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/component"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/tags"
)

func (b *builder) checkInfo() {
	if strings.TrimSpace(b.Title) == "" {
		b.failf("Info.Title is empty; name the API")
	}
	if strings.TrimSpace(b.Version) == "" {
		b.failf("Info.Version is empty; give the API's own version, such as 1.0.0")
	}
	for _, name := range b.schemeNames() {
		if mistake := schemeMistake(name, b.SecuritySchemes[name]); mistake != "" {
			b.failf("Info.SecuritySchemes[%q]: %s", name, mistake)
		}
	}
}

func (b *builder) schemeNames() []string { return slices.Sorted(maps.Keys(b.SecuritySchemes)) }

// Check returns what keeps s from being the scheme of that name in a document, or nil.
// [Document] checks its own schemes. Check is for an add-on that is given a scheme, and
// reports a bad one even if the application makes no document.
func (s SecurityScheme) Check(name string) error {
	if mistake := schemeMistake(name, s); mistake != "" {
		return errors.New(mistake)
	}
	return nil
}

func schemeMistake(name string, s SecurityScheme) string {
	switch {
	case !tags.SchemeName.MatchString(name) || name == "none":
		return `a tag cannot hold this name; use letters, digits, ".", "-" and "_", and not the word none`
	case !slices.Contains([]string{"http", "apiKey", "oauth2", "openIdConnect", "mutualTLS"}, s.Type):
		return "its Type is not one of OpenAPI's; write http, apiKey, oauth2, openIdConnect or mutualTLS"
	case (s.Type == "http") != (s.Scheme != ""):
		return "the Type http, and no other, has a Scheme, such as bearer or basic"
	case s.BearerFormat != "" && !strings.EqualFold(s.Scheme, "bearer"):
		return "only the Scheme bearer has a BearerFormat; remove it"
	case s.Type == "apiKey" && (s.Name == "" || !slices.Contains([]string{"header", "query", "cookie"}, s.In)):
		return "the Type apiKey needs a Name, and an In of header, query or cookie"
	case s.Type != "apiKey" && s.In+s.Name != "":
		return "only the Type apiKey has an In and a Name; remove them"
	case (s.Type == "oauth2") != (len(s.Flows) > 0):
		return "the Type oauth2, and no other, has Flows"
	case (s.Type == "openIdConnect") != (s.OpenIDConnectURL != ""):
		return "the Type openIdConnect, and no other, has an OpenIDConnectURL"
	default:
		return ""
	}
}

// security returns those requirements of r's security tag that name only schemes of the document.
func (b *builder) security(r *plan.Route) []tags.Requirement {
	list, _ := tags.Security(r.Tags.Get("security"))
	var known []tags.Requirement
	for _, requirement := range list {
		if b.knowsSchemes(r, requirement) {
			known = append(known, requirement)
		}
	}
	return known
}

// knowsSchemes reports whether Info has all the schemes of a requirement of r. One that
// it lacks is a mistake, or a warning if a component claims the tag and so decides
// what it means. A document without schemes says nothing of security, and needs none.
func (b *builder) knowsSchemes(r *plan.Route, requirement tags.Requirement) bool {
	for _, name := range slices.Sorted(maps.Keys(requirement)) {
		switch _, ok := b.SecuritySchemes[name]; {
		case ok:
			continue
		case r.Builtin.Has("security"):
			b.unknownScheme(r, name)
		case len(b.SecuritySchemes) > 0:
			b.warnings.At(r.Site).Warnf("Info.SecuritySchemes has no scheme %q, so the document leaves that requirement out%s",
				name, component.Alternatives(name, b.schemeNames()))
		}
		return false
	}
	return true
}

// addScheme adds a scheme that the hook whose has given. One of Info comes first.
func (b *builder) addScheme(whose, name string, s SecurityScheme) {
	earlier, exists := b.SecuritySchemes[name]
	switch adder := b.schemeAdders[name]; {
	case reflect.ValueOf(s).IsZero():
	case schemeMistake(name, s) != "":
		b.failf("%s: AddSecurity(%q): %s", whose, name, schemeMistake(name, s))
	case !exists:
		b.SecuritySchemes[name] = s
		b.schemeAdders[name] = whose
	case adder != "" && !reflect.DeepEqual(earlier, s):
		b.failf("%s: AddSecurity(%q): %s has added another scheme of that name; give each its own", whose, name, adder)
	}
}

// hasSchemesOf reports whether the document has all the schemes that r's security tag names.
func (b *builder) hasSchemesOf(r *plan.Route) bool {
	list, _ := tags.Security(r.Tags.Get("security"))
	for _, requirement := range list {
		for name := range requirement {
			if _, ok := b.SecuritySchemes[name]; !ok {
				return false
			}
		}
	}
	return true
}

func (o *Operation) applyTaggedSecurity() {
	if tagged := o.builder.security(o.route.Route); tagged != nil {
		o.require(tagged)
	}
}

// require makes a request meet one of the alternatives, beside the security that the operation has.
func (o *Operation) require(alternatives []tags.Requirement) {
	all := []tags.Requirement{{}}
	if earlier := asList(o.Object["security"]); len(earlier) > 0 {
		text, _ := json.Marshal(earlier)
		all = nil
		if json.Unmarshal(text, &all) != nil {
			o.failf("security is not a list of Security Requirement Objects; use AddSecurity")
		}
	}
	all = requireBoth(all, alternatives)
	o.set("security", all)
	if slices.ContainsFunc(all, func(r tags.Requirement) bool { return len(r) > 0 }) {
		o.AddProblem(http.StatusUnauthorized, "")
	}
}

// requireBoth returns the ways to meet one requirement of a and one of b. Where the two have
// the same schemes, it leaves out the ways that take more credentials than another.
func requireBoth(a, b []tags.Requirement) []tags.Requirement {
	var all []tags.Requirement
	for _, first := range a {
		for _, second := range b {
			isShared := func(r tags.Requirement, in []tags.Requirement) bool {
				return len(r) > 0 && slices.ContainsFunc(in, func(other tags.Requirement) bool { return sameSchemes(r, other) })
			}
			if !sameSchemes(first, second) && isShared(first, b) && isShared(second, a) {
				continue
			}
			both := joined(first, second)
			if !slices.ContainsFunc(all, func(other tags.Requirement) bool { return reflect.DeepEqual(both, other) }) {
				all = append(all, both)
			}
		}
	}
	return all
}

func sameSchemes(a, b tags.Requirement) bool {
	return maps.EqualFunc(a, b, func(_, _ []string) bool { return true })
}

// joined returns the requirement that takes the schemes and scopes of both.
func joined(a, b tags.Requirement) tags.Requirement {
	both := tags.Requirement{}
	for _, r := range []tags.Requirement{a, b} {
		for name, scopes := range r {
			both[name] = append([]string{}, both[name]...)
			for _, scope := range scopes {
				if !slices.Contains(both[name], scope) {
					both[name] = append(both[name], scope)
				}
			}
		}
	}
	return both
}

func (b *builder) checkAmendedSecurity(o routeOperation, operation Object) {
	for _, requirement := range asList(operation["security"]) {
		for _, name := range slices.Sorted(maps.Keys(asObject(requirement))) {
			if _, ok := b.SecuritySchemes[name]; !ok {
				b.unknownScheme(o.Route, name)
			}
		}
	}
}

func (b *builder) unknownScheme(r *plan.Route, name string) {
	fix := "; add it"
	if len(b.SecuritySchemes) > 0 {
		fix = component.Alternatives(name, b.schemeNames())
	}
	b.failf("%s: Info.SecuritySchemes has no scheme %q%s", r.Site, name, fix)
}
