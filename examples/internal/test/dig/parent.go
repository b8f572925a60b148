// Package dig lets a container of go.uber.org/dig stand in as an application's Config.Parent.
package dig

import (
	"fmt"
	"reflect"
	"sync"

	"go.uber.org/dig"
)

// Parent is an inject.Parent. dig builds a component when it is first looked up.
type Parent struct {
	Container *dig.Container

	// Requests may look components up at once, which dig is not safe for.
	mu sync.Mutex
}

// Lookup asks dig for exactly the type t: it gives an interface only if that was
// provided, as with dig.As. The parameter is optional, so a component that dig
// lacks is nil, and so is one whose own dependencies it lacks.
func (p *Parent) Lookup(t reflect.Type, name string) (any, error) {
	params := reflect.StructOf([]reflect.StructField{
		{Name: "In", Type: reflect.TypeFor[dig.In](), Anonymous: true},
		{Name: "Value", Type: t, Tag: reflect.StructTag(fmt.Sprintf(`name:%q optional:"true"`, name))},
	})
	var found any
	receive := reflect.MakeFunc(reflect.FuncOf([]reflect.Type{params}, nil, false), func(args []reflect.Value) []reflect.Value {
		if value := args[0].Field(1); !value.IsZero() {
			found = value.Interface()
		}
		return nil
	})
	p.mu.Lock()
	defer p.mu.Unlock()
	if err := p.Container.Invoke(receive.Interface()); err != nil {
		return nil, fmt.Errorf("dig cannot build %s: %w", t, dig.RootCause(err))
	}
	return found, nil
}
