// Package base has parts that only other packages complete.
package base

import "github.com/mvc/mvc"

// Listed leaves its method, its path and its variable to whoever embeds it.
type Listed struct {
	mvc.RestController

	_ mvc.Get `handler:"List" args:"shop"`
	_ mvc.Get `path:"/" handler:"Index"`
}

// Index is hidden by the struct that embeds Listed.
func (*Listed) Index() (error, string) { return nil, "" }

// Shown is no controller by itself.
type Shown[ID any] struct {
	_ mvc.Get `path:"/{id}" handler:"Show"`
}

func (Shown[ID]) Show(ID) {}

// Needy is embedded by a struct that does not give it what it needs.
type Needy struct {
	_ mvc.Get `handler:"Help"`
}

// Filter is sound until a method takes it.
type Filter struct {
	Text string `uri:"text"`
}
