package openapi

import (
	"maps"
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
