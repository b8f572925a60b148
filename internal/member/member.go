// Package member is what package inject and mvc.New tell each other about the
// components of a container.
package member

import (
	"io/fs"

	"github.com/mvc/mvc/internal/mistake"
)

// Member is a component in a container.
type Member struct {
	Name   string // "" if it has none
	Value  any
	Site   mistake.Site
	Report mistake.Reporter
	// Injected is set when a field is found to take it.
	Injected bool
}

// Named is the component of inject.Named.
type Named struct {
	Name  string
	Value any
}

// Files is the component of inject.Properties.
type Files struct {
	FS    fs.FS
	Names []string
	// Optional passes over a file that is missing.
	Optional bool
}
