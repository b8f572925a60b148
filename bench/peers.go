// Package bench implements one small application in several Go web frameworks
// so that their per-request cost can be compared.
package bench

import (
	"net/http"
	"slices"
)

// Peer is the application written in one framework.
type Peer struct {
	Name string
	New  func() http.Handler
	// Lacks names the scenarios that the peer does not serve.
	Lacks []string
}

// Serves reports whether the peer has the scenario.
func (p Peer) Serves(s Scenario) bool { return !slices.Contains(p.Lacks, s.Name) }

// All lists the peers in table order. To add one, write its file and add a line.
var All = []Peer{
	{Name: "bare", New: Bare},
	{Name: "stdlib", New: Stdlib},
	{Name: "mvc", New: MVC, Lacks: []string{"page"}},
	{Name: "chi", New: Chi},
	{Name: "gin", New: Gin},
	{Name: "echo", New: Echo},
	{Name: "huma", New: Huma},
	{Name: "fuego", New: Fuego},
	{Name: "iris", New: Iris},
}
