// Package member is what package inject and mvc.New tell each other about the
// components of a container.
package member

import (
	"io/fs"
	"reflect"

	"github.com/mvc/mvc/internal/mistake"
	"github.com/mvc/mvc/internal/typename"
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

// Kind is what messages call a component, which is not nil.
func Kind(component any) string {
	if _, ok := component.(*Files); ok {
		return "inject.Properties"
	}
	return typename.Short(reflect.TypeOf(component))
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
