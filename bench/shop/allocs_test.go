package shop

import (
	"testing"

	"github.com/mvc/mvc/bench/drive"
	"github.com/mvc/mvc/internal/call/typedcall"
)

// TestAllocations has upper bounds for mvc, for the client that costs most.
func TestAllocations(t *testing.T) {
	if !typedcall.Available {
		t.Skip("this build calls through reflect")
	}
	pinned := map[string]float64{
		"stack-get": 34, "stack-post": 41, "entity": 9, "entities": 752, "map-out": 0, "map-in": 31, "bulk": 175,
		"patch": 3, "delete": 0, "missing": 4, "search": 6, "page": 224, "upload": 143, "xml": 625,
		"rows": 202, "guarded": 4, "json-prefix": 2, "json-filter": 2,
	}
	for _, s := range suite.Scenarios {
		if got := drive.Allocations(suite.Peers[1].App(s), s); got > pinned[s.Name] {
			t.Errorf("%s: %v allocations, want at most %v", s.Name, got, pinned[s.Name])
		}
	}
}
