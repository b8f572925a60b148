// Under the race detector, pools drop things at random.

//go:build !race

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
		"stack-get": 19, "stack-post": 23, "entity": 9, "entities": 752, "map-out": 0, "map-in": 31, "bulk": 175,
		"patch": 3, "delete": 0, "missing": 1, "search": 3, "page": 224, "upload": 84, "xml": 75,
		"rows": 8, "guarded": 3, "json-prefix": 0, "json-filter": 2,
	}
	for _, s := range suite.Scenarios {
		if got := drive.Allocations(suite.Peers[1].App(s), s); got > pinned[s.Name] {
			t.Errorf("%s: %v allocations, want at most %v", s.Name, got, pinned[s.Name])
		}
	}
}
