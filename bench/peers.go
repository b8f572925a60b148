// Package bench implements one small application in several Go web frameworks
// so that their per-request cost can be compared. Each of its scenarios tries
// one feature; package shop has an application as people write it.
//
// The build tag lean leaves out all peers but net/http and mvc, for a quick build.
package bench

import (
	"net/http"
	"sync"

	"github.com/mvc/mvc/bench/drive"
)

// Peer is the application written in one framework.
type Peer struct {
	Name string
	New  func() http.Handler
}

// All lists the peers in table order.
var All = append([]Peer{
	{"bare", Bare},
	{"stdlib", Stdlib},
	{"mvc", MVC},
}, frameworks...)

// App returns the handler with which a peer serves s, given the peer's usual
// one. It is nil if the peer takes no part.
func App(s drive.Scenario, peer string, usual http.Handler) http.Handler {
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

// Suite is the scenarios and peers of this package.
func Suite() drive.Suite {
	suite := drive.Suite{Name: "basic", Scenarios: Scenarios}
	for _, p := range All {
		usual := sync.OnceValue(p.New)
		app := func(s drive.Scenario) http.Handler { return App(s, p.Name, usual()) }
		suite.Peers = append(suite.Peers, drive.Peer{Name: p.Name, App: app})
	}
	return suite
}
