package opaque

import (
	"io/fs"
	"reflect"

	"github.com/mvc/mvc/internal/diag"
	"github.com/mvc/mvc/internal/reflectx"
)

// Member is a component in a container.
type Member struct {
	Name   string // "" if it has none
	Value  any
	Site   diag.Site
	Report diag.Reporter
	// Injected is set when a field is found to take it.
	Injected bool
}

// ComponentName is what messages call a component, which is not nil.
func ComponentName(component any) string {
	if _, ok := component.(*PropertyFiles); ok {
		return "inject.Properties"
	}
	return reflectx.ShortName(reflect.TypeOf(component))
}

// Named is the component of inject.Named.
type Named struct {
	Name  string
	Value any
}

// PropertyFiles is the component of inject.Properties.
type PropertyFiles struct {
	FS    fs.FS
	Names []string
	// Optional passes over a file that is missing.
	Optional bool
}
