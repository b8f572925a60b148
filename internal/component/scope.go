package component

import (
	"reflect"
	"slices"
	"strings"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/pattern"
	"github.com/mvc/mvc/internal/plan"
	"github.com/mvc/mvc/internal/reflectx"
	"github.com/mvc/mvc/internal/tags"
)

var scopeTags = []string{"paths", "exclude", "tag", "claims", "order"}

// InspectScope returns a component that has nothing but a scope marker with the
// tag. It is for the analyzer, which has no value to inspect.
func InspectScope(marker reflect.Type, tag string, mistakes *diag.List) *Component {
	c := &Component{ScopeMarker: reflectx.TypeName(marker), mistakes: mistakes}
	c.locate(diag.Site{})
	s := scanner{Component: c, scope: &reflect.StructField{Type: marker, Tag: reflect.StructTag(tag)}}
	s.readScope()
	return c
}

// readScope reads the tags of the scope marker.
func (s *scanner) readScope() {
	before := s.mistakes.Len()
	set, _ := s.markerTags(s.scope)
	for _, pair := range set {
		if !slices.Contains(scopeTags, pair.Key) {
			s.Report.Addf("%s does not take the tag %s%s", s.ScopeMarker, pair.Key, Alternatives(pair.Key, scopeTags))
		}
	}
	s.readOrder(set)
	scope := &plan.Scope{Paths: s.patterns(set, "paths"), Exclude: s.patterns(set, "exclude"), Tags: set.List("tag")}
	s.Claims = slices.Concat(scope.Tags, set.List("claims"))
	for _, key := range s.Claims {
		if strings.ContainsAny(key, notInKeys) {
			s.Report.Addf("%q is not the key of a tag; list bare keys, separated by spaces", key)
		}
	}
	switch {
	case s.mistakes.Len() > before:
		// Start-up fails anyway. Any word may have been meant as a claim, so the
		// routes that count on this component are not reported as well.
		s.Claims = strings.FieldsFunc(string(s.scope.Tag), func(r rune) bool { return strings.ContainsRune(notInKeys, r) })
	case len(scope.Paths)+len(scope.Exclude)+len(scope.Tags) > 0:
		s.Scope = scope
	}
}

const notInKeys = `,:"'= `

func (s *scanner) patterns(set tags.Set, key string) []*pattern.Pattern {
	var patterns []*pattern.Pattern
	for _, text := range set.List(key) {
		switch p, err := pattern.Parse(text); {
		case strings.HasSuffix(text, ",") || strings.Contains(text, ",/"):
			s.Report.Addf("%s:%q has a comma; separate patterns by spaces", key, set.Get(key))
		case !strings.HasPrefix(text, "/"):
			s.Report.Addf("%s: %q does not begin with a slash; list path patterns such as /admin/**, without methods", key, text)
		case err != nil:
			s.Report.Addf("%s: pattern %q: %w", key, text, err)
		default:
			patterns = append(patterns, p)
		}
	}
	return patterns
}

// Claimants holds, in order, the components that claim each tag key.
type Claimants map[string][]*Component

// ClaimantsOf indexes components by their claims.
func ClaimantsOf(components []*Component) Claimants {
	claimants := Claimants{}
	for _, c := range components {
		for _, key := range c.Claims {
			claimants[key] = append(claimants[key], c)
		}
	}
	return claimants
}
