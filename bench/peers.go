// Package bench implements one small application in several Go web frameworks
// so that their per-request cost can be compared.
package bench

import "net/http"

// Peer is the application written in one framework.
type Peer struct {
	Name string
	New  func() http.Handler
}

// All lists the peers in table order. To add one, write its file and add a line.
var All = []Peer{
	{"bare", Bare},
	{"stdlib", Stdlib},
	{"mvc", MVC},
	{"chi", Chi},
	{"gin", Gin},
	{"echo", Echo},
	{"huma", Huma},
	{"fuego", Fuego},
	{"iris", Iris},
}

// App returns the handler with which a peer serves s, given the peer's usual
// one. It is nil if the peer takes no part.
func (s Scenario) App(peer string, usual http.Handler) http.Handler {
	switch {
	case s.Name == "context" && peer == "mvc":
		return mvcWith(&mvcContextResource{})
	case s.Name != "owners":
		return usual
	case peer == "stdlib":
		return stdClinic()
	case peer == "mvc":
		return mvcClinic()
	default:
		return nil
	}
}
