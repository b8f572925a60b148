package plan

import (
	"strings"
	"testing"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/tags"
)

func TestAnUnlistedFeatureAllowsNoFastPath(t *testing.T) {
	var e Endpoint
	e.Use("status")
	for _, path := range []FastPaths{FastLookup, FramelessCall, DirectWrite} {
		if !e.Allows(path) {
			t.Errorf("status rules out fast path %d", path)
		}
	}
	e.Use("unheardOf")
	for _, path := range []FastPaths{FastLookup, FramelessCall, DirectWrite} {
		if e.Allows(path) {
			t.Errorf("an unlisted feature allows fast path %d", path)
		}
	}
}

func TestTheAllowListNamesOnlyTagsThatExist(t *testing.T) {
	for feature := range allowedFastPaths {
		if isTag := !strings.Contains(string(feature), " "); isTag && FindRouteTag(string(feature)) == nil {
			t.Errorf("%q is not in RouteTags", feature)
		}
	}
}

func TestEachRouteTagIsAFeature(t *testing.T) {
	for _, tag := range RouteTags {
		var r Route
		var mistakes diag.List
		r.ReadTags(tags.Set{{Key: tag.Key, Value: "x"}}, mistakes.At(diag.Site{}))
		if got, want := anyFastPath&^r.ruledOut, allowedFastPaths[Feature(tag.Key)]; got != want {
			t.Errorf("a route with the tag %s allows the fast paths %03b, want %03b", tag.Key, got, want)
		}
	}
}
